namespace MarketOps.Market.Audit;

internal enum AuditCheck
{
    Chain,
    Runs,
    Submissions,
    Ledger,
    Projections,
}

/// <summary>A fault that an audit found.</summary>
/// <param name="Sequence">The event at fault, or the nearest one that can be named.</param>
internal sealed record Finding(AuditCheck Check, long? Sequence, string Message);
