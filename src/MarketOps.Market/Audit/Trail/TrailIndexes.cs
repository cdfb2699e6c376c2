using MarketOps.Market.Runs;
using MarketOps.Market.Settlement;

namespace MarketOps.Market.Audit;

/// <summary>The ways into the events. Each adds at the end of a key's entries, which costs an append very little.</summary>
internal static class TrailIndexes
{
    /// <summary>The day of a run or a settlement. For a refusal, the day that its body names, or else the UTC hour in which it came.</summary>
    public const string LandmarkDay =
        """coalesce(data ->> 'day', substring(data ->> 'body' from '"operatingDay"\s*:\s*"(\d{4}-\d\d-\d\d)"'), left(data ->> 'at', 13))""";

    /// <summary>The rare events that are sought among a day's million.</summary>
    public static readonly string IsLandmark = $"type in ({EventSql.Names(typeof(CommandRefused), typeof(RunCompleted), typeof(DaySettled))})";

    public const string IsCommanded = $"user_name <> '{Actor.Market}'";

    public static EventIndex[] All =>
    [
        new("events_by_filing", $"(({Filing.Sql}), seq_id)"),
        new("events_by_actor", $"(user_name, seq_id) where {IsCommanded}"),
        new("events_by_time", "(timestamp)"),
        new("landmarks_by_day", $"(({LandmarkDay}), seq_id) where {IsLandmark}"),
    ];
}
