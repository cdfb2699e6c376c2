namespace MarketOps.Market.Regulation;

/// <summary>One resource's regulation in one interval, with all that settlement needs of it.</summary>
/// <param name="Offer">The prices that were used.</param>
/// <param name="LostOpportunityPerHour">In dollars at <paramref name="Lmp"/>, without shoulder hours. <see cref="LostOpportunity"/> gives it for any other.</param>
/// <param name="Terms">Null for a demand resource.</param>
internal sealed record RegulationProvided(
    RegulationAssignment Assignment, long Bus, RegulationPrice Offer, decimal Lmp, decimal LostOpportunityPerHour, OpportunityTerms? Terms);

/// <param name="DeficiencyMw">The effective MW that were still short after all that was available had been assigned.</param>
/// <param name="Mileage">With the hour's setters and the LMPs, it gives the prices again.</param>
[StoredAs("regulation_priced_v1")]
internal sealed record RegulationPriced(DateOnly Day, RegulationPriceRow Prices, decimal DeficiencyMw, SignalMileage Mileage, IReadOnlyList<RegulationProvided> Provided)
{
    /// <summary>Its state is the last interval. Scan it for them all.</summary>
    public static StreamId<Latest<RegulationPriced>> Stream(DateOnly day) => new($"regulation-prices/{day.Iso()}");
}

/// <summary>How far each signal moves in an hour, for each MW.</summary>
internal sealed record SignalMileage(decimal RegA, decimal RegD)
{
    public static SignalMileage From(Func<RegulationSignal, decimal> mileage) => new(mileage(RegulationSignal.RegA), mileage(RegulationSignal.RegD));

    public decimal Of(RegulationSignal signal) => signal == RegulationSignal.RegA ? RegA : RegD;
}

/// <summary>A cleared offer, with all but the LMP and the mileage that its rank price depends on.</summary>
/// <param name="OfferedMw">Lost opportunity is that of its full amount, however much of it is assigned.</param>
/// <param name="ShoulderCost">Dollars, as estimated when the hour cleared.</param>
/// <param name="EffectivePerMw">Its benefits factor times its historic score.</param>
internal sealed record PriceSetter(
    string Resource, long Bus, RegulationSignal Signal, decimal OfferedMw, RegulationPrice Offer, OpportunityTerms? Terms, decimal ShoulderCost, decimal EffectivePerMw);

/// <summary>The clearing prices. Manual 11 (2015), section 3.2.7.</summary>
internal static class RegulationPrices
{
    /// <summary>The dearest rank price is the clearing price. The dearest performance offer is its performance part, and the rest is for capability.</summary>
    public static (decimal Clearing, decimal Capability, decimal Performance) Of(IEnumerable<PriceSetter> setters, Func<long, decimal> lmpAt, SignalMileage mileage)
    {
        var (clearing, performance) = (0m, 0m);
        foreach (var setter in setters)
        {
            var lostOpportunity = (LostOpportunity.PerHour(setter.Terms, setter.OfferedMw, lmpAt(setter.Bus)) + setter.ShoulderCost) / setter.OfferedMw;
            clearing = Math.Max(clearing, Adjusted(setter.Offer.At(mileage.Of(setter.Signal)) + lostOpportunity, setter.EffectivePerMw));
            performance = Math.Max(performance, Adjusted(setter.Offer.Performance * mileage.Of(setter.Signal), setter.EffectivePerMw));
        }

        return (clearing, clearing - performance, performance);
    }

    /// <summary>A cost for each MW as a cost for each effective MW.</summary>
    public static decimal Adjusted(decimal costPerMw, decimal effectivePerMw) => Math.Round(costPerMw / effectivePerMw, 6, MidpointRounding.AwayFromZero);

    /// <summary>The hourly integrated prices: the mean of an hour's intervals.</summary>
    public static HourlyRegulationPriceRow Mean(DateTimeOffset hour, IReadOnlyCollection<RegulationPriceRow> intervals)
    {
        var (capability, performance) = (MeanOf(row => row.CapabilityPrice, 6), MeanOf(row => row.PerformancePrice, 6));
        return new(hour, capability + performance, capability, performance, MeanOf(row => row.RequirementMw, 3), MeanOf(row => row.EffectiveMw, 3), intervals.Count);

        decimal MeanOf(Func<RegulationPriceRow, decimal> value, int places) => Math.Round(intervals.Average(value), places, MidpointRounding.AwayFromZero);
    }
}
