using System.Globalization;

namespace MarketOps.Market.Rulebook;

/// <summary>A calendar month of operating days.</summary>
internal readonly record struct Month
{
    private Month(DateOnly first) => First = first;

    public DateOnly First { get; }

    public DateOnly Last => First.AddMonths(1).AddDays(-1);

    public Month Previous => new(First.AddMonths(-1));

    public Month Next => new(First.AddMonths(1));

    public bool EndsYear => First.Month == 12;

    public IEnumerable<DateOnly> Days => Enumerable.Range(0, Last.Day).Select(First.AddDays);

    public static Month Of(DateOnly day) => new(new(day.Year, day.Month, 1));

    public override string ToString() => First.ToString("yyyy-MM", CultureInfo.InvariantCulture);
}
