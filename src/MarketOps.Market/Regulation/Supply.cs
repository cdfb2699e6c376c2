namespace MarketOps.Market.Regulation;

/// <summary>What one resource can give on one signal in a period, and at what cost.</summary>
/// <param name="Mw">Within its offer, its qualification and half its range.</param>
/// <param name="Mileage">The signal's historic movement in an hour.</param>
internal sealed record Supply(Regulator Regulator, SignalOffer Prices, decimal Mw, decimal Score, decimal Mileage)
{
    public bool SelfScheduled { get; init; }

    /// <summary>What the operator has it give.</summary>
    public decimal? FixedMw { get; init; }

    /// <summary>Whether it is held to the lesser of its cost-based and its price-based offer.</summary>
    public bool Capped { get; init; } = true;

    public decimal BenefitsFactor { get; init; } = 1;

    public decimal MinRampPercent { get; init; }

    /// <summary>Null for a demand resource.</summary>
    public OpportunityTerms? Terms { get; init; }

    /// <summary>Dollars of lost opportunity for its full amount, in the hour itself.</summary>
    public decimal HourCost { get; init; }

    /// <summary>The same, for moving into its band and out of it.</summary>
    public decimal ShoulderCost { get; init; }

    /// <summary>For a unit that would not otherwise run: the dollars that its start and an hour at its minimum would lose. They set no price.</summary>
    public decimal? CallCost { get; init; }

    public string Resource => Regulator.Resource;

    public RegulationSignal Signal => Prices.Signal;

    public bool IsDemand => Regulator.Generator is null;

    public RegulationPrice Offer => Prices.PriceBased is { } price && (!Capped || price.At(Mileage) < Prices.CostBased.At(Mileage)) ? price : Prices.CostBased;

    public decimal EffectivePerMw => BenefitsFactor * Score;

    public decimal LostOpportunityPerMw => (HourCost + ShoulderCost) / Mw;

    public decimal RankPrice => SelfScheduled ? 0 : RegulationPrices.Adjusted(Offer.At(Mileage) + LostOpportunityPerMw, EffectivePerMw);

    /// <summary>Its place in the merit order. A self-schedule comes before an offer at $0, and a unit that must be called after all that run.</summary>
    public (bool IsCalled, bool IsPool, decimal Price) Rank =>
        (CallCost is not null, !SelfScheduled, RankPrice + RegulationPrices.Adjusted((CallCost ?? 0) / Mw, EffectivePerMw));

    public PriceSetter Setter => new(Resource, Regulator.Bus, Signal, Mw, Offer, Terms, ShoulderCost, EffectivePerMw);
}
