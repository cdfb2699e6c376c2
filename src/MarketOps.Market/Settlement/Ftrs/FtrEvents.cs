using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Settlement;

/// <param name="ChangedDays">Those on which the participant holds something else than under the revision before.</param>
[StoredAs("ftr_holdings_recorded_v1")]
internal sealed record FtrHoldingsRecorded(DateOnly Month, string Participant, long Revision, FtrHoldingRow[] Holdings, DateOnly[] ChangedDays)
{
    public static StreamId<Latest<FtrHoldingsRecorded>> Stream(Month month, string participant) => new($"ftrs/{month}/{participant}");

    public IEnumerable<FtrHoldingRow> On(DateOnly day) => Holdings.Where(ftr => ftr.FirstDay <= day && day <= ftr.LastDay);
}

/// <summary>The claims on what is left of a year's congestion charges.</summary>
internal enum YearClaim
{
    ArrDeficiencies,
    DemandCharges,
}

[StoredAs("year_claims_recorded_v1")]
internal sealed record YearClaimsRecorded(int Year, YearClaim Claim, long Revision, ParticipantAmount[] Amounts)
{
    public static StreamId<Latest<YearClaimsRecorded>> Stream(int year, YearClaim claim) => new($"year-claims/{year}/{Text.Of(claim)}");
}

/// <summary>What a day's hours leave for the month's end. A settlement stores it only where it has changed.</summary>
/// <param name="Deficiencies">How far each holder's target allocations went unpaid.</param>
[StoredAs("congestion_credited_v1")]
internal sealed record CongestionCredited(DateOnly Day, decimal Excess, ParticipantAmount[] Deficiencies)
{
    public static StreamId<Latest<CongestionCredited>> Stream(DateOnly day) => new($"congestion/{day.Iso()}");
}

/// <summary>What a month leaves for the next. A settlement stores it only where it has changed.</summary>
/// <param name="Deficiencies">How far each holder's target allocations of the year are still unpaid.</param>
[StoredAs("excess_distributed_v1")]
internal sealed record ExcessDistributed(CongestionExcessRow Totals, ParticipantAmount[] Deficiencies)
{
    public static StreamId<Latest<ExcessDistributed>> Stream(Month month) => new($"congestion-excess/{month}");
}
