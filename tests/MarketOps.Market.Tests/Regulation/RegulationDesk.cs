namespace MarketOps.Market.Tests;

/// <summary>Regulation offers for the test market.</summary>
internal static class RegulationDesk
{
    /// <summary>The same requirement in every hour, and mileages of 4 and 20.</summary>
    public static MarketRules Requiring(decimal mw) => Lossless with { RegulationLowMw = mw, RegulationHighMw = mw, DefaultRegAMileage = 4, DefaultRegDMileage = 20 };

    public static RegulationOffer Regulating(decimal mw, decimal capability, decimal performance = 0, RegulationSignal signal = RegulationSignal.RegA, decimal? priceBased = null) => new()
    {
        CapabilityMw = mw,
        Signals = [new() { Signal = signal, CostBased = new(capability, performance), PriceBased = priceBased is { } price ? new(price) : null }],
    };

    /// <summary>A self-scheduled unit with no energy curve, and so with no lost opportunity.</summary>
    public static GenerationOffer Unpriced(decimal maxMw) => new() { Status = CommitStatus.MustRun, EconomicMinMw = 0, EconomicMaxMw = maxMw, Schedules = [new()] };

    public static SubmitRegulationOffer Submit(string resource, RegulationOffer offer, long revision = 1) => new() { OperatingDay = Day, Resource = resource, Revision = revision, Offer = offer };

    public static UpdateRegulationOffer Update(string resource, long revision, params RegulationHour[] hours) => new() { OperatingDay = Day, Resource = resource, Revision = revision, Hours = hours };

    /// <summary>Qualifies a registered resource for the signals that it offers, and offers it.</summary>
    public static async Task OfferRegulationAsync(this TestMarket market, string resource, RegulationOffer offer, decimal score = 1, string owner = "gen")
    {
        foreach (var signal in offer.Signals)
            await market.OrderAsync(new QualifyForRegulation { Resource = resource, Signal = signal.Signal, Mw = offer.CapabilityMw, Score = score, Reason = "Tested" });
        await market.SendAsync(owner, Submit(resource, offer));
    }

    public static async Task AddRegulatorAsync(this TestMarket market, string resource, RegulationOffer offer, string owner = "gen")
    {
        await market.AddUnitAsync(resource, West, Unpriced(2 * offer.CapabilityMw), owner);
        await market.OfferRegulationAsync(resource, offer, owner: owner);
    }

    /// <summary>Who regulates at an instant, such as <c>a 10, b 2.5</c>.</summary>
    public static async Task<string> RegulatingAsync(this TestMarket market, DateTimeOffset at, string? participant = null) => string.Join(", ",
        (await market.AskAsync(new RegulationAssignmentsQuery { Day = Day, At = at }, participant)).OrderBy(row => row.Resource).Select(row => FormattableString.Invariant($"{row.Resource} {row.Mw:0.###}")));
}
