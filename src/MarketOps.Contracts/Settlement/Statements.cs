namespace MarketOps.Contracts;

/// <summary>A settled day's statements as they stand, by account. Over all accounts they sum to zero.</summary>
public sealed record LedgerQuery : AsOfQuery<LedgerRow>
{
    public required DateOnly Day { get; init; }

    /// <summary>For a range of days.</summary>
    public DateOnly? LastDay { get; init; }

    /// <summary>A participant's id, or one of the market's own accounts, which begin with <c>market:</c>.</summary>
    public string? Account { get; init; }

    public string? LineItem { get; init; }
}

/// <summary>One line of a statement, in dollars. A positive amount is paid by the account.</summary>
public sealed record LedgerRow(DateOnly OperatingDay, string Account, string LineItem, decimal Amount);

public enum StatementStatus
{
    Preliminary,
    Final,
}

/// <summary>Every statement that was issued, by day, version and account. An issued one never changes.</summary>
public sealed record StatementsQuery : AsOfQuery<StatementRow>
{
    public required DateOnly Day { get; init; }

    /// <summary>For a range of days.</summary>
    public DateOnly? LastDay { get; init; }

    public string? Account { get; init; }

    public int? Version { get; init; }

    public string? LineItem { get; init; }
}

/// <param name="Amount">The line's whole amount in this version. A positive amount is paid by the account.</param>
/// <param name="Adjustment">How far that is from the version before; zero in the first.</param>
public sealed record StatementRow(
    DateOnly OperatingDay, int Version, StatementStatus Status, DateTimeOffset IssuedAt, string Account, string LineItem, decimal Amount, decimal Adjustment);

/// <summary>A statement's lines by part, resource and node.</summary>
public sealed record AmountsQuery : Query<AmountRow>
{
    public required DateOnly Day { get; init; }

    /// <summary>For a range of days.</summary>
    public DateOnly? LastDay { get; init; }

    public string? Account { get; init; }

    /// <summary>Each day's latest when left out.</summary>
    public int? Version { get; init; }

    public string? LineItem { get; init; }

    /// <summary>One credit or charge of a line, such as <c>congestion</c>.</summary>
    public string? Part { get; init; }

    public string? Resource { get; init; }

    public long? PnodeId { get; init; }
}

/// <param name="Part">Which credit or charge of the line, such as <c>makeWholeCredit</c>.</param>
public sealed record AmountRow(DateOnly OperatingDay, int Version, string Account, string LineItem, string Part, string? Resource, long? PnodeId, decimal Amount);

/// <summary>Public: each settlement of a day, and each that was withheld.</summary>
public sealed record SettlementsQuery : Query<SettlementRow>
{
    public required DateOnly Day { get; init; }

    /// <summary>For a range of days.</summary>
    public DateOnly? LastDay { get; init; }

    public int? Version { get; init; }
}

/// <param name="Version">Null if it was withheld.</param>
/// <param name="Reasons">Why it was made.</param>
/// <param name="RulesCorrected">Whether it used corrected rules in place of the rulebook's.</param>
/// <param name="WithheldBecause">Why no statement was issued. A participant is told only that none was.</param>
public sealed record SettlementRow(
    DateOnly OperatingDay, int? Version, StatementStatus Status, DateTimeOffset At, IReadOnlyList<string> Reasons, int RulebookVersion, bool RulesCorrected, string? WithheldBecause);

/// <summary>Operator, auditor and settlement: the double-entry journal. A later version adds entries for its adjustments only.</summary>
public sealed record JournalQuery : Query<JournalRow>
{
    public required DateOnly Day { get; init; }

    /// <summary>For a range of days.</summary>
    public DateOnly? LastDay { get; init; }

    /// <summary>Only the entries that debit or credit it.</summary>
    public string? Account { get; init; }

    public int? Version { get; init; }

    public string? LineItem { get; init; }
}

/// <param name="Debit">Who pays: an account, or a pool, which begins with <c>pool:</c> and ends each version at zero.</param>
/// <param name="Amount">Always positive.</param>
public sealed record JournalRow(DateOnly OperatingDay, int Version, string Debit, string Credit, string LineItem, decimal Amount);

/// <summary>Settlement: settles a day again now, from all that is known, as a new version.</summary>
public sealed record ResettleDay : ICommand
{
    public required DateOnly OperatingDay { get; init; }

    /// <summary>Every participant sees it.</summary>
    public required string Reason { get; init; }

    /// <summary>The whole rulebook as it should have been, for this settlement and the day's later ones. Only its values for settlement have any effect.</summary>
    public MarketRules? Rules { get; init; }
}

public sealed partial record MarketRules
{
    /// <summary>Whether deviations settle by the hour, at its mean MW and price, and not each five minutes.</summary>
    public bool HourlyBalancing { get; init; }

    /// <summary>For how many days after an operating day its meter readings may still be sent. A late one resettles the day.</summary>
    public int LateMeterDays { get; init; } = 60;

    /// <summary>How long after a late change a day is settled again, so that changes that come together make one version.</summary>
    public int ResettlementDelayMinutes { get; init; } = 60;

    /// <summary>A resource's reading is flagged if it is further from its telemetry than this percentage of its capacity, and than the MW.</summary>
    public decimal MeterTolerancePercent { get; init; } = 25;

    public decimal MeterToleranceMw { get; init; } = 5;
}

public static partial class FaultCodes
{
    /// <summary>A warning, not a refusal: the day's meters have closed, so it will be settled again, as a new version.</summary>
    public const string Resettles = "resettles";
}
