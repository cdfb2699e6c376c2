namespace MarketOps.Market.Runs;

/// <summary>What one resource is to do in one interval. It is also the state from which the next run starts.</summary>
/// <param name="State">Whether it is on for the market. A unit on its way up or down is online, but not on.</param>
[StoredAs("instruction_issued_v1")]
internal sealed record InstructionIssued(
    DateOnly Day, DateTimeOffset Start, string Participant, string Resource, UnitState State, InstructionBasis Basis, decimal BasePointMw, decimal ReserveMw, decimal RegulationMw)
{
    /// <summary>The output from which the run ramped it, where that was known.</summary>
    public decimal? InitialMw { get; init; }

    /// <summary>Its offered limits, within its outages, the weather and any stability limit.</summary>
    public decimal MinMw { get; init; }

    public decimal MaxMw { get; init; }

    public static StreamId<Latest<InstructionIssued>> Stream(DateOnly day, string resource) => new($"instructions/{day.Iso()}/{resource}");

    public InstructionRow ToRow() => new(Start, Participant, Resource, State.On || BasePointMw > 0, BasePointMw, ReserveMw, RegulationMw, Basis);
}
