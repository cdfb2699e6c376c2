namespace MarketOps.Contracts;

/// <summary>The condensers and demand resources that ASO committed for each hour. A participant sees an hour once it is posted.</summary>
public sealed record ReserveAssignmentsQuery : Query<ReserveAssignmentRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }
}

public sealed record ReserveAssignmentRow(DateTimeOffset HourBeginning, string Participant, string Resource, decimal Mw, Tier2Source Source, bool SelfScheduled);
