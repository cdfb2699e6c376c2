using MarketOps.Market.Rulebook;

namespace MarketOps.Market.DayAhead;

/// <summary>What cleared for one resource, or at one location, in each hour of the day.</summary>
/// <param name="ReserveMw">Empty for what cannot hold reserve.</param>
internal sealed record Award(AwardKind Kind, string? Resource, long PnodeId, decimal[] Mw, decimal[] ReserveMw)
{
    /// <summary>Where an award on a path withdraws what it injects at its node.</summary>
    public long? SinkPnodeId { get; init; }
}

[StoredAs("day_ahead_awarded_v1")]
internal sealed record DayAheadAwarded(DateOnly Day, DateTimeOffset Start, string Participant, IReadOnlyList<Award> Awards)
{
    public static StreamId<Latest<DayAheadAwarded>> Stream(DateOnly day, string participant) => new($"awards/{day.Iso()}/{participant}");
}

internal sealed record AwardsView(string Id, DayAheadAwarded Awarded) : IView
{
    public IEnumerable<AwardRow> Rows(string? resource) =>
        from award in Awarded.Awards
        where resource is null || award.Resource == resource
        from hour in award.Mw.Index()
        select new AwardRow(
            Awarded.Start + (hour.Index * OperatingDay.Hour), Awarded.Participant, award.Kind, award.Resource, award.PnodeId, hour.Item,
            award.ReserveMw.ElementAtOrDefault(hour.Index), award.SinkPnodeId);
}
