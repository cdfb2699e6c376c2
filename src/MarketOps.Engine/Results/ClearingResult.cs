namespace MarketOps.Engine;

/// <summary>A schedule that has passed the checker, with its prices at that commitment and its proof.</summary>
internal sealed record ClearingResult
{
    /// <summary>Offered cost, less the value of cleared bids, plus penalties, in dollars.</summary>
    public required double Objective { get; init; }

    /// <summary>No schedule costs less than this.</summary>
    public required double Bound { get; init; }

    public required UnitSchedule[] Units { get; init; }

    public ReservoirSchedule[] Reservoirs { get; init; } = [];

    /// <summary>The cleared MW of each bid.</summary>
    public required double[] BidMw { get; init; }

    public required PeriodResult[] Periods { get; init; }
}

/// <param name="ReserveMw">By product and then period.</param>
internal sealed record UnitSchedule(bool[] On, double[] Mw, double[][] ReserveMw)
{
    /// <summary>Part of the proof: without them the checker cannot tell why a ramping unit runs against its price.</summary>
    public BindingRamp[] BindingRamps { get; init; } = [];

    /// <summary>For a relaxed unit, the share of it that is on in each period; it counts as on where that is above zero.</summary>
    public double[]? OnShare { get; init; }
}

/// <param name="Mwh">What it holds at the end of each period.</param>
/// <param name="WaterValue">Dollars saved per MWh more in store, by period. Part of the proof: it is why storage runs against its offer.</param>
internal sealed record ReservoirSchedule(double[] Mwh, double[] WaterValue);

/// <summary>A ramp limit with a price, into a period from the one before.</summary>
/// <param name="ShadowPrice">Dollars saved per MW more of movement; never negative.</param>
internal readonly record struct BindingRamp(int Period, bool Up, double ShadowPrice);

/// <summary>One period's prices in $/MWh and flows in MW.</summary>
internal sealed record PeriodResult
{
    /// <summary>By bus: the price at the load-weighted reference of its island.</summary>
    public required double[] EnergyPrice { get; init; }

    public required double[] CongestionPrice { get; init; }

    public required double[] LossPrice { get; init; }

    /// <summary>By branch, before any contingency.</summary>
    public required double[] FlowMw { get; init; }

    public required double[] DcLineMw { get; init; }

    public required BindingLimit[] BindingLimits { get; init; }

    /// <summary>By requirement. A MW of reserve earns the sum over the requirements that it counts toward.</summary>
    public required double[] ReservePrice { get; init; }

    public required double[] ReserveShortMw { get; init; }

    public required double LossMw { get; init; }

    public required double UnservedMw { get; init; }

    /// <summary>Each island's unserved MW, spread over its own buses by their load, as the flows have it; empty when all is served.</summary>
    public double[] UnservedMwByBus { get; init; } = [];

    public required double SurplusMw { get; init; }

    /// <summary>How many contingencies were left out because they would split the network.</summary>
    public int SplittingContingencies { get; init; }

    public double Lmp(int bus) => EnergyPrice[bus] + CongestionPrice[bus] + LossPrice[bus];
}

/// <summary>A limit with a price or an overload.</summary>
/// <param name="Branch">A branch or, past the last branch, an interface.</param>
/// <param name="Contingency">The contingency after which it binds; null for the intact network.</param>
/// <param name="FlowMw">Signed, from the branch's from-bus, after the contingency.</param>
/// <param name="ShadowPrice">Never negative.</param>
internal readonly record struct BindingLimit(int Branch, int? Contingency, double FlowMw, double LimitMw, double ShadowPrice)
{
    public string NameIn(Grid grid) => grid.NameOf(Branch);
}
