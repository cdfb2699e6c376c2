namespace MarketOps.Contracts;

/// <summary>All that cleared for a participant in the day-ahead market, sent when the market is posted.</summary>
public sealed record AwardNotice(DateOnly OperatingDay, IReadOnlyList<AwardRow> Awards) : INotice;

/// <summary>When a run wants a participant's resources on. It adds to what earlier runs committed.</summary>
public sealed record CommitmentNotice(DateOnly OperatingDay, IReadOnlyList<CommitmentRow> Commitments) : INotice;

/// <summary>The synchronized reserve that a participant's resources are to hold in an hour.</summary>
public sealed record ReserveAssignmentNotice(DateOnly OperatingDay, IReadOnlyList<ReserveAssignmentRow> Assignments) : INotice;

/// <summary>What one resource is to do in one five-minute interval.</summary>
public sealed record InstructionNotice(DateOnly OperatingDay, InstructionRow Instruction) : INotice;

/// <summary>A participant's statement for a day, each time that a version is issued.</summary>
public sealed record StatementNotice(DateOnly OperatingDay, IReadOnlyList<StatementRow> Lines) : INotice;
