using MarketOps.Market.Calendar;
using Wolverine.Persistence.Sagas;

namespace MarketOps.Market.DayAhead;

/// <param name="Number">From 1, for each day.</param>
/// <param name="From">The beginning of the first hour that had not begun.</param>
[StoredAs("rac_run_ordered_v1")]
internal sealed record RacRunOrdered(DateOnly Day, int Number, DateTimeOffset At, DateTimeOffset From, string Reason)
{
    public static StreamId<Latest<RacRunOrdered>> Stream(DateOnly day) => new($"rac-orders/{day.Iso()}");
}

/// <summary>Manual 11, section 2.3.1: further commitment runs, from the rebid close through the operating day.</summary>
internal static class OrderRacRunRule
{
    public static async Task<Decision> HandleAsync(OrderRacRun command, CommandScope scope)
    {
        var last = await scope.Transaction.ReadLockedAsync(RacRunOrdered.Stream(command.OperatingDay));
        return Decide(command, last.Event?.Number ?? 0, await Gate.ReadAsync(command.OperatingDay, scope.History, scope.Now));
    }

    public static Decision Decide(OrderRacRun command, int ordered, Gate gate)
    {
        var (faults, day, now) = (new Faults(), gate.Day, gate.Now);
        var (lastHour, most) = (day.HourStart(day.HourCount - 1), day.Rules.MaxFurtherRacRuns);
        if (gate.RequireOperating(faults))
        {
            faults.Require(gate.Progress.Closed.Contains(Window.Rebid), FaultCodes.GateNotOpen, "operatingDay", "The rebid window has not closed yet.", gate.Deadlines.RebidClose, now);
            faults.Require(now < lastHour, FaultCodes.GateClosed, "operatingDay", "The day's last hour has begun.", lastHour, now);
        }

        faults.Require(ordered < most, FaultCodes.OutOfRange, "operatingDay", $"A day may have {most} further RAC runs.", most, ordered + 1);
        faults.Name("reason", command.Reason);

        var order = new RacRunOrdered(day.Date, ordered + 1, now, now < day.Start ? day.Start : day.HourStart(day.HourOf(now) + 1), command.Reason);
        return faults.OrElse(RacRunOrdered.Stream(day.Date), order) with
        {
            Sagas = [new FurtherRacSaga { Id = $"{day.Date.Iso()}/{order.Number:D4}", Day = day.Date, DueAt = now, Number = order.Number }],
        };
    }
}

public sealed record FurtherRacTick([property: SagaIdentity] string Id, DateTimeOffset Now);

/// <summary>Runs RAC once more, as the operator ordered.</summary>
public sealed class FurtherRacSaga : DeadlineSaga
{
    public required int Number { get; set; }

    internal override string NextStep => "Run RAC again";

    public async Task Handle(FurtherRacTick tick, SagaContext context, CancellationToken cancellation)
    {
        if (tick.Now < DueAt)
            return;

        var orders = await context.Journal.ReadAsync(history => history.ScanAsync<RacRunOrdered>([RacRunOrdered.Stream(Day)]), cancellation);
        await ReliabilityCommitment.RunOf(Day, orders[Number - 1]).ExecuteAsync(context, cancellation);
        MarkCompleted();
    }
}
