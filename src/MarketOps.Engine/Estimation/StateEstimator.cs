using MarketOps.Engine.Network;

namespace MarketOps.Engine.Estimation;

/// <summary>
/// Weighted least squares on the DC model. The unknowns are the angles, each unit's output, each zone's load, each bus's departure from its
/// share of that, and each island's imbalance. The imbalance is free and is spread by load, as in dispatch, so losses and a real shortfall
/// are never taken for a meter's error.
/// </summary>
internal sealed class StateEstimator
{
    // A dropped measurement keeps a trace of weight, so that the equations keep their shape.
    private const double DroppedVariance = 1e10;

    private readonly EstimationProblem problem;
    private readonly SpanningForest forest;
    private readonly List<(Equation Equation, double Variance, Trust Trust)> measurements = [];
    private readonly List<Equation> zoneSums = [];

    // By bus: the terms that add up to nothing, and the flow that phase shifters drive into it.
    private readonly List<(int, double)>[] balances;
    private readonly double[] shiftedMw;
    private int unknownCount;

    private StateEstimator(EstimationProblem problem)
    {
        var (grid, isOut) = (problem.Grid, problem.BranchesOut.ToHashSet());
        (this.problem, forest, unknownCount) = (problem, new(grid, branch => !isOut.Contains(branch)), grid.BusCount);
        (balances, shiftedMw) = ([.. Enumerable.Range(0, grid.BusCount).Select(_ => new List<(int, double)>())], new double[grid.BusCount]);
        foreach (var branch in Enumerable.Range(0, grid.Branches.Length).Except(isOut).Select(index => grid.Branches[index]))
            Connect(branch);
        SpreadImbalances();
    }

    /// <summary>Which measurement to keep when the data cannot say which is wrong. Last to go is what dispatch starts from.</summary>
    private enum Trust
    {
        Pseudo,
        Flow,
        BusLoad,
        ZoneLoad,
        Output,
    }

    /// <returns>Null if there are too many bad measurements, or the network has no power flow.</returns>
    public static StateEstimate? Estimate(EstimationProblem problem)
    {
        try
        {
            return new StateEstimator(problem).Estimate();
        }
        catch (InvalidProblemException)
        {
            return null;
        }
    }

    private StateEstimate? Estimate()
    {
        var units = Array.ConvertAll(problem.Units, unit => AddUnknown(unit.Output, Trust.Output, [(unit.Bus, 1)]).Measurement);
        var zones = Array.ConvertAll(problem.Zones, AddZone);
        int[] dcFlows = [.. problem.Grid.DcLines.Zip(problem.DcFlows, (line, flow) => AddUnknown(flow, Trust.Flow, [(line.From, -1), (line.To, 1)]).Measurement)];
        var flows = Array.ConvertAll(problem.Flows, metered => AddFlow(problem.Grid.Branches[metered.Branch], metered.Flow));
        if (Solve() is not var (state, dropped))
            return null;

        return new(
            Array.ConvertAll(units, Of),
            Array.ConvertAll(zones, zone => Of(zone.Total)),
            Array.ConvertAll(zones, zone => Array.ConvertAll(zone.Buses, bus => new Estimated(bus.Load.At(state), DroppedAt(bus.Reading)))),
            Array.ConvertAll(dcFlows, Of),
            [.. flows.Zip(problem.Flows, (flow, metered) => Of(flow) with { Mw = Of(flow).Mw - ShiftMw(problem.Grid.Branches[metered.Branch]) })]);

        Estimated Of(int measurement) => new(measurements[measurement].Equation.At(state), DroppedAt(measurement));

        double? DroppedAt(int? measurement) => measurement is { } index && dropped.TryGetValue(index, out var residual) ? residual : null;
    }

    private (double[] State, Dictionary<int, double> Dropped)? Solve()
    {
        Equation[] equations = [.. measurements.Select(measurement => measurement.Equation)];
        Equation[] constraints = [.. balances.Select((terms, bus) => new Equation([.. terms], -shiftedMw[bus])), .. zoneSums];
        double[] variances = [.. measurements.Select(measurement => measurement.Variance)];
        LeastSquares Model(double[] weighedBy) => new(unknownCount, equations, weighedBy, constraints, pairedCount: balances.Length);

        var model = Model(variances);
        var state = model.Fit();
        var search = new BadData(model, variances, Array.ConvertAll(equations, equation => equation.Value - equation.At(state)), [.. measurements.Select(each => (int)each.Trust)]);
        var dropped = search.Find(problem.BadResidual).Take(problem.MostDropped + 1).ToDictionary();
        if (dropped.Count > problem.MostDropped)
            return null;
        if (dropped.Count > 0)
            state = Model([.. variances.Select((variance, i) => dropped.ContainsKey(i) ? variance * DroppedVariance : variance)]).Fit();

        // Nothing is passed on that does not balance at every bus. This also catches a value that is not a number.
        return Array.TrueForAll(constraints, constraint => Math.Abs(constraint.At(state) - constraint.Value) < 0.001) ? (state, dropped) : null;
    }

    private (int Total, (Equation Load, int? Reading)[] Buses) AddZone(ZoneLoad zone)
    {
        var total = AddUnknown(zone.Total, Trust.ZoneLoad, zone.Buses.Select(bus => (bus.Bus, -bus.Share)));
        var departures = Array.ConvertAll(zone.Buses, bus => AddUnknown(new(0, bus.SigmaMw, IsPseudo: true), Trust.Pseudo, [(bus.Bus, -1)]).Unknown);
        zoneSums.Add(new(Array.ConvertAll(departures, departure => (departure, 1.0)), 0));
        return (total.Measurement, [.. zone.Buses.Zip(departures, (bus, departure) =>
        {
            var load = new Equation([(total.Unknown, bus.Share), (departure, 1)], 0);
            return (load, bus.Reading is { } reading ? Measure(load.Terms, reading, Trust.BusLoad) : (int?)null);
        })]);
    }

    private int AddFlow(Branch branch, Measurement flow) => Measure(AngleTerms(branch), flow with { Mw = flow.Mw + ShiftMw(branch) }, Trust.Flow);

    private (int Unknown, int Measurement) AddUnknown(Measurement measurement, Trust trust, IEnumerable<(int Bus, double Injection)> injections)
    {
        var unknown = unknownCount++;
        foreach (var (bus, injection) in injections)
            balances[bus].Add((unknown, injection));
        return (unknown, Measure([(unknown, 1)], measurement, trust));
    }

    private int Measure((int, double)[] terms, Measurement measurement, Trust trust)
    {
        measurements.Add((new(terms, measurement.Mw), measurement.SigmaMw * measurement.SigmaMw, measurement.IsPseudo ? Trust.Pseudo : trust));
        return measurements.Count - 1;
    }

    private void Connect(Branch branch)
    {
        foreach (var (angle, susceptance) in AngleTerms(branch))
        {
            balances[branch.From].Add((angle, -susceptance));
            balances[branch.To].Add((angle, susceptance));
        }

        shiftedMw[branch.From] += ShiftMw(branch);
        shiftedMw[branch.To] -= ShiftMw(branch);
    }

    // An island's root has no angle, so its unknown holds the island's imbalance.
    private void SpreadImbalances()
    {
        var loadMw = new double[balances.Length];
        foreach (var zone in problem.Zones)
        {
            foreach (var bus in zone.Buses)
                loadMw[bus.Bus] += Math.Max(0, bus.Share * zone.Total.Mw);
        }

        foreach (var island in Enumerable.Range(0, balances.Length).GroupBy(bus => forest.IslandOf[bus]))
        {
            var totalMw = island.Sum(bus => loadMw[bus]);
            foreach (var bus in island.Where(bus => totalMw == 0 || loadMw[bus] > 0))
                balances[bus].Add((forest.Roots[island.Key], totalMw == 0 ? -1 : -loadMw[bus] / totalMw));
        }
    }

    /// <summary>A branch's flow is these terms less its shift.</summary>
    private (int Angle, double Susceptance)[] AngleTerms(Branch branch) =>
        Array.FindAll<(int Bus, double)>([(branch.From, 1 / branch.Reactance), (branch.To, -1 / branch.Reactance)], end => !forest.IsRoot(end.Bus));

    private double ShiftMw(Branch branch) => branch.ShiftRadians * problem.Grid.BaseMva / branch.Reactance;
}
