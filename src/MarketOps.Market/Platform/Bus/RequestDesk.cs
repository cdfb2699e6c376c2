using MarketOps.Client;
using Microsoft.Extensions.Logging;

namespace MarketOps.Market.Platform;

/// <summary>Answers what comes over the bus, through the same desks as HTTP.</summary>
internal sealed partial class RequestDesk(Catalog catalog, Journal journal, CommandDesk commands, QueryDesk queries, ILogger<RequestDesk> log)
{
    /// <param name="owner">Whose exchange the request came through.</param>
    /// <returns>A reply, a page or a problem.</returns>
    public async Task<object> AnswerAsync(Actor owner, BusRequest request, CancellationToken stopping)
    {
        try
        {
            if (!await IsFromAsync(owner, request.User, stopping))
                return new Problem([new(FaultCodes.Unauthenticated, "", "Set the property user_id to the id of a valid credential of yours.")]);
            if (request.Type.StartsWith(BusNames.QueryPrefix, StringComparison.Ordinal))
                return await AskAsync(owner, request, stopping);

            // A sender who meant a dry run and misspelt it must not trade.
            return bool.TryParse(request.DryRun ?? bool.FalseString, out var dryRun)
                ? await commands.SendAsync(owner, request.Id, request.Type, request.Body, stopping, dryRun)
                : new Reply(request.Id, false, journal.Now, [new(FaultCodes.WrongType, "", $"The header {BusNames.DryRunHeader} must be true or false.", Value: Text.Of(request.DryRun))]);
        }
        catch (QueryRefusedException refusal)
        {
            return new Problem(refusal.Faults);
        }
        catch (Exception failure) when (!stopping.IsCancellationRequested)
        {
            // Left in the queue, a request that always fails would hold up all behind it.
            Failed(owner, failure);
            return new Problem([new(FaultCodes.Unavailable, "", "The market could not answer. Send the same message again, under the same id.")]);
        }
    }

    /// <summary>The credential is read for each message, so a revoked one is refused whatever the broker still allows.</summary>
    private async Task<bool> IsFromAsync(Actor owner, string? user, CancellationToken cancellation) =>
        user is not null && new Faults().Id("", user)
        && await journal.ReadAsync(history => history.ReadAsync(Credential.Stream(user)).AsTask(), cancellation) is { Issued: { } issued, Revoked: false }
        && new Actor(issued.Role, issued.Name) == owner;

    private async Task<object> AskAsync(Actor actor, BusRequest request, CancellationToken cancellation)
    {
        var name = request.Type[BusNames.QueryPrefix.Length..];
        if (catalog.Queries.Values.FirstOrDefault(known => known.Name == name) is not { } kind)
            return new Problem([new(FaultCodes.NotFound, "", "There is no such query.", Value: Text.Of(name))]);
        var faults = new Faults();
        var (query, _) = MessageDecoder.Decode(name, request.Body, kind.Type, faults);
        return query is null ? new Problem(faults.All) : await queries.AskAsync(actor, (Query)query, cancellation);
    }

    [LoggerMessage(LogLevel.Error, "A request from {Actor} failed")]
    private partial void Failed(Actor actor, Exception failure);
}
