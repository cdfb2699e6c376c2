using System.Globalization;

namespace MarketOps.Market.Audit;

/// <summary>Operating days, both ends included.</summary>
internal sealed record DayRange(DateOnly First, DateOnly Last)
{
    public bool Holds(DateOnly day) => day >= First && day <= Last;

    /// <summary>Whether a text begins with one of the days.</summary>
    public bool Holds(string text) => text.Length >= 10 && DateOnly.TryParseExact(text.AsSpan(0, 10), "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out var day) && Holds(day);
}

/// <summary>What was checked of one operating day.</summary>
/// <param name="Submissions">The offers and bids for the day-ahead and rebid windows.</param>
/// <param name="Settlements">The versions of its statements.</param>
internal sealed record DayCounts(DateOnly Day, int Events, int Runs, int Solves, int Submissions, int Settlements);

/// <param name="ProjectionRows">Null where there were no projections to check, as in a bundle.</param>
/// <param name="Findings">The chain's first, and then by event.</param>
internal sealed record AuditReport(ChainCounts Chain, IReadOnlyList<DayCounts> Days, long? ProjectionRows, IReadOnlyList<Finding> Findings)
{
    public bool Passed => Findings.Count == 0;
}
