using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Calendar;

/// <summary>
/// A day's windows as one submission sees them. Accepted means included: the submission holds the gate's lock, shared, until it
/// commits, and closing takes the same lock exclusively, so a run that starts after the close sees all that was accepted.
/// </summary>
internal sealed record Gate(OperatingDay Day, bool Operates, DayProgress Progress, DateTimeOffset Now)
{
    public Deadlines Deadlines => new(Day, Progress);

    /// <param name="alsoRead">Streams that the rule will need, fetched in the same round trip.</param>
    public static async Task<Gate> EnterAsync(DateOnly date, CommandScope scope, params IEnumerable<StreamId> alsoRead)
    {
        var progress = DayProgress.Stream(date);
        await scope.Transaction.LockSharedAsync(progress.Key);
        await scope.History.PrefetchAsync([progress, Rulebooks.Stream, Members.Stream, Network.Stream, .. alsoRead]);
        var rulebooks = await scope.History.ReadAsync(Rulebooks.Stream);
        return new(rulebooks.Day(date), rulebooks.Operates(date), await scope.History.ReadAsync(progress), scope.Now);
    }

    /// <summary>The gate as it stands, with no lock, and so with no promise that it stays so.</summary>
    public static async Task<Gate> ReadAsync(DateOnly date, History history, DateTimeOffset now)
    {
        var (day, progress) = await Deadlines.ReadAsync(date, history);
        return new(day, (await history.ReadAsync(Rulebooks.Stream)).Operates(date), progress, now);
    }

    /// <summary>Records a step of the day, once.</summary>
    public static Task MarkAsync(DateOnly date, object step, Func<DayProgress, bool> isMarked, Journal journal, CancellationToken cancellation) =>
        journal.RecordOnceAsync(DayProgress.Stream(date), isMarked, [DayProgress.Stream(date).Append(step)], cancellation);

    public bool IsOpen(Window window) => Operates && HasOpened(window) && !HasClosed(window);

    /// <summary>A window is shut at its deadline, even if the saga that records the close is late.</summary>
    public bool HasClosed(Window window) => Now >= Deadlines.Close(window) || Progress.Closed.Contains(window);

    public WindowRow Row(Window window) =>
        new(window, Opening(window), Deadlines.Close(window), new Deadlines(Day, DayProgress.Empty).Close(window), IsOpen(window));

    public bool RequireOperating(Faults faults, string field = "operatingDay") =>
        faults.Require(Operates, FaultCodes.GateNotOpen, field, $"The market does not operate on {Day.Date.Iso()}.", value: Day.Date);

    /// <summary>The first of some windows that is open, or null with a fault.</summary>
    public Window? Require(Faults faults, string field, params Window[] windows)
    {
        foreach (var window in windows.Where(IsOpen))
            return window;
        var date = Day.Date.Iso();
        var last = windows.LastOrDefault(HasOpened, windows[0]);
        if (!Operates)
            faults.Add(FaultCodes.GateNotOpen, field, $"The market does not operate on {date}.", value: date);
        else if (!HasOpened(last))
            faults.Add(FaultCodes.GateNotOpen, field, $"The {Name(last)} window for {date} is not open yet.", Opening(last), Now);
        else
            faults.Add(FaultCodes.GateClosed, field, $"The {Name(last)} window for {date} has closed.", Deadlines.Close(last), Now);
        return null;
    }

    /// <summary>For meter data, which may also come for some days after the meters close.</summary>
    /// <param name="lateDays">How many, where it is not as for meter readings.</param>
    public void RequireMetersOrLate(Faults faults, string field, int? lateDays = null)
    {
        var deadline = Day.At(1 + (lateDays ?? Day.Rules.LateMeterDays), TimeOnly.MinValue);
        if (Operates && HasClosed(Window.Settlement))
            faults.Require(Now < deadline, FaultCodes.GateClosed, field, $"The time for late meter data of {Day.Date.Iso()} is over.", deadline, Now);
        else
            Require(faults, field, Window.Settlement);
    }

    private static string Name(Window window) => System.Text.Json.JsonNamingPolicy.KebabCaseLower.ConvertName(window.ToString());

    private bool HasOpened(Window window) => window == Window.Rebid ? Progress.RebidOpened : Now >= Opening(window);

    private DateTimeOffset Opening(Window window) => window == Window.Rebid ? Deadlines.DayAheadPosting : Day.SubmissionsOpen;
}
