namespace MarketOps.Contracts;

public enum InvoiceKind
{
    Preliminary,
    Final,
    Adjustment,
}

/// <summary>A month's invoices. Each bills what those before it did not, and an issued one never changes.</summary>
public sealed record InvoicesQuery : Query<InvoiceRow>
{
    /// <summary>Any day of it.</summary>
    public required DateOnly Month { get; init; }

    public string? Participant { get; init; }

    public int? Number { get; init; }
}

/// <param name="Month">Its first day.</param>
/// <param name="Number">Which of the month's billings it is from: 1 is the preliminary one, and 2 the final one.</param>
/// <param name="MonthTotal">The sum of the participant's statements for the month, as they stood. A positive amount is paid by the participant.</param>
/// <param name="BilledBefore">By the month's earlier invoices.</param>
/// <param name="AmountDue">The difference, which is the sum of its lines.</param>
public sealed record InvoiceRow(
    DateOnly Month, int Number, InvoiceKind Kind, DateTimeOffset IssuedAt, string Participant, decimal MonthTotal, decimal BilledBefore, decimal AmountDue);

/// <summary>The lines of a month's invoices.</summary>
public sealed record InvoiceLinesQuery : Query<InvoiceLineRow>
{
    /// <summary>Any day of it.</summary>
    public required DateOnly Month { get; init; }

    public string? Participant { get; init; }

    public int? Number { get; init; }

    public string? LineItem { get; init; }
}

/// <param name="Version">Of the day's statement.</param>
/// <param name="IsAdjustment">Whether the amount is what that version changed, and not the whole of a first version.</param>
public sealed record InvoiceLineRow(
    DateOnly Month, int Number, InvoiceKind Kind, string Participant, DateOnly OperatingDay, int Version, string LineItem, bool IsAdjustment, decimal Amount);

/// <summary>A participant's invoice has been issued. The <c>invoice-lines</c> query has its lines.</summary>
public sealed record InvoiceNotice(InvoiceRow Invoice) : INotice;

public sealed partial record MarketRules
{
    /// <summary>How many days after its meters are due a day is settled again as final. A month's final invoices follow its last final statements.</summary>
    public int FinalStatementDays { get; init; } = 60;

    /// <summary>For how many days after a statement is issued its amounts may be disputed.</summary>
    public int DisputeDays { get; init; } = 30;
}
