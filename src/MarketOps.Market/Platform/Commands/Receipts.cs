using System.Collections.Immutable;

namespace MarketOps.Market.Platform;

/// <param name="BodyDigest">Tells a repeat of the command from another command under the same id.</param>
[StoredAs("command_accepted_v1")]
internal sealed record CommandAccepted(string CommandId, string Command, string BodyDigest, DateTimeOffset At, IReadOnlyList<Fault>? Warnings = null);

/// <param name="Body">The start of what was sent, as text.</param>
[StoredAs("command_refused_v1")]
internal sealed record CommandRefused(string CommandId, string Command, string BodyDigest, DateTimeOffset At, IReadOnlyList<Fault> Faults, string Body);

/// <summary>The answers that were given under one sender's command id, by the digest of the body.</summary>
internal sealed record Receipts(ImmutableDictionary<string, Reply> Replies) : IStreamState<Receipts>
{
    public static Receipts Empty { get; } = new(ImmutableDictionary<string, Reply>.Empty);

    public static StreamId<Receipts> Stream(Actor actor, string commandId) => new($"command/{actor}/{commandId}");

    public Receipts Evolve(object @event) => @event switch
    {
        CommandAccepted e => new(Replies.Add(e.BodyDigest, new Reply(e.CommandId, true, e.At, []) { Warnings = e.Warnings ?? [] })),
        CommandRefused e => new(Replies.Add(e.BodyDigest, new Reply(e.CommandId, false, e.At, e.Faults))),
        _ => this,
    };
}
