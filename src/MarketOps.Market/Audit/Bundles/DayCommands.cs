using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Audit;

/// <summary>The answers to commands that belong in a day's bundle, though they are not filed under the day.</summary>
internal static class DayCommands
{
    /// <summary>The streams of the receipts of the commands that stored the day's events, each with the first of those events.</summary>
    public static IEnumerable<(string Stream, RawEvent First)> ReceiptsOf(Excerpt excerpt) =>
        excerpt.OfDay.Where(raw => raw.Actor != Actor.Market).DistinctBy(raw => (raw.Actor, raw.Cause)).Select(raw => ($"command/{raw.Actor}/{raw.Cause}", raw));

    /// <summary>A refusal is of no day, so a day has those from its eve, when its offers are due, to the end of the day after, when its meters are. In whole UTC hours.</summary>
    public static DateTimeOffset[] RefusalHoursOf(OperatingDay day)
    {
        var first = day.Eve.Floor(OperatingDay.Hour);
        return [.. Enumerable.Range(0, (int)Math.Ceiling((day.End.AddDays(1) - first).TotalHours)).Select(hours => first.AddHours(hours))];
    }
}
