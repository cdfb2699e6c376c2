namespace MarketOps.Contracts;

/// <summary>The synchronized reserve that ASO assigned for each hour.</summary>
public sealed record ReserveAssignmentsQuery : Query<ReserveAssignmentRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }
}

public sealed record ReserveAssignmentRow(DateTimeOffset HourBeginning, string Participant, string Resource, decimal Mw);
