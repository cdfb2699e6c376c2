using MarketOps.Market.Rulebook;

namespace MarketOps.Market.RealTime;

[StoredAs("sced_cases_solved_v1")]
internal sealed record ScedCasesSolved(DateOnly Day, DateTimeOffset Start, IReadOnlyList<ScedCaseRow> Cases);

/// <param name="Cases">All of the interval's, one of them now approved.</param>
[StoredAs("sced_case_approved_v1")]
internal sealed record ScedCaseApproved(DateOnly Day, DateTimeOffset Start, IReadOnlyList<ScedCaseRow> Cases);

/// <summary>The cases of the last interval that had any.</summary>
internal sealed record ScedCases(IReadOnlyList<ScedCaseRow> Cases) : IStreamState<ScedCases>
{
    public static ScedCases Empty { get; } = new(Cases: []);

    public LoadCase? Approved => Cases.FirstOrDefault(row => row.ApprovedBy is not null)?.Case;

    public static StreamId<ScedCases> Stream(DateOnly day) => new($"sced-cases/{day.Iso()}");

    /// <summary>Whether an interval's instructions hang on the operator: its cases are solved, and were not approved automatically.</summary>
    public bool AreByHand(DateTimeOffset start) => Cases is [var first, ..] && first.Start == start && !Cases.Any(row => row.ApprovedBy == Actor.Market);

    public ScedCases Evolve(object @event) => @event switch
    {
        ScedCasesSolved e => new(e.Cases),
        ScedCaseApproved e => new(e.Cases),
        _ => this,
    };
}

internal sealed record ScedCasesView(string Id, IReadOnlyList<ScedCaseRow> Rows) : IView;

internal static class ApproveScedCaseRule
{
    public static async Task<Decision> HandleAsync(ApproveScedCase command, CommandScope scope)
    {
        var day = (await scope.History.ReadAsync(Rulebooks.Stream)).DayOf(command.Start);
        return Decide(command, await scope.Transaction.ReadLockedAsync(ScedCases.Stream(day.Date)), day, scope.Actor, scope.Now);
    }

    public static Decision Decide(ApproveScedCase command, ScedCases standing, OperatingDay day, Actor actor, DateTimeOffset now)
    {
        var faults = new Faults();
        var deadline = command.Start.AddSeconds(day.Rules.ScedApprovalSeconds);
        if (faults.Require(now < deadline, FaultCodes.GateClosed, "start", "The time to approve a case of this interval is over.", deadline, now)
            && faults.Require(standing.Cases.Any(row => row.Start == command.Start), FaultCodes.NotFound, "start", "No cases have been solved for an interval that begins then.", value: command.Start))
        {
            faults.Require(standing.Approved is null, FaultCodes.WrongState, "case", "A case has been approved already.", standing.Approved);
            faults.Require(standing.Cases.Any(row => row.Case == command.Case), FaultCodes.NotFound, "case", "This case was not solved.", value: command.Case);
        }

        var cases = standing.Cases.Select(row => row.Case == command.Case ? row with { ApprovedBy = actor.ToString() } : row);
        return faults.OrElse(ScedCases.Stream(day.Date), new ScedCaseApproved(day.Date, command.Start, [.. cases]));
    }
}
