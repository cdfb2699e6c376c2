using MarketOps.Engine;
using MarketOps.Market.Calendar;
using MarketOps.Market.Metering;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.RealTime;

[StoredAs("reserves_assigned_v1")]
internal sealed record ReservesAssigned(DateOnly Day, DateTimeOffset HourBeginning, IReadOnlyList<ReserveAssignmentRow> Assignments)
{
    public static StreamId<Latest<ReservesAssigned>> Stream(DateOnly day) => new($"reserves/{day.Iso()}");
}

/// <summary>The ancillary service optimizer: assigns an hour's synchronized reserve, and starts or keeps on the units that the hour needs.</summary>
internal static class Aso
{
    /// <summary>The dearest start that the engine takes. A long minimum run at a high no-load cost can come to more.</summary>
    private const decimal MostStartCost = 1_000_000_000;

    public static Run RunOf(DateOnly date, DateTimeOffset hour) => new(RunKind.Aso, hour.Iso(), TimeSpan.FromMinutes(2))
    {
        // An update that was accepted before the hour locked holds the day's gate until it is stored.
        Prelude = (journal, cancellation) => journal.TransactAsync(transaction => transaction.ReadLockedAsync(DayProgress.Stream(date)), cancellation),
    };

    public static async Task<RunPlan> PlanAsync(DateOnly date, DateTimeOffset hour, DateTimeOffset dueAt, History history)
    {
        var end = hour + OperatingDay.Hour;
        var outlook = await Outlook.ReadAsync(date, dueAt, end, history);
        var rules = outlook.Day.Rules;
        var nowcast = new Nowcast(outlook, await SystemState.ReadAsync(dueAt, rules, outlook.Members, history));
        var peakMw = outlook.ZoneLoads(zone => new[] { hour, hour + (OperatingDay.Hour / 2), end }.Max(instant => nowcast.LoadMw(zone, instant)));
        var energy = outlook.Problem(hour, OperatingDay.Hour, [peakMw], outlook.Resources.Select(resource => Unit(resource, hour, dueAt, nowcast)));
        var problem = Reserve.Synchronized.RequireIn(energy, rules, _ => rules.SynchronizedReserveMw);
        return new(outlook.Day, hour, problem, result =>
        {
            var units = outlook.Resources.Select(resource => resource.Resource).Zip(problem.Units, result.Units).ToArray();
            var assignments =
                from unit in units
                let mw = Recorded.Mw(unit.Third.ReserveMw[0][0])
                where mw > 0
                select new ReserveAssignmentRow(hour, unit.First.Owner, unit.First.Resource, mw);
            var commitments =
                from unit in units
                where unit.Third.On[0] && unit.Second.Periods[0].Commitment == Commitment.Free
                select new CommitmentRow(unit.First.Owner, unit.First.Resource, hour, end, RunKind.Aso);
            return [ReservesAssigned.Stream(date).Append(new ReservesAssigned(date, hour, [.. assignments])), .. Commitments.Record(date, RunKind.Aso, hour, commitments)];
        });
    }

    private static Unit Unit(ResourceOutlook resource, DateTimeOffset hour, DateTimeOffset dueAt, Nowcast nowcast)
    {
        var network = nowcast.Outlook.Network;
        var before = resource.StateBefore(hour);
        var initial = new InitialState(before.On, before.HoursAt(hour), null);
        var limits = resource.Limits(hour, OperatingDay.Hour, nowcast.AvailableMw(resource, hour));
        if (resource.OfferAt(hour) is not { } offer || limits.Status == CommitStatus.Unavailable)
            return Units.Dispatchable(resource.Resource, null, network, initial, Units.Off);

        var schedule = offer.Schedule;
        var start = schedule.StartAfter(initial.Hours);
        var commitment =
            resource.Next(before, hour).On && resource.StateBefore(hour + OperatingDay.Hour).On ? Commitment.On
            : before.On || (dueAt + start.Lead() <= hour && resource.HasStartToSpare(resource.Next(before, hour), hour)) ? Commitment.Free
            : Commitment.Off;
        var period = Units.Period(commitment, limits, offer, schedule.CostCurve(), Reserve.Synchronized.From(resource.Resource, offer, limits));

        // The run sees one hour, so a start also bears the no-load cost of the rest of its minimum run.
        var startCost = Math.Min(start.Cost + (Math.Max(0, schedule.MinRunHours - 1) * schedule.NoLoadCost), MostStartCost);
        return Units.Committable(resource.Resource, offer, network, initial, period) with { StartCosts = [new(0, (double)startCost)] };
    }
}
