using MarketOps.Client;
using MarketOps.Contracts;

namespace MarketOps.Sandbox.Actors;

/// <summary>The actors' way to the market.</summary>
internal sealed class Desk(ISimulatedMarket market, CancellationToken cancellationToken)
{
    public Caller Operator => new("the operator", market.Operator, cancellationToken);

    public Caller Participant(string id) => new(id, market.Participant(id), cancellationToken);

    /// <summary>Each owner sends its commands as one batch.</summary>
    public async Task SendByOwnerAsync(string commandId, IEnumerable<(string Owner, ICommand Command)> commands)
    {
        foreach (var owner in commands.GroupBy(sent => sent.Owner, sent => sent.Command))
            await Participant(owner.Key).SendAsync(commandId, new Batch { Commands = [.. owner] });
    }
}

/// <summary>A connection on which a refusal ends the simulation.</summary>
internal sealed class Caller(string name, IMarketClient client, CancellationToken cancellationToken)
{
    private const int MostFaultsShown = 5;

    public async Task SendAsync(string commandId, ICommand command)
    {
        var reply = await client.SendAsync(commandId, command, cancellationToken);
        if (!reply.Accepted)
            throw Refusal($"the command {commandId}", reply.Faults);
    }

    public async Task<List<TRow>> AskAsync<TRow>(Query<TRow> query)
    {
        try
        {
            return await client.QueryAllAsync(query, cancellationToken).ToListAsync(cancellationToken);
        }
        catch (QueryRefusedException refused)
        {
            throw Refusal($"the query {MarketJson.NameOf(query.GetType())}", refused.Faults);
        }
    }

    private SimulationException Refusal(string what, IEnumerable<Fault> faults) => new(
        $"The market refused {what} from {name}: "
        + string.Join(" ", faults.Take(MostFaultsShown).Select(fault => $"[{fault.Code}] {fault.Field} {fault.Value}: {fault.Message}")));
}
