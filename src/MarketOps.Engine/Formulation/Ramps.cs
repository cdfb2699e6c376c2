using MarketOps.Engine.Solver;

namespace MarketOps.Engine.Formulation;

/// <summary>The two-period ramp rows of Damcı-Kurt, Küçükyavuz, Rajan and Atamtürk (2016).</summary>
internal static class Ramps
{
    public static void Add(LinearProgram program, UnitVariables unit)
    {
        var limits = unit.Limits;

        // The first period's segments already end where the ramp does, which leaves only its reserve to hold.
        if (limits.InitialMw + limits.RiseMw(0) is { } reachMw && reachMw < limits.MaxMw(0))
            program.AtMost(Linear.Of(unit.RampedOutput[0]).Add(unit.On[0], -reachMw), 0);

        for (var t = 1; t < unit.On.Length; t++)
        {
            if (unit.IsOff(t) || unit.IsOff(t - 1))
                continue;
            var staysOn = Linear.Of(unit.On[t]).Add(unit.Start[t], -1);
            if (limits.RiseMw(t) < limits.MaxMw(t) - limits.MinMw(t - 1))
            {
                var rise = Linear.Of(unit.RampedOutput[t]).Add(unit.Output[t - 1], -1).Add(staysOn, -limits.RiseMw(t));
                Hold(t, up: true, rise.Add(unit.Start[t], -limits.StartupMw(t)).Add(unit.Stop[t], limits.MinMw(t - 1)));
            }

            if (limits.FallMw(t) < limits.MaxMw(t - 1) - limits.MinMw(t))
            {
                var fall = Linear.Of(unit.Output[t - 1]).Add(unit.Output[t], -1).Add(staysOn, -limits.FallMw(t));
                Hold(t, up: false, fall.Add(unit.Stop[t], -limits.ShutdownMw(t - 1)).Add(unit.Start[t], limits.MinMw(t)));
            }
        }

        void Hold(int t, bool up, Linear excess) => unit.RampRows.Add((t, up, program.AddRow(excess, double.NegativeInfinity, 0)));
    }
}
