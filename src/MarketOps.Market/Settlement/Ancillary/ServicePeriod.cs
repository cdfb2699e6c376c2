using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Settlement;

/// <summary>The intervals whose regulation, reserve or deviations settle as one: a single interval, or under hourly balancing an hour.</summary>
internal readonly record struct ServicePeriod(int First, int Length)
{
    public const string PerHourMeaning = "How many settlement periods an hour has";

    public int Hour => First / OperatingDay.IntervalsPerHour;

    public decimal PerHour => OperatingDay.IntervalsPerHour / Length;

    public IEnumerable<int> Intervals => Enumerable.Range(First, Length);

    public static ServicePeriod OfHour(int hour) => new(hour * OperatingDay.IntervalsPerHour, OperatingDay.IntervalsPerHour);

    public static IEnumerable<ServicePeriod> Of(OperatingDay day) => day.Rules.HourlyBalancing
        ? Enumerable.Range(0, day.HourCount).Select(OfHour)
        : Enumerable.Range(0, day.IntervalCount).Select(interval => new ServicePeriod(interval, 1));

    /// <summary>The entries of a day's array that are in the period, without the gaps.</summary>
    public T[] Within<T>(T?[] byInterval)
        where T : class => [.. byInterval[First..(First + Length)].OfType<T>()];

    /// <summary>The period's mean of a rate, such as MW, that is zero in the intervals with no entry.</summary>
    public decimal Integrated<T>(T[] entries, Func<T, decimal> rate) => Round(entries.Sum(rate) / Length);

    /// <summary>The period's part of a cost that is spread evenly over the intervals of its hour that have an entry.</summary>
    public decimal PartOf<T>(decimal hourCost, T?[] byInterval)
        where T : class => hourCost == 0 ? 0 : Round(hourCost * Within(byInterval).Length / OfHour(Hour).Within(byInterval).Length);

    public Citation Citing(long sequence) => new(sequence, First, First + Length);

    public static decimal Round(decimal determinant) => Math.Round(determinant, 6, MidpointRounding.AwayFromZero);
}

/// <summary>One design of worksheet, for either length of <see cref="ServicePeriod"/>.</summary>
internal sealed class ServiceForm(string name, Func<Form, Form> design)
{
    private readonly Form _fiveMinute = design(new(name, Cadence.Interval)), _hourly = design(new($"hourly {name}", Cadence.Hour));

    public Form For(MarketRules rules) => rules.HourlyBalancing ? _hourly : _fiveMinute;

    public bool IsNamed(string form) => form == name || form == $"hourly {name}";
}

internal static class ServiceCitations
{
    /// <summary>A row holds one event for each determinant. An hourly row's means come from more.</summary>
    public static Sheet CiteRuns<TEvent>(this Sheet sheet, ServicePeriod period, Stored<TEvent>[] runs, params string[] determinants)
    {
        foreach (var determinant in period.Length == 1 ? [] : determinants)
            sheet.Cite(determinant, runs.Select(run => period.Citing(run.Sequence)));
        return sheet;
    }
}
