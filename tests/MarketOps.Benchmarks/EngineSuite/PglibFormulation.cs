using MarketOps.Engine.Solver;
using MarketOps.Sandbox.PglibUc;

namespace MarketOps.Benchmarks.EngineSuite;

/// <summary>
/// The mixed-integer program of pglib-uc's MODEL.tex, whole, for HiGHS with its default options. It is that of Morales-España,
/// Latorre and Ramos (2013), with the piecewise costs of Sridhar, Linderoth and Luedtke (2013). Hours count from 0 here.
/// </summary>
internal sealed class PglibFormulation
{
    private const double None = double.PositiveInfinity;

    private readonly LinearProgram _program;
    private readonly List<int> _binaries = [];
    private readonly int _hours;
    private readonly Linear[] _supply, _reserve;

    private PglibFormulation(LinearProgram program, PglibCase source)
    {
        (_program, _hours) = (program, source.Hours);
        (_supply, _reserve) = (Hourly(() => new Linear()), Hourly(() => new Linear()));
        foreach (var unit in source.Thermal)
        {
            var (on, start, stop) = (Hourly(() => Binary(unit.Production[0].Cost)), Hourly(() => Binary(0)), Hourly(() => Binary(0)));
            AddStatus(unit, on, start, stop);
            AddStartCategories(unit, start, stop);
            AddOutput(unit, on, start, stop);
        }

        for (var t = 0; t < _hours; t++)
        {
            foreach (var unit in source.Renewable)
                _supply[t].Add(program.AddColumn(unit.MinMw[t], unit.MaxMw[t]));
            Equal(_supply[t], source.DemandMw[t]);
            program.AddRow(_reserve[t], source.ReserveMw[t], None);
        }
    }

    public static (double Cost, double Bound) Solve(PglibCase source, double gap)
    {
        using var program = DefaultHighs.NewProgram();
        var formulation = new PglibFormulation(program, source);
        program.Flush();
        program.Highs.SetInteger([.. formulation._binaries], integer: true);
        program.Highs.SetOption("mip_rel_gap", gap);
        return (DefaultHighs.Optimum(program), program.Highs.MipBound);
    }

    private void AddStatus(PglibThermal unit, Variable[] on, Variable[] start, Variable[] stop)
    {
        var wasOn = unit.WasOn ? 1 : 0;
        var held = Math.Clamp((unit.WasOn ? unit.MinUpHours : unit.MinDownHours) - unit.InitialHours, 0, _hours);
        if (held > 0)
            Equal(Sum(on[..held]), wasOn * held);
        var (up, down) = (Math.Clamp(unit.MinUpHours, 1, _hours), Math.Clamp(unit.MinDownHours, 1, _hours));
        for (var t = 0; t < _hours; t++)
        {
            if (unit.MustRun)
                _program.AddRow(Linear.Of(on[t]), 1, None);
            Equal(Linear.Of(on[t]).Add(t > 0 ? on[t - 1] : Variable.Fixed(wasOn), -1).Add(start[t], -1).Add(stop[t]), 0);
            if (t + 1 >= up)
                AtMost(Sum(start[(t + 1 - up)..(t + 1)]).Add(on[t], -1), 0);
            if (t + 1 >= down)
                AtMost(Sum(stop[(t + 1 - down)..(t + 1)]).Add(on[t]), 1);
        }
    }

    private void AddStartCategories(PglibThermal unit, Variable[] start, Variable[] stop)
    {
        var categories = Array.ConvertAll(unit.Starts, category => Hourly(() => Binary(category.Cost)));
        var (hoursOff, tooLate) = (unit.WasOn ? 0 : unit.InitialHours, new Linear());
        for (var s = 0; s + 1 < categories.Length; s++)
        {
            var (lag, colderLag) = (unit.Starts[s].Lag, unit.Starts[s + 1].Lag);
            for (var t = Math.Max(0, colderLag - hoursOff); t < Math.Min(colderLag - 1, _hours); t++)
                tooLate.Add(categories[s][t]);
            for (var t = Math.Max(0, colderLag - 1); t < _hours; t++)
                AtMost(Linear.Of(categories[s][t]).Add(Sum(stop[(t + 1 - colderLag)..(t + 1 - lag)]), -1), 0);
        }

        if (tooLate.Terms.Count > 0)
            Equal(tooLate, 0);
        for (var t = 0; t < _hours; t++)
            Equal(Sum(categories.Select(category => category[t])).Add(start[t], -1), 0);
    }

    private void AddOutput(PglibThermal unit, Variable[] on, Variable[] start, Variable[] stop)
    {
        var (rangeMw, startCutMw, stopCutMw) = (unit.MaxMw - unit.MinMw, Math.Max(unit.MaxMw - unit.StartupMw, 0), Math.Max(unit.MaxMw - unit.ShutdownMw, 0));
        var before = Variable.Fixed(unit.WasOn ? unit.InitialMw - unit.MinMw : 0);
        AtMost(Linear.Of(before).Add(stop[0], stopCutMw), unit.WasOn ? rangeMw : 0);
        for (var t = 0; t < _hours; t++)
        {
            var (aboveMin, reserve) = (_program.AddColumn(0, None), _program.AddColumn(0, None));
            _supply[t].Add(aboveMin).Add(on[t], unit.MinMw);
            _reserve[t].Add(reserve);
            AtMost(Sum([aboveMin, reserve]).Add(on[t], -rangeMw).Add(start[t], startCutMw), 0);
            if (t + 1 < _hours)
                AtMost(Sum([aboveMin, reserve]).Add(on[t], -rangeMw).Add(stop[t + 1], stopCutMw), 0);
            AtMost(Sum([aboveMin, reserve]).Add(before, -1), unit.RampUpMw);
            AtMost(Linear.Of(before).Add(aboveMin, -1), unit.RampDownMw);
            AddProductionCost(unit.Production, on[t], aboveMin);
            before = aboveMin;
        }
    }

    private void AddProductionCost((double Mw, double Cost)[] points, Variable on, Variable aboveMin)
    {
        var (shares, mw, cost) = (Linear.Of(on, -1), Linear.Of(aboveMin, -1), Linear.Of(_program.AddColumn(-None, None, 1), -1));
        foreach (var point in points)
        {
            var share = _program.AddColumn(0, 1);
            shares.Add(share);
            mw.Add(share, point.Mw - points[0].Mw);
            cost.Add(share, point.Cost - points[0].Cost);
        }

        Equal(mw, 0);
        Equal(cost, 0);
        Equal(shares, 0);
    }

    private Variable Binary(double cost)
    {
        var variable = _program.AddColumn(0, 1, cost);
        _binaries.Add(variable.Column);
        return variable;
    }

    private T[] Hourly<T>(Func<T> create) => [.. Enumerable.Range(0, _hours).Select(_ => create())];

    private static Linear Sum(IEnumerable<Variable> variables) => variables.Aggregate(new Linear(), (sum, variable) => sum.Add(variable));

    private void Equal(Linear sum, double value) => _program.AddRow(sum, value, value);

    private void AtMost(Linear sum, double limit) => _program.AddRow(sum, -None, limit);
}
