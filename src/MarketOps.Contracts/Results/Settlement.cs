namespace MarketOps.Contracts;

/// <summary>The MW that settled on a settled day, by participant, then node, then period.</summary>
public sealed record PositionsQuery : Query<PositionRow>
{
    public required DateOnly Day { get; init; }

    public required MarketKind Market { get; init; }

    public string? Participant { get; init; }
}

/// <summary>A net injection; a withdrawal is negative. It is estimated where a meter reading was missing.</summary>
public sealed record PositionRow(DateTimeOffset Start, string Participant, long PnodeId, decimal Mw, bool Estimated);

/// <summary>A settled day's statements, by account. Over all accounts they sum to zero.</summary>
public sealed record LedgerQuery : Query<LedgerRow>
{
    public required DateOnly Day { get; init; }

    /// <summary>A participant's id, or one of the market's own accounts, which begin with <c>market:</c>.</summary>
    public string? Account { get; init; }
}

/// <summary>One line of a statement, in dollars. A positive amount is paid by the account.</summary>
public sealed record LedgerRow(DateOnly OperatingDay, string Account, string LineItem, decimal Amount);
