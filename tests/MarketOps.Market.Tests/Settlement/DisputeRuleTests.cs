using MarketOps.Market.Platform;
using MarketOps.Market.Settlement;

namespace MarketOps.Market.Tests.Settlement;

public sealed class DisputeRuleTests
{
    private const string Energy = LineItems.BalancingEnergy;

    private static readonly OpenDispute Opening = new() { OperatingDay = Day, Dispute = "d", Version = 1, LineItem = Energy, ClaimedAmount = 60, Reason = "Our meter read less." };
    private static readonly AnswerDispute Upholding = new() { OperatingDay = Day, Participant = "lse", Dispute = "d", Uphold = true, Answer = "It did.", ResolvedInVersion = 2 };
    private static readonly Disputes Opened = Disputes.Empty.Evolve(Open(Opening, Statement(1)).Events[0].Event);

    [Fact]
    public void TheWindowRunsFromTheStatementsIssue()
    {
        Assert.Empty(Open(Opening, Statement(1), now: Settled.AddDays(30).AddSeconds(-1)).Faults);
        AssertOnly(Open(Opening, Statement(1), now: Settled.AddDays(30)), FaultCodes.GateClosed, "version");
    }

    [Fact]
    public void ALineIsDisputedOnceInTheVersionThatMadeIt()
    {
        Assert.Empty(Open(Opening with { Dispute = "e", Version = 2 }, Statement(2, -10), Opened).Faults);
        Assert.Empty(Open(Opening with { Dispute = "e", LineItem = LineItems.Regulation }, Statement(1), Opened).Faults);
        AssertOnly(Open(Opening with { Version = 2 }, Statement(2)), FaultCodes.WrongState, "version");
        AssertOnly(Open(Opening with { Dispute = "e" }, Statement(1), Opened), FaultCodes.Duplicate, "lineItem");
        AssertOnly(Open(Opening with { LineItem = LineItems.Regulation }, Statement(1), Opened), FaultCodes.Duplicate, "dispute");
        AssertOnly(Open(Opening, statement: null), FaultCodes.NotFound, "version");
        AssertOnly(Open(Opening with { LineItem = "Energy" }, Statement(1)), FaultCodes.NotFound, "lineItem");
        AssertOnly(Open(Opening with { ClaimedAmount = 100 }, Statement(1)), FaultCodes.OutOfRange, "claimedAmount");
        AssertOnly(Open(Opening with { Reason = " " }, Statement(1)), FaultCodes.MissingField, "reason");
    }

    [Fact]
    public void OnlyALaterVersionThatMovedTheLineAsClaimedUpholdsIt()
    {
        Assert.Equal(-10, Opened.Evolve(Answer(Upholding, Statement(2, -10)).Events[0].Event).ById["d"].Adjustment);
        AssertOnly(Answer(Upholding, Statement(2)), FaultCodes.WrongState, "resolvedInVersion");
        AssertOnly(Answer(Upholding, Statement(2, 10)), FaultCodes.WrongState, "resolvedInVersion");
        AssertOnly(Answer(Upholding with { ResolvedInVersion = 1 }, Statement(1)), FaultCodes.NotFound, "resolvedInVersion");
        AssertOnly(Answer(Upholding with { ResolvedInVersion = null }, null), FaultCodes.MissingField, "resolvedInVersion");
        AssertOnly(Answer(Upholding with { Dispute = "e" }, Statement(2, -10)), FaultCodes.NotFound, "dispute");
    }

    [Fact]
    public void ADenialHasNoAdjustmentAndStands()
    {
        var denied = Opened.Evolve(Answer(Upholding with { Uphold = false, ResolvedInVersion = null }, null).Events[0].Event);

        Assert.Equal(DisputeStatus.Denied, denied.ById["d"].Status);
        AssertOnly(Answer(Upholding with { Uphold = false }, Statement(2, -10)), FaultCodes.WrongState, "resolvedInVersion");
        AssertOnly(DisputeRules.Decide(Upholding, denied, Statement(2, -10), Settled), FaultCodes.WrongState, "dispute");
    }

    private static StatementView Statement(int version, decimal adjustment = 0) =>
        new("", Settled, new(Day, version, StatementStatus.Preliminary, "lse", [new(Energy, 100 + adjustment, adjustment)], [], version, ""));

    private static Decision Open(OpenDispute command, StatementView? statement, Disputes? disputes = null, DateTimeOffset? now = null) =>
        DisputeRules.Decide(command, "lse", disputes ?? Disputes.Empty, statement, Lossless, now ?? Settled);

    private static Decision Answer(AnswerDispute command, StatementView? resolving) => DisputeRules.Decide(command, Opened, resolving, Settled);

    private static void AssertOnly(Decision decision, string code, string field) => Assert.Equal([(code, field)], decision.Faults.Select(fault => (fault.Code, fault.Field)));
}
