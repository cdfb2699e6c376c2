using System.Diagnostics;
using System.Text;

namespace MarketOps.Market.Platform;

/// <summary>The one way in for commands, whatever the transport. Each gets one answer, stored with the events that it caused.</summary>
internal sealed class CommandDesk(Catalog catalog, Journal journal)
{
    private const int LongestCommandId = 128;
    private const int RefusedBodyKept = 16_384;

    public async Task<Reply> SendAsync(Actor actor, string commandId, string name, ReadOnlyMemory<byte> body, CancellationToken cancellation)
    {
        var started = Stopwatch.GetTimestamp();
        var faults = new Faults();
        var kind = Admit(actor, name, faults);
        using var activity = Instrumentation.Traces.StartActivity($"command {kind?.Name ?? "refused"}");
        var (command, digest) = MessageDecoder.Decode(name, body, kind?.Type, faults);
        var idIsValid = faults.Require(
            commandId.Length is > 0 and <= LongestCommandId && commandId.All(c => c is > ' ' and <= '~'),
            FaultCodes.BadCommandId, "", $"A command needs an id of 1 to {LongestCommandId} printable ASCII characters, without spaces.", value: commandId);
        commandId = Text.Storable(commandId, LongestCommandId);
        name = Text.Storable(name, LongestCommandId);

        // No valid id has a space, so a refusal for want of one cannot use up a real id.
        var stream = Receipts.Stream(actor, idIsValid ? commandId : $"no id/{digest}/{commandId}");
        var reply = await journal.TransactAsync(
            async transaction =>
            {
                await transaction.LockAsync(actor.ToString());
                var receipts = await transaction.History.ReadAsync(stream);
                if (receipts.Replies.TryGetValue(digest, out var first))
                    return first;

                var decision =
                    !receipts.Replies.IsEmpty ? Decision.Refuse([new(FaultCodes.CommandIdReused, "", "This id was used for another command.", Value: commandId)])
                    : faults.Any ? Decision.Refuse(faults.All)
                    : await kind!.Handle((ICommand)command!, new CommandScope(actor, transaction));
                object receipt = decision.Faults.Count == 0
                    ? new CommandAccepted(commandId, name, digest, transaction.Now)
                    : new CommandRefused(commandId, name, digest, transaction.Now, decision.Faults, Excerpt(body.Span));
                transaction.Append([.. decision.Events, stream.Append(receipt)], actor.ToString(), cause: commandId);
                if (decision is { Faults.Count: 0, Saga: { } saga })
                    transaction.Start(saga);
                return receipts.Evolve(receipt).Replies[digest];
            },
            cancellation);
        Instrumentation.CommandSeconds.Record(Stopwatch.GetElapsedTime(started).TotalSeconds, new("command", kind?.Name), new("accepted", reply.Accepted));
        return reply;
    }

    private CommandKind? Admit(Actor actor, string name, Faults faults)
    {
        if (!catalog.Commands.TryGetValue(name, out var kind))
            faults.Add(FaultCodes.UnknownCommand, "", "There is no such command.", value: name);
        return kind is not null && actor.MustBe(kind.Roles, faults) ? kind : null;
    }

    private static string Excerpt(ReadOnlySpan<byte> body) =>
        Text.Storable(Encoding.UTF8.GetString(body[..Math.Min(body.Length, RefusedBodyKept + 1)]), RefusedBodyKept);
}
