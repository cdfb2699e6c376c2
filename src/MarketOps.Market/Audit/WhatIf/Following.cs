using MarketOps.Engine;
using MarketOps.Market.Metering;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.Audit;

/// <summary>
/// The plant in a what-if. Each resource follows its new base points with the error that it was recorded to have, so telemetry and meters
/// move by the change in dispatch. A base point is for the end of its interval, and is reached in a straight line.
/// </summary>
internal sealed class Following(OperatingDay day)
{
    private readonly Shifts _outputs = new(day), _flows = new(day);

    public void Instructed(IEnumerable<InstructionIssued> recorded, IEnumerable<InstructionIssued> supposed)
    {
        var before = recorded.ToDictionary(instruction => instruction.Resource, instruction => instruction.BasePointMw);
        foreach (var instruction in supposed)
            _outputs.Set(instruction.Resource, instruction.Start, instruction.BasePointMw - before.GetValueOrDefault(instruction.Resource));
    }

    /// <summary>The flows move with the outputs, or the state estimator would take the new outputs for bad readings.</summary>
    public void Dispatched(DateTimeOffset start, Grid grid, PeriodResult recorded, PeriodResult supposed)
    {
        foreach (var (branch, before, after) in grid.Branches.Zip(recorded.FlowMw, supposed.FlowMw))
            _flows.Set(branch.Name, start, Recorded.Mw(after - before));
        foreach (var (line, before, after) in grid.DcLines.Zip(recorded.DcLineMw, supposed.DcLineMw))
            _flows.Set(line.Name, start, Recorded.Mw(after - before));
    }

    public object Apply(object @event) => @event switch
    {
        TelemetryReported e => e with
        {
            Resources = [.. e.Resources.Select(reading => reading with { Mw = reading.Mw + _outputs.At(reading.Resource, e.At) })],
            Branches = [.. e.Branches.Select(reading => reading with { FlowMw = reading.FlowMw + _flows.At(reading.Branch, e.At) })],
        },
        MeterReadingsSubmitted e when e.Day == day.Date => e with
        {
            Resources = [.. e.Resources.Select(meter => meter with
            {
                Mw = [.. meter.Mw.Select((mw, i) => mw + _outputs.At(meter.Resource, day.Start + ((e.FirstInterval + i + 0.5) * OperatingDay.Interval)))],
            })],
        },
        _ => @event,
    };

    private sealed class Shifts(OperatingDay day)
    {
        // For each point that has moved: how far at the start of the day, and at the end of each interval so far.
        private readonly Dictionary<string, List<decimal>> _byPoint = [];

        public void Set(string point, DateTimeOffset start, decimal mw)
        {
            if (!_byPoint.TryGetValue(point, out var shifts) && mw == 0)
                return;
            shifts ??= _byPoint[point] = [0];
            while (shifts.Count <= day.IntervalOf(start))
                shifts.Add(shifts[^1]);
            shifts.Add(mw);
        }

        public decimal At(string point, DateTimeOffset instant)
        {
            if (instant <= day.Start || !_byPoint.TryGetValue(point, out var shifts))
                return 0;
            var (whole, rest) = Math.DivRem((instant - day.Start).Ticks, OperatingDay.Interval.Ticks);
            var (from, to) = (shifts[(int)Math.Min(whole, shifts.Count - 1)], shifts[(int)Math.Min(whole + 1, shifts.Count - 1)]);
            return Math.Round(from + ((to - from) * rest / OperatingDay.Interval.Ticks), 3, MidpointRounding.AwayFromZero);
        }
    }
}
