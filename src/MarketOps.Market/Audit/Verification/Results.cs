using MarketOps.Market.DayAhead;
using MarketOps.Market.Forecasts;
using MarketOps.Market.Interchange;
using MarketOps.Market.Mitigation;
using MarketOps.Market.Offers;
using MarketOps.Market.RealTime;
using MarketOps.Market.Regulation;
using MarketOps.Market.Reserves;
using MarketOps.Market.Runs;
using MarketOps.Market.Settlement;

namespace MarketOps.Market.Audit;

/// <summary>The types of event that the market works out, and that therefore need a step to account for them.</summary>
internal static class Results
{
    /// <summary>Only a run or a settlement makes these, and it files them under their day.</summary>
    public static readonly IReadOnlySet<string> OfDays = NamesOf(
        typeof(RunCompleted), typeof(SolvesRecorded), typeof(RunFellBack), typeof(PeriodPriced), typeof(InstructionIssued), typeof(DayAheadAwarded), typeof(DemandBidsTotalled),
        typeof(CongestionForeseen), typeof(TagLoaded), typeof(LoadingsDecided),
        typeof(RegulationPriced), typeof(RegulationCleared), typeof(RegulationAssigned), typeof(ReservesAssigned), typeof(ReservesDispatched),
        typeof(ScedCasesSolved), typeof(StateEstimated), typeof(LookedAhead), typeof(EnergyPivotalTestsRun), typeof(OffersCapped), typeof(OfferCapsLifted),
        typeof(DaySettled), typeof(StatementIssued), typeof(WorksheetsRecorded), typeof(PositionsSettled), typeof(JournalPosted), typeof(CongestionCredited), typeof(LoadMeasured));

    /// <summary>These are in streams of a month, which are filed under no day.</summary>
    public static readonly IReadOnlySet<string> OfMonths = NamesOf(typeof(MonthBilled), typeof(InvoiceIssued), typeof(ExcessDistributed));

    /// <summary>An operator commits units too, but not in the market's name.</summary>
    public static bool NeedsStep(RawEvent raw) =>
        OfDays.Contains(raw.Type) || OfMonths.Contains(raw.Type)
        || (raw.Actor == Actor.Market && (raw.Is<UnitsCommitted>() || raw.Cause.StartsWith("run/", StringComparison.Ordinal)));

    public static Finding Unaccounted(RawEvent raw) => new(AuditCheck.Runs, raw.Sequence, $"Event {raw.Sequence} of {raw.Stream} is a {raw.Type} that no recorded run or settlement made.");

    private static HashSet<string> NamesOf(params Type[] types) => [.. types.Select(type => StoredJson.Names[type])];
}
