namespace MarketOps.Engine.Estimation;

/// <summary>A value in MW, and the standard deviation of its error, which is above zero.</summary>
/// <param name="IsPseudo">Whether it is an assumption that stands in for a meter.</param>
internal readonly record struct Measurement(double Mw, double SigmaMw, bool IsPseudo = false);

/// <summary>A zone's load, and the shares in which its buses are assumed to draw it.</summary>
internal sealed record ZoneLoad(Measurement Total, BusShare[] Buses);

/// <param name="Share">The shares of a zone sum to one.</param>
/// <param name="SigmaMw">How far the bus's load may be from its share.</param>
internal readonly record struct BusShare(int Bus, double Share, double SigmaMw, Measurement? Reading = null);

/// <summary>All that is known of a grid at one instant. Every injection has a measurement, real or pseudo, so the state is always observable.</summary>
internal sealed record EstimationProblem
{
    public required Grid Grid { get; init; }

    public int[] BranchesOut { get; init; } = [];

    public (int Bus, Measurement Output)[] Units { get; init; } = [];

    public ZoneLoad[] Zones { get; init; } = [];

    /// <summary>One for each DC line of the grid.</summary>
    public Measurement[] DcFlows { get; init; } = [];

    /// <summary>Of branches in service, from their from-bus.</summary>
    public (int Branch, Measurement Flow)[] Flows { get; init; } = [];

    /// <summary>A measurement is bad when its residual is more than this many of the residual's own standard deviations.</summary>
    public double BadResidual { get; init; } = 4;

    /// <summary>With more bad measurements than this, the model is in doubt and there is no estimate.</summary>
    public int MostDropped { get; init; } = 100;
}

/// <param name="DroppedAt">The normalised residual for which its measurement was dropped; null if it was kept.</param>
internal readonly record struct Estimated(double Mw, double? DroppedAt);

/// <summary>The state that fits the measurements best, in the order of the problem's lists.</summary>
/// <param name="BusLoads">By zone, and then as its buses are listed.</param>
internal sealed record StateEstimate(Estimated[] Units, Estimated[] Zones, Estimated[][] BusLoads, Estimated[] DcFlows, Estimated[] Flows);
