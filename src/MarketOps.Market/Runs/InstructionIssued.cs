namespace MarketOps.Market.Runs;

/// <summary>What one resource is to do in one interval. It is also the state from which the next run starts.</summary>
/// <param name="State">Whether it is on for the market. A unit on its way up or down is online, but not on.</param>
[StoredAs("instruction_issued_v1")]
internal sealed record InstructionIssued(
    DateOnly Day, DateTimeOffset Start, string Participant, string Resource, UnitState State, decimal BasePointMw, decimal ReserveMw)
{
    public static StreamId<Latest<InstructionIssued>> Stream(DateOnly day, string resource) => new($"instructions/{day.Iso()}/{resource}");
}
