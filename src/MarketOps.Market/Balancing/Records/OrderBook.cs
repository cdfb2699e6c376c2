using System.Collections.Immutable;
using MarketOps.Market.Performance;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Balancing;

/// <summary>
/// An event that holds one of the operator's orders as it then stands. An order changes ACE only from when it is given, so no hour is measured again for it.
/// It ends by the day after its own.
/// </summary>
internal interface IAreaOrder<out TRow>
{
    /// <summary>The operating day of its start.</summary>
    DateOnly Day { get; }

    TRow Order { get; }
}

/// <summary>How one kind of order is kept: a stream for each day, and one lock for them all, since an order may reach into another day.</summary>
internal sealed class OrderBook<TRow>(string prefix, Func<TRow, string> nameOf)
    where TRow : class
{
    private const int MostPerDay = 100;

    public StreamId<DayOrders<TRow>> Stream(DateOnly day) => new($"{prefix}/{day.Iso()}");

    public async Task<TRow[]> ReadAsync(DateOnly first, DateOnly last, History history) =>
        [.. (await history.ReadAsync(Enumerable.Range(0, last.DayNumber - first.DayNumber + 1).Select(day => Stream(first.AddDays(day))))).SelectMany(Standing)];

    /// <summary>Those that may touch an hour.</summary>
    public async Task<TRow[]> AroundAsync(DateTimeOffset hour, History history)
    {
        var date = (await history.ReadAsync(Rulebooks.Stream)).DayOf(hour).Date;
        return await ReadAsync(date.AddDays(-1), date, history);
    }

    public async Task<Page<TRow>> PageAsync(DateOnly day, QueryScope scope) => scope.Page(await ReadAsync(day, day, scope.History));

    public Task LockAsync(CommandScope scope) => scope.Transaction.LockAsync(prefix);

    /// <summary>Checks the name and the start of a new order, which is for today or tomorrow, and not for the past.</summary>
    /// <param name="others">Those of its day.</param>
    public void RequireNew(string name, string field, DateTimeOffset start, IReadOnlyCollection<TRow> others, Rulebooks rulebooks, DateTimeOffset now, Faults faults)
    {
        var (date, horizon) = (rulebooks.DayOf(start).Date, rulebooks.DayOf(now).At(2, TimeOnly.MinValue));
        faults.Id(field, name);
        faults.Require(others.All(order => nameOf(order) != name), FaultCodes.Duplicate, field, "The day has one with this id.", value: name);
        faults.Require(others.Count < MostPerDay, FaultCodes.TooLarge, field, $"A day may have {MostPerDay}.", MostPerDay);
        faults.Require(rulebooks.Operates(date), FaultCodes.GateNotOpen, "start", $"The market does not operate on {date.Iso()}.", value: date);
        faults.Require(start >= now && start < horizon, FaultCodes.BadPeriod, "start", "It must be from now to the end of tomorrow.", start < now ? now : horizon, start);
    }

    /// <summary>Locks the book, and decides on the order of a day that has a name.</summary>
    public async Task<Decision> ChangeAsync(DateOnly day, string name, string field, CommandScope scope, Func<TRow, Rulebooks, Task<Decision>> decide)
    {
        await LockAsync(scope);
        var rulebooks = await scope.History.ReadAsync(Rulebooks.Stream);
        return Array.Find(await ReadAsync(day, day, scope.History), order => nameOf(order) == name) is { } found
            ? await decide(found, rulebooks)
            : Decision.Refuse([new(FaultCodes.NotFound, field, "The day has none with this id.", Value: Text.Of(name))]);
    }

    private IEnumerable<TRow> Standing(DayOrders<TRow> day) => day.Versions.GroupBy(nameOf, (_, versions) => versions.Last());
}

/// <summary>Each version of a day's orders of one kind.</summary>
internal sealed record DayOrders<TRow>(ImmutableList<TRow> Versions) : IStreamState<DayOrders<TRow>>
{
    public static DayOrders<TRow> Empty { get; } = new([]);

    public DayOrders<TRow> Evolve(object @event) => @event is IAreaOrder<TRow> changed ? new(Versions.Add(changed.Order)) : this;
}

internal static class OrderSpans
{
    /// <summary>The hour's samples from one instant until before another.</summary>
    public static IEnumerable<int> During(this AceTerms terms, DateTimeOffset start, DateTimeOffset end) =>
        Enumerable.Range(0, Samples.PerHour).SkipWhile(i => terms.At(i) < start).TakeWhile(i => terms.At(i) < end);

    public static void RequireMultiple(this Faults faults, string field, DateTimeOffset instant, int minutes, string message) =>
        faults.Require(instant.IsOn(TimeSpan.FromMinutes(minutes)), FaultCodes.BadPeriod, field, message, value: instant);
}
