using MarketOps.Contracts;

namespace MarketOps.Client;

/// <summary>A connection to a market, under one identity.</summary>
public interface IMarketClient
{
    /// <summary>Sends a command. It is safe to repeat under the same id: it takes effect once, and gets the same reply.</summary>
    /// <param name="commandId">Up to 128 printable ASCII characters, never used by this sender for another command.</param>
    Task<Reply> SendAsync(string commandId, ICommand command, CancellationToken cancellationToken = default);

    /// <summary>Gets the reply that a command would get now. Nothing changes, and the id is not used up.</summary>
    Task<Reply> DryRunAsync(string commandId, ICommand command, CancellationToken cancellationToken = default);

    /// <summary>Gets one page of a query's answer.</summary>
    /// <exception cref="QueryRefusedException">The query is not valid, or not this caller's to ask.</exception>
    Task<Page<TRow>> QueryAsync<TRow>(Query<TRow> query, CancellationToken cancellationToken = default);
}
