using MarketOps.Engine.Solver;

namespace MarketOps.Engine.Formulation;

/// <summary>Start costs that depend on time off.</summary>
internal static class StartCosts
{
    public static void Add(LinearProgram program, UnitVariables unit)
    {
        var steps = unit.Limits.Unit.StartCosts;
        if (steps.Length == 0 || Array.TrueForAll(unit.Start, start => start == Variable.Zero))
            return;
        if (Array.TrueForAll(unit.On, on => on.IsFixed))
            AddKnown(program, unit);
        else if (steps.Zip(steps.Skip(1)).All(pair => pair.First.Cost <= pair.Second.Cost))
            AddMatching(program, unit);
        else
            AddPairwise(program, unit);
    }

    private static void AddKnown(LinearProgram program, UnitVariables unit)
    {
        int? stop = null;
        for (var t = 0; t < unit.On.Length; t++)
        {
            stop = unit.Stop[t] == Variable.Zero ? stop : t;
            program.AddCost(unit.Start[t], Cost(unit, stop, t));
        }
    }

    // A start pays the coldest cost that it could, and earns a rebate by pairing with a recent stop
    // (Knueven, Ostrowski and Watson, "A novel matching formulation for startup costs in unit commitment", 2020).
    private static void AddMatching(LinearProgram program, UnitVariables unit)
    {
        var pairsOfStop = Array.ConvertAll(unit.Stop, stop => Linear.Of(stop, -1));
        for (var t = 0; t < unit.On.Length; t++)
        {
            var (coldest, pairs) = (Cost(unit, null, t), Linear.Of(unit.Start[t], -1));
            program.AddCost(unit.Start[t], coldest);
            foreach (var stop in StopsBefore(unit, t).Where(stop => Cost(unit, stop, t) < coldest))
            {
                var pair = program.AddColumn(0, 1, Cost(unit, stop, t) - coldest);
                pairs.Add(pair);
                pairsOfStop[stop].Add(pair);
            }

            program.AtMost(pairs, 0);
        }

        foreach (var pairs in pairsOfStop)
            program.AtMost(pairs, 0);
    }

    // Where a colder start is cheaper, matching would pick an old stop. These weaker rows charge for the latest one.
    private static void AddPairwise(LinearProgram program, UnitVariables unit)
    {
        for (var t = 0; t < unit.On.Length; t++)
        {
            var paid = program.AddColumn(0, double.PositiveInfinity, 1);
            foreach (var stop in StopsBefore(unit, t).Cast<int?>().Append(null))
            {
                var cost = Cost(unit, stop, t);
                var owed = Linear.Of(paid, -1).Add(unit.Start[t], cost).Add(stop is { } s ? unit.Stop[s] : Variable.Fixed(1), cost);
                for (var between = stop ?? 0; between < t; between++)
                    owed.Add(unit.Stop[between], between == stop ? 0 : -cost);
                program.AtMost(owed, cost);
            }
        }
    }

    private static IEnumerable<int> StopsBefore(UnitVariables unit, int start) =>
        Enumerable.Range(0, unit.Start[start] == Variable.Zero ? 0 : start)
            .Where(stop => unit.Stop[stop] != Variable.Zero && !unit.Limits.StopHolds(stop, start));

    /// <param name="stop">Null for the earliest stop that there could have been.</param>
    private static double Cost(UnitVariables unit, int? stop, int start)
    {
        var carriedHours = stop is null && unit.Limits.Unit.Initial is { On: false } initial ? initial.Hours : 0;
        return unit.Limits.StartCost(carriedHours + unit.Limits.HoursBetween(stop ?? 0, start));
    }
}
