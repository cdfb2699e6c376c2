using MarketOps.Engine.Formulation;
using MarketOps.Engine.Solver;

namespace MarketOps.Engine.Decomposition;

/// <summary>The compact formulation of one unit, or of a reservoir's two, for rules that the dynamic program cannot hold.</summary>
internal sealed class OwnProgram : IDisposable
{
    private readonly LinearProgram program;
    private readonly UnitVariables[] units;
    private readonly Linear[] amounts;
    private readonly double[] costs;
    private readonly int[] columns;
    private readonly (Variable On, int Index, double Lower, double Upper)[] decisions;

    public OwnProgram(UnitLimits[] limits, Reservoir? reservoir, ReserveProduct[] products, CancellationToken cancellation)
    {
        program = new LinearProgram(cancellation);
        var slopes = new SlopedCosts(program);
        units = Array.ConvertAll(limits, unit => UnitFormulation.Add(program, slopes, unit, products, null));
        if (reservoir is not null)
            Reservoirs.Add(program, reservoir, units[0], units[1]);
        amounts = [.. units.SelectMany(unit => unit.Output.SelectMany((output, t) => products.Select((_, product) => Held(unit, t, product)).Prepend(output)))];
        decisions =
        [
            .. from each in units.SelectMany(unit => unit.On, (unit, variable) => (Variable: variable, unit.Limits.Unit.Relaxed)).Index()
               where !each.Item.Relaxed
               let bounds = each.Item.Variable.IsFixed ? (each.Item.Variable.Constant, each.Item.Variable.Constant) : program.Bounds(each.Item.Variable)
               select (each.Item.Variable, each.Index, bounds.Item1, bounds.Item2),
        ];

        // HiGHS does not solve a program that has no column.
        program.AddColumn(0, 0);
        costs = program.Costs();
        columns = [.. Enumerable.Range(0, costs.Length)];
        program.Flush();
        program.Highs.SetOption("mip_rel_gap", 0.0);
    }

    /// <summary>Writes the plan of least cost less revenue. False if the fixings leave none.</summary>
    /// <param name="whole">False lets a unit be partly on, which can only lower that figure.</param>
    public bool Respond(int[] goods, double[] prices, Commitment[]? fixings, bool whole, Plan plan)
    {
        double[] netCosts = [.. costs];
        foreach (var (good, amount) in goods.Zip(amounts))
        {
            foreach (var (column, coefficient) in amount.Terms)
                netCosts[column] -= prices[good] * coefficient;
        }

        if (!Solve(netCosts, fixings, whole))
            return false;

        plan.Cost = program.Objective;
        for (var i = 0; i < amounts.Length; i++)
        {
            plan.Amounts[i] = program.Value(amounts[i]);
            plan.Cost += prices[goods[i]] * (plan.Amounts[i] - amounts[i].Constant);
        }

        On().CopyTo(plan.On, 0);
        return true;
    }

    /// <summary>The commitment that keeps every rule and differs least from one that is wanted; null if there is none.</summary>
    public bool[]? Nearest(Commitment[] wanted, Commitment[]? fixings)
    {
        var differences = new double[costs.Length];
        foreach (var (on, index, _, _) in decisions.Where(decision => !decision.On.IsFixed))
            differences[on.Column] = wanted[index] == Commitment.On ? -1 : 1;
        return Solve(differences, fixings, whole: true) ? On() : null;
    }

    public void Dispose() => program.Dispose();

    private static Linear Held(UnitVariables unit, int t, int product) =>
        Array.FindIndex(unit.Limits.Unit.Periods[t].Reserves, offer => offer.Product == product) is >= 0 and var offer ? unit.Reserve[t][offer] : new Linear();

    private bool[] On() => [.. units.SelectMany(unit => unit.On).Select(on => program.Value(on) > 0.5)];

    private bool Solve(double[] objective, Commitment[]? fixings, bool whole)
    {
        foreach (var (on, index, lower, upper) in decisions)
        {
            var bounds = (Lower: fixings?[index] == Commitment.On ? 1 : lower, Upper: fixings?[index] == Commitment.Off ? 0 : upper);
            if (bounds.Lower > bounds.Upper)
                return false;
            if (!on.IsFixed && program.Bounds(on) != bounds)
                program.SetBounds(on, bounds.Lower, bounds.Upper);
        }

        int[] binaries = whole ? [.. decisions.Where(decision => !decision.On.IsFixed).Select(decision => decision.On.Column)] : [];
        program.Highs.SetCosts(columns, objective);
        if (binaries.Length == 0)
            return program.Solve() == SolveStatus.Optimal;

        program.Highs.SetInteger(binaries, true);
        var solved = program.Solve() == SolveStatus.Optimal;
        program.Highs.SetInteger(binaries, false);
        return solved;
    }
}
