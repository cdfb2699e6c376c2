using MarketOps.Engine.Solver;

namespace MarketOps.Engine.Formulation;

/// <summary>Limits that are lower in the first and last period of a run (Gentile, Morales-España and Ramos, 2017).</summary>
internal static class OutputLimits
{
    /// <summary>Holds a sum to zero while off, to one limit while on, and to lower ones just after a start and just before a stop.</summary>
    public static void Cap(LinearProgram program, UnitVariables unit, int t, Linear sum, double onMw, double atStartMw, double atStopMw)
    {
        var stopsNext = t + 1 < unit.On.Length ? unit.Stop[t + 1] : Variable.Zero;
        var (startCutMw, stopCutMw) = (onMw - atStartMw, onMw - atStopMw);
        var cutsNeverMeet = startCutMw == 0 || stopCutMw == 0 || unit.Start[t] == Variable.Zero || stopsNext == Variable.Zero
            || unit.Limits.StartHolds(t, t + 1);
        if (cutsNeverMeet)
        {
            Add(startCutMw, stopCutMw);
            return;
        }

        // A run of one period must suffer only the deeper cut.
        Add(startCutMw, Math.Max(stopCutMw - startCutMw, 0));
        Add(Math.Max(startCutMw - stopCutMw, 0), stopCutMw);

        void Add(double perStartMw, double perStopMw) =>
            program.AtMost(Linear.Of(sum).Add(unit.On[t], -onMw).Add(unit.Start[t], perStartMw).Add(stopsNext, perStopMw), 0);
    }
}
