using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Settlement;

internal static class DisputeRules
{
    public static async Task<Decision> HandleAsync(OpenDispute command, CommandScope scope)
    {
        var (day, participant) = (command.OperatingDay, scope.Actor.Name);
        var disputes = await scope.Transaction.ReadLockedAsync(Disputes.Stream(day, participant));
        var rules = (await scope.History.ReadAsync(Rulebooks.Stream)).Day(day).Rules;
        return Decide(command, participant, disputes, await scope.History.ViewAsync<StatementView>(StatementView.IdOf(day, command.Version, participant)), rules, scope.Now);
    }

    public static Decision Decide(OpenDispute command, string participant, Disputes disputes, StatementView? statement, MarketRules rules, DateTimeOffset now)
    {
        var faults = new Faults();
        faults.Id("dispute", command.Dispute);
        faults.Require(!disputes.ById.ContainsKey(command.Dispute), FaultCodes.Duplicate, "dispute", "You have a dispute of the day with this id.", value: command.Dispute);
        RequireWords(command.Reason, "reason", faults);
        var isLineItem = faults.Require(
            Pools.ByLineItem.ContainsKey(command.LineItem), FaultCodes.NotFound, "lineItem", "There is no such line item.", string.Join(", ", Pools.ByLineItem.Keys), command.LineItem);
        faults.Require(statement is not null, FaultCodes.NotFound, "version", "You have no such statement for the day.", value: command.Version);
        if (statement is null || !isLineItem)
            return Decision.Refuse(faults.All);

        var (line, deadline) = (LineOf(statement, command.LineItem), statement.IssuedAt.AddDays(rules.DisputeDays));
        faults.Require(now < deadline, FaultCodes.GateClosed, "version", "The time to dispute this statement is over.", deadline, now);

        // Otherwise each resettlement would open every line again.
        faults.Require(command.Version == 1 || line.Adjustment != 0, FaultCodes.WrongState, "version", "It did not adjust the line. Dispute the version that did.", value: command.Version);
        var earlier = disputes.ById.Values.FirstOrDefault(other => (other.Version, other.LineItem) == (command.Version, command.LineItem));
        faults.Require(earlier is null, FaultCodes.Duplicate, "lineItem", $"You have disputed it in this version already, as {earlier?.Dispute}.", value: command.LineItem);
        faults.Require(command.ClaimedAmount != line.Amount, FaultCodes.OutOfRange, "claimedAmount", "It is what the statement says.", line.Amount, command.ClaimedAmount);
        return faults.OrElse(Disputes.Stream(command.OperatingDay, participant), new DisputeOpened(
            new(command.OperatingDay, participant, command.Dispute, command.Version, command.LineItem, line.Amount, command.ClaimedAmount, command.Reason, now)));
    }

    public static async Task<Decision> HandleAsync(AnswerDispute command, CommandScope scope) => Decide(
        command,
        await scope.Transaction.ReadLockedAsync(Disputes.Stream(command.OperatingDay, command.Participant)),
        command.ResolvedInVersion is { } version ? await scope.History.ViewAsync<StatementView>(StatementView.IdOf(command.OperatingDay, version, command.Participant)) : null,
        scope.Now);

    /// <param name="resolving">The participant's statement in the version that the command names.</param>
    public static Decision Decide(AnswerDispute command, Disputes disputes, StatementView? resolving, DateTimeOffset now)
    {
        const string Field = "resolvedInVersion";
        var (faults, version) = (new Faults(), command.ResolvedInVersion);
        RequireWords(command.Answer, "answer", faults);
        if (!disputes.ById.TryGetValue(command.Dispute, out var dispute))
        {
            faults.Add(FaultCodes.NotFound, "dispute", "The participant has no such dispute of the day.", value: command.Dispute);
            return Decision.Refuse(faults.All);
        }

        var adjustment = resolving is null ? (decimal?)null : LineOf(resolving, dispute.LineItem).Adjustment;
        faults.Require(dispute.Status == DisputeStatus.Open, FaultCodes.WrongState, "dispute", "It has been answered.", value: dispute.Status);
        if (!command.Uphold)
            faults.Require(version is null, FaultCodes.WrongState, Field, "A dispute that is denied has no adjustment.", value: version);
        else if (version is null)
            faults.Add(FaultCodes.MissingField, Field, "Correct the day first, and name the version that adjusted the line.");
        else if (adjustment is null || version <= dispute.Version)
            faults.Add(FaultCodes.NotFound, Field, "The participant has no such statement after the disputed one.", dispute.Version, version);
        else if (Math.Sign(adjustment.Value) != Math.Sign(dispute.ClaimedAmount - dispute.Amount))
            faults.Add(FaultCodes.WrongState, Field, $"Its adjustment of the line, {Text.Of(adjustment)}, is not towards what was claimed.", value: version);

        var status = command.Uphold ? DisputeStatus.Upheld : DisputeStatus.Denied;
        return faults.OrElse(
            Disputes.Stream(command.OperatingDay, command.Participant),
            new DisputeAnswered(dispute with { Status = status, Answer = command.Answer, AnsweredAt = now, ResolvedInVersion = version, Adjustment = adjustment }));
    }

    private static StatementLine LineOf(StatementView statement, string lineItem) => Array.Find(statement.Issued.Lines, line => line.LineItem == lineItem) ?? new(lineItem, 0, 0);

    private static void RequireWords(string text, string field, Faults faults) => faults.Require(!string.IsNullOrWhiteSpace(text), FaultCodes.MissingField, field, "It cannot be blank.");
}
