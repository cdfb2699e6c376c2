namespace MarketOps.Market.Audit;

/// <summary>Follows seals in order, from a database or a bundle: each must be signed, follow the one before, and be the one that the auditor holds.</summary>
internal sealed class ChainLinks(Trust trust)
{
    /// <summary>A history that has been changed wholesale would otherwise give one for each event.</summary>
    private const int MostFindings = 100;

    private readonly ILookup<long, Checkpoint> _held = trust.Checkpoints.Distinct().ToLookup(checkpoint => checkpoint.Seal);
    private readonly HashSet<string> _said = [];
    private string _hash = Seal.NoHash;

    public List<Finding> Findings { get; } = [];

    public long Seals { get; private set; }

    /// <summary>The last seal's number.</summary>
    public long Number { get; private set; }

    public long LastSequence { get; private set; }

    /// <summary>How many of the auditor's checkpoints have been found true.</summary>
    public long Matched { get; private set; }

    public void Fault(long? sequence, string message)
    {
        if (Findings.Count <= MostFindings)
            Findings.Add(new(AuditCheck.Chain, sequence, Findings.Count < MostFindings ? message : $"The chain has more faults than these {MostFindings}."));
    }

    public void Follow(Seal seal)
    {
        var (header, name) = (seal.Header, Seal.NameOf(seal.Header));
        if (header.Number != Number + 1)
            Fault(LastSequence + 1, $"Seal {Number + 1}, from event {LastSequence + 1}, is missing: seal {header.Number} is in its place.");
        else if (header.Previous != _hash || header.FirstSequence != LastSequence + 1)
            Fault(header.FirstSequence, $"{name} does not follow the seal before it.");
        if (Tally.HashOf(seal.Counts, seal.Salt) != header.Tally)
            Fault(header.FirstSequence, $"{name} has had its counts changed.");

        var doubt = trust.Keys.DoubtOf(seal.Checkpoint);
        if (!Seal.IsOf(seal.Checkpoint, header))
            FirstOfItsKind("changed", header.FirstSequence, $"{name} has been changed since it was signed.");
        else if (doubt is not null)
            FirstOfItsKind(doubt, header.FirstSequence, $"{name} {doubt}.");

        foreach (var held in _held[header.Number].Where(held => held == seal.Checkpoint ? doubt is null : IsSigned(held)))
        {
            if (Seal.IsOf(held, header))
                Matched++;
            else
                FirstOfItsKind("rewritten", header.FirstSequence, $"{name} is not the seal of the checkpoint held from {held.SignedAt.Iso()}: the chain has been rewritten here or earlier.");
        }

        (Seals, Number, LastSequence, _hash) = (Seals + 1, header.Number, header.LastSequence, Seal.HashOf(header));
    }

    /// <summary>The newest true checkpoint that the auditor holds for a seal after those followed.</summary>
    public Checkpoint? HeldBeyond() => trust.Checkpoints.Where(held => held.Seal > Number).OrderByDescending(held => held.Seal).FirstOrDefault(IsSigned);

    private bool IsSigned(Checkpoint held)
    {
        if (trust.Keys.DoubtOf(held) is not { } doubt)
            return true;
        FirstOfItsKind($"held {doubt}", null, $"The checkpoint held for seal {held.Seal} {doubt}.");
        return false;
    }

    // A wrong key or a rewritten link spoils every seal after it.
    private void FirstOfItsKind(string kind, long? sequence, string message)
    {
        if (Findings.Count <= MostFindings && _said.Add(kind))
            Fault(sequence, message);
    }
}
