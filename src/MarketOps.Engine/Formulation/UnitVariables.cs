using MarketOps.Engine.Solver;

namespace MarketOps.Engine.Formulation;

/// <summary>One unit's variables, by period. Each family of constraints fills in its own.</summary>
internal sealed class UnitVariables(UnitLimits limits)
{
    public UnitLimits Limits { get; } = limits;

    public Variable[] On { get; } = new Variable[limits.PeriodCount];

    public Variable[] Start { get; } = new Variable[limits.PeriodCount];

    /// <summary>One in the first period off.</summary>
    public Variable[] Stop { get; } = new Variable[limits.PeriodCount];

    public Linear[] Output { get; } = new Linear[limits.PeriodCount];

    /// <summary>Output plus the reserve that shares the ramp.</summary>
    public Linear[] RampedOutput { get; } = new Linear[limits.PeriodCount];

    /// <summary>The reserve held under each of the period's offers.</summary>
    public Linear[][] Reserve { get; } = new Linear[limits.PeriodCount][];

    public List<(int Period, bool Up, int Row)> RampRows { get; } = [];

    public bool IsOff(int t) => On[t] == Variable.Zero;
}
