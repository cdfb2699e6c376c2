namespace MarketOps.Contracts;

/// <summary>The market's signed checkpoints, oldest first. Whoever keeps one can show later that the history up to it has been changed.</summary>
public sealed record CheckpointsQuery : Query<Checkpoint>
{
    /// <summary>The number of the first seal wanted.</summary>
    public long? FromSeal { get; init; }
}

/// <summary>The market's signature on a seal, and through it on every earlier seal and event.</summary>
/// <param name="Seal">The seal's number, from 1.</param>
/// <param name="LastSequence">The last event that it covers.</param>
/// <param name="SignedAt">By the real clock, even in a simulation.</param>
/// <param name="Hash">The seal's SHA-256, in hex.</param>
/// <param name="KeyId">The first 16 hex digits of the public key's SHA-256.</param>
/// <param name="Signature">ECDSA on P-256, as DER in Base64.</param>
public sealed record Checkpoint(long Seal, long LastSequence, DateTimeOffset SignedAt, string Hash, string KeyId, string Signature);

/// <summary>The events that a command stored, each with proof that it is in a checkpoint. <c>marketops audit check-proof</c> checks the saved answer.</summary>
public sealed record InclusionProofsQuery : Query<InclusionProofRow>
{
    public required string CommandId { get; init; }

    /// <summary>Who sent the command; by default, whoever asks.</summary>
    public string? Participant { get; init; }
}

/// <summary>An event with all that its seal covers.</summary>
/// <param name="Content">Its JSON, exactly as it was sealed.</param>
/// <param name="Proof">Null until it is sealed, which takes up to a minute.</param>
public sealed record InclusionProofRow(
    long Sequence, string Stream, long Version, string Type, DateTimeOffset At, string Actor, string Cause, string Content, InclusionProof? Proof);

/// <summary>The way from an event to a checkpoint. The other events' hashes are salted, so nothing can be guessed from them.</summary>
/// <param name="Index">The event's place in its seal, from 0.</param>
/// <param name="Salt">The event's own salt, in hex.</param>
/// <param name="Path">The hashes beside it in the Merkle tree, from the leaf up, in hex.</param>
public sealed record InclusionProof(int Index, string Salt, IReadOnlyList<string> Path, SealHeader Seal, Checkpoint Checkpoint);

/// <summary>A link in the chain of seals. It closes a range of sequence numbers, gaps and all.</summary>
/// <param name="Events">How many events the range holds.</param>
/// <param name="Previous">The hash of the seal before; all zeros in the first.</param>
/// <param name="Root">The root of the Merkle tree of its events.</param>
/// <param name="Tally">The salted hash of its counts of events by day.</param>
public sealed record SealHeader(long Number, long FirstSequence, long LastSequence, int Events, string Previous, string Root, string Tally);
