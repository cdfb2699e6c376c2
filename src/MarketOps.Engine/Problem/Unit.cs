namespace MarketOps.Engine;

/// <summary>A resource that is on or off in each period, and between its limits while on.</summary>
internal sealed record Unit
{
    public required string Name { get; init; }

    public required int Bus { get; init; }

    public required UnitPeriod[] Periods { get; init; }

    public required InitialState Initial { get; init; }

    /// <summary>Start costs by rising time off. The last one reached applies, or the first when none is.</summary>
    public StartCost[] StartCosts { get; init; } = [];

    public double MinRunHours { get; init; }

    public double MinDownHours { get; init; }

    /// <summary>The longest that a run may choose to keep it on.</summary>
    public double MaxRunHours { get; init; } = double.PositiveInfinity;

    /// <summary>The longest that a run may choose to keep it off.</summary>
    public double MaxDownHours { get; init; } = double.PositiveInfinity;

    /// <summary>Caps on its starts, such as one for each day and one for what is left of the week.</summary>
    public StartLimit[] StartLimits { get; init; } = [];

    /// <summary>
    /// Whether it may be partly on where its commitment is free, as in a pricing run. Its limits and costs scale with the share that
    /// is on. Of the rules that link periods it keeps only its one start cost, and its ramp from the initial output.
    /// </summary>
    public bool Relaxed { get; init; }

    /// <summary>Limits the rise in output between two periods on, by the length of the later one.</summary>
    public double RampUpMwPerHour { get; init; } = double.PositiveInfinity;

    public double RampDownMwPerHour { get; init; } = double.PositiveInfinity;

    /// <summary>The most output, with ramp-sharing reserve, in the first period of a run.</summary>
    public double StartupMw { get; init; } = double.PositiveInfinity;

    /// <summary>The most output in the last period before a stop.</summary>
    public double ShutdownMw { get; init; } = double.PositiveInfinity;

    /// <summary>The most output plus ramp-sharing reserve in the last period before a stop.</summary>
    public double ShutdownWithReserveMw { get; init; } = double.PositiveInfinity;
}

/// <summary>What a unit offers in one period.</summary>
/// <param name="NoLoadCost">$/h while on, on top of the curve.</param>
internal readonly record struct UnitPeriod(
    Commitment Commitment, double MinMw, double MaxMw, double NoLoadCost, CostCurve Curve, ReserveOffer[] Reserves);

/// <summary>Who decides whether a unit is on.</summary>
internal enum Commitment
{
    /// <summary>The run decides.</summary>
    Free,

    /// <summary>On, unless a minimum down time carried in from before the first period still forbids it.</summary>
    On,

    /// <summary>Off, as in an outage: it overrides minimum run time and the shut-down limits.</summary>
    Off,
}

/// <summary>A unit's state just before the first period.</summary>
/// <param name="Hours">How long it has been on, or off.</param>
/// <param name="Mw">Its output; null when unknown, which leaves the first period free of ramp and shut-down limits.</param>
internal readonly record struct InitialState(bool On, double Hours, double? Mw);

internal readonly record struct StartCost(double HoursOff, double Cost);

/// <summary>At most so many starts from one period to another, both included.</summary>
internal readonly record struct StartLimit(int FirstPeriod, int LastPeriod, int MostStarts);
