using MarketOps.Contracts;

namespace MarketOps.Sandbox;

/// <summary>Gives units a plausible state at the first midnight, since no day before it was simulated.</summary>
internal static class MeritOrder
{
    private const decimal Headroom = 1.15m;

    /// <summary>The cheapest units run, as many as the first hour needs. A unit that has a state keeps it.</summary>
    public static IReadOnlyList<Generator> WithInitialStatus(IReadOnlyList<Generator> units, IEnumerable<ZoneLoad> loads, DateTimeOffset start)
    {
        decimal Most(Generator unit) => Math.Min(unit.MaxMw, unit.Available?.ForecastMw(start) ?? unit.MaxMw);

        var loadMw = loads.Sum(load => load.Mw.ForecastMw(start));
        var running = units.Where(unit => unit.Initial?.Online ?? unit.SelfScheduled).ToList();
        foreach (var unit in units.Where(unit => unit.Initial is null && !unit.SelfScheduled).OrderBy(FullLoadCost))
        {
            if (running.Sum(Most) >= Headroom * loadMw)
                break;
            running.Add(unit);
        }

        var outputs = new Dictionary<string, decimal>();
        var leftMw = loadMw - running.Sum(unit => unit.MinMw);
        foreach (var unit in running.OrderBy(FullLoadCost))
        {
            var aboveMinMw = Math.Max(0, Math.Min(leftMw, Most(unit) - unit.MinMw));
            outputs[unit.Id] = unit.MinMw + aboveMinMw;
            leftMw -= aboveMinMw;
        }

        return [.. units.Select(unit => unit with { Initial = unit.Initial ?? StatusOf(unit) })];

        // Long enough ago that it is free to start or stop at once.
        InitialStatus StatusOf(Generator unit) => new(
            outputs.TryGetValue(unit.Id, out var mw),
            start.AddHours(-(double)Math.Ceiling(Math.Max(24, Math.Max(unit.Costs.MinRunHours, unit.Costs.MinDownHours)))),
            mw);
    }

    /// <summary>$/MWh at its maximum, with no-load cost.</summary>
    private static decimal FullLoadCost(Generator unit)
    {
        var (dollars, fromMw) = (unit.Costs.NoLoadCost, 0m);
        foreach (var point in unit.Costs.Curve)
            (dollars, fromMw) = (dollars + ((point.Mw - fromMw) * point.Price), point.Mw);
        return dollars / unit.MaxMw;
    }
}
