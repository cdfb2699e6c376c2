using MarketOps.Engine.Solver;

namespace MarketOps.Engine.Formulation;

/// <summary>On, start and stop variables (Garver, 1962), with the minimum run and down rows of Rajan and Takriti (2005).</summary>
internal static class CommitmentLogic
{
    /// <param name="schedule">The commitment, when it is already decided.</param>
    public static void Add(LinearProgram program, UnitVariables unit, bool[]? schedule)
    {
        var before = Variable.Fixed(unit.Limits.Unit.Initial.On ? 1 : 0);
        for (var t = 0; t < unit.On.Length; before = unit.On[t++])
        {
            var commitment = unit.Limits.CommitmentAt(t);
            var on = unit.On[t] = schedule is null && commitment == Commitment.Free
                ? program.AddColumn(0, 1)
                : Variable.Fixed(schedule?[t] ?? commitment == Commitment.On ? 1 : 0);
            if (on.IsFixed && before.IsFixed)
            {
                unit.Start[t] = Variable.Fixed(Math.Max(on.Constant - before.Constant, 0));
                unit.Stop[t] = Variable.Fixed(Math.Max(before.Constant - on.Constant, 0));
                continue;
            }

            unit.Start[t] = on == Variable.Zero || before == Variable.Fixed(1) ? Variable.Zero : program.AddColumn(0, 1);
            unit.Stop[t] = before == Variable.Zero || on == Variable.Fixed(1) ? Variable.Zero : program.AddColumn(0, 1);
            program.AddRow(Linear.Of(on).Add(before, -1).Add(unit.Start[t], -1).Add(unit.Stop[t]), 0, 0);
        }

        if (schedule is not null || !unit.Limits.HasChoice)
            return;
        AddMinimumTimes(program, unit);
        AddMaximumTimes(program, unit);
        foreach (var (first, last, mostStarts) in unit.Limits.StartLimits)
            program.AtMost(Sum(unit.Start, first, last), mostStarts);
    }

    // Each start is followed by a stop in time, and each stop by a start.
    private static void AddMaximumTimes(LinearProgram program, UnitVariables unit)
    {
        var (limits, wasOn) = (unit.Limits, unit.Limits.Unit.Initial.On);
        Follow(Variable.Fixed(1), wasOn ? unit.Stop : unit.Start, 0, wasOn ? limits.StopBy(null) : limits.StartBy(null));
        for (var t = 0; t < unit.On.Length; t++)
        {
            Follow(unit.Start[t], unit.Stop, t + 1, limits.StopBy(t));
            Follow(unit.Stop[t], unit.Start, t + 1, limits.StartBy(t));
        }

        void Follow(Variable change, Variable[] reversals, int first, int last)
        {
            if (last < limits.PeriodCount)
                program.AtMost(Linear.Of(change).Add(Sum(reversals, first, last), -1), 0);
        }
    }

    private static Linear Sum(Variable[] byPeriod, int first, int last)
    {
        var sum = new Linear();
        for (var t = first; t <= last; t++)
            sum.Add(byPeriod[t]);
        return sum;
    }

    // A unit that started lately is on, and one that stopped lately is off.
    private static void AddMinimumTimes(LinearProgram program, UnitVariables unit)
    {
        for (var t = 0; t < unit.On.Length; t++)
        {
            var (starts, stops) = (Linear.Of(unit.On[t], -1), Linear.Of(unit.On[t]));
            for (var earlier = 0; earlier <= t; earlier++)
            {
                if (unit.Limits.StartHolds(earlier, t))
                    starts.Add(unit.Start[earlier]);
                if (unit.Limits.StopHolds(earlier, t))
                    stops.Add(unit.Stop[earlier]);
            }

            program.AtMost(starts, 0);
            program.AtMost(stops, 1);
        }
    }
}
