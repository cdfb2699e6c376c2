using MarketOps.Market.Calendar;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Metering;

internal static class SubmitMeterReadingsRule
{
    public static async Task<Decision> HandleAsync(SubmitMeterReadings command, CommandScope scope)
    {
        var history = scope.History;
        var date = (await history.ReadAsync(Rulebooks.Stream)).DayOf(command.Start).Date;
        var stream = Meters.Stream(date, scope.Actor.Name);
        var gate = await Gate.EnterAsync(date, scope, stream);
        return Decide(command, scope.Actor, await history.ReadAsync(stream), await history.ReadAsync(Members.Stream), await history.ReadAsync(Network.Stream), gate);
    }

    public static Decision Decide(SubmitMeterReadings command, Actor actor, Meters standing, Members members, Network network, Gate gate)
    {
        var faults = new Faults();
        var day = gate.Day;
        var first = day.IntervalOf(command.Start);
        var elapsed = Math.Clamp(day.IntervalOf(gate.Now < day.End ? gate.Now : day.End) - first, 0, day.IntervalCount);
        var replaced = 0L;
        gate.RequireMetersOrLate(faults, "start");
        faults.Require(command.Start == day.Start + (first * OperatingDay.Interval), FaultCodes.BadPeriod, "start", "It must begin a five-minute interval.", value: command.Start);

        faults.Distinct(command.Resources.Select(meter => meter.Resource), i => $"resources[{i}].resource");
        foreach (var (i, meter) in command.Resources.Index())
        {
            if (members.RequireResource(meter.Resource, actor, $"resources[{i}].resource", faults) is { } resource)
                CheckBlock($"resources[{i}].mw", meter.Mw, standing.Resources.GetValueOrDefault(meter.Resource), (field, mw) => Plausible.Output(mw, resource, field, faults));
        }

        faults.Distinct(command.Loads.Select(meter => meter.PnodeId), i => $"loads[{i}].pnodeId");
        foreach (var (i, meter) in command.Loads.Index())
        {
            members.RequireLoadAt(meter.PnodeId, actor.Name, network, $"loads[{i}].pnodeId", faults);
            CheckBlock($"loads[{i}].mw", meter.Mw, standing.Loads.GetValueOrDefault(meter.PnodeId), (field, mw) => faults.Mw(field, mw));
        }

        faults.Revision(command.Revision, replaced);
        return faults.OrElse(Meters.Stream(day.Date, actor.Name), new MeterReadingsSubmitted(day.Date, actor.Name, first, command.Revision, command.Resources, command.Loads));

        void CheckBlock(string field, IReadOnlyList<decimal> values, Reading?[]? known, Action<string, decimal> checkValue)
        {
            faults.Require(values.Count <= elapsed, FaultCodes.BadPeriod, field, "Readings must be of intervals that have ended, within one operating day.", elapsed, values.Count);
            foreach (var (j, mw) in values.Take(elapsed).Index())
            {
                checkValue($"{field}[{j}]", mw);
                replaced = Math.Max(replaced, known?[first + j]?.Revision ?? 0);
            }
        }
    }
}
