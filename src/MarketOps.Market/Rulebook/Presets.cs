namespace MarketOps.Market.Rulebook;

/// <summary>The values of older editions of Manual 11. The mechanisms stay today's.</summary>
internal static class Presets
{
    private static readonly MarketRules Of2015 = new()
    {
        DayAheadClose = new(12, 0),
        DayAheadPosting = new(16, 0),
        RebidClose = new(18, 0),
        AllowOfferUpdates = false,
        VerifiedOfferCap = 1_000,
        HourlyBalancing = true,
        FastStartPricing = false,
        RegulationBasis = RegulationRequirementBasis.OnPeak,
        RegulationExcessPercent = 2,
    };

    private static readonly MarketRules Of2005 = Of2015 with
    {
        UpToCongestionCap = 25,
        UpToCongestionFixedAboveCap = true,
        ReservePenalty = 0,
        ExtendedReservePenalty = 0,
        RegulationBasis = RegulationRequirementBasis.Forecast,
    };

    public static RulebookPresetRow[] All { get; } = [new("2022", new()), new("2015", Of2015), new("2005", Of2005)];
}
