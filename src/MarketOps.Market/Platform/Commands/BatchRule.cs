namespace MarketOps.Market.Platform;

/// <summary>Stands in a batch for an entry that could not be decoded, so that the others are still checked.</summary>
internal sealed record UnreadableCommand(IReadOnlyList<Fault> Faults) : ICommand;

/// <summary>Decides a batch's commands by their own rules, each as if those before it had been stored.</summary>
internal static class BatchRule
{
    public static async Task<Decision> HandleAsync(Batch batch, CommandScope scope, Catalog catalog)
    {
        var faults = new Faults();
        List<PendingEvent> events = [];
        List<DeadlineSaga> sagas = [];

        // Commands of a kind often need the same, as bids do. Where they do not, the next run finds the rest.
        var commands = scope.Transaction.IsRehearsal ? batch.Commands.DistinctBy(command => command.GetType()) : batch.Commands;
        foreach (var (i, command) in commands.Index())
        {
            var decision = await DecideAsync(command, scope, catalog);
            if (decision.Faults.Count + decision.Warnings.Count > 0)
                faults.Include(decision, $"commands[{i}]");
            scope.History.Suppose(decision.Events);
            events.AddRange(decision.Events);
            sagas.AddRange(decision.Sagas);
        }

        return faults.OrElse(() => events) with { Sagas = sagas };
    }

    private static Task<Decision> DecideAsync(ICommand command, CommandScope scope, Catalog catalog)
    {
        if (command is UnreadableCommand unreadable)
            return Task.FromResult(Decision.Refuse(unreadable.Faults));
        var kind = catalog.KindOf(command);
        var faults = new Faults();
        return scope.Actor.MustBe(kind.Roles, faults) ? kind.Handle(command, scope) : Task.FromResult(Decision.Refuse(faults.All));
    }
}
