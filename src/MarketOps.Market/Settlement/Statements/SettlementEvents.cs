using System.Collections.Immutable;

namespace MarketOps.Market.Settlement;

/// <param name="Rules">Corrected rules, for this settlement and the later ones.</param>
[StoredAs("settlement_requested_v1")]
internal sealed record SettlementRequested(DateOnly Day, string Reason, bool IsFinal = false, MarketRules? Rules = null);

/// <summary>The requests so far are being met. A change that comes after this needs a request of its own.</summary>
[StoredAs("settlement_started_v1")]
internal sealed record SettlementStarted(DateOnly Day);

/// <param name="Read">The sequence of the last event of each stream that the statements were made from.</param>
[StoredAs("day_settled_v1")]
internal sealed record DaySettled(DateOnly Day, int Version, StatementStatus Status, string[] Reasons, int RulebookVersion, bool RulesCorrected, long[] Read);

/// <summary>No statement was issued. The day waits for a correction, or for another request.</summary>
[StoredAs("settlement_withheld_v1")]
internal sealed record SettlementWithheld(DateOnly Day, StatementStatus Status, string[] Reasons, int RulebookVersion, bool RulesCorrected, string Because);

/// <summary>How far a day's settlement has come.</summary>
/// <param name="Versions">The reasons for each version that was issued.</param>
internal sealed record DaySettlements(ImmutableList<string[]> Versions, ImmutableList<string> Waiting, ImmutableList<string> UnderWay) : IStreamState<DaySettlements>
{
    public static DaySettlements Empty { get; } = new([], [], []);

    /// <summary>The latest that was issued; zero for none.</summary>
    public int Version => Versions.Count;

    public int Requests { get; init; }

    /// <summary>Whether a final settlement has been asked for. Every version from then on is final.</summary>
    public bool IsFinal { get; init; }

    public MarketRules? CorrectedRules { get; init; }

    public static StreamId<DaySettlements> Stream(DateOnly day) => new($"settlement/{day.Iso()}");

    public DaySettlements Evolve(object @event) => @event switch
    {
        SettlementRequested e => this with { Waiting = Waiting.Add(e.Reason), Requests = Requests + 1, IsFinal = IsFinal || e.IsFinal, CorrectedRules = e.Rules ?? CorrectedRules },
        SettlementStarted => this with { Waiting = [], UnderWay = UnderWay.AddRange(Waiting) },
        DaySettled e => this with { Versions = Versions.Add(e.Reasons), UnderWay = [] },
        SettlementWithheld => this with { UnderWay = [] },
        _ => this,
    };
}

internal sealed record StatementLine(string LineItem, decimal Amount, decimal Adjustment);

internal sealed record StatementPart(string LineItem, string Part, string? Resource, long? PnodeId, decimal Amount);

/// <param name="WorksheetVersion">The version whose worksheets hold: a later one records none where nothing in them changed.</param>
[StoredAs("statement_issued_v1")]
internal sealed record StatementIssued(
    DateOnly Day, int Version, StatementStatus Status, string Account, StatementLine[] Lines, StatementPart[] Parts, int WorksheetVersion, string WorksheetDigest)
{
    public static StreamId<Latest<StatementIssued>> Stream(DateOnly day, string account) => new($"statement/{day.Iso()}/{account}");
}

/// <summary>Every formula and determinant behind an account's statement.</summary>
[StoredAs("worksheets_recorded_v1")]
internal sealed record WorksheetsRecorded(DateOnly Day, string Account, Layout[] Layouts, Worksheet[] Sheets)
{
    public static StreamId<Latest<WorksheetsRecorded>> Stream(DateOnly day, string account, int version) => new($"worksheets/{day.Iso()}/{account}/{version}");
}

/// <summary>A participant's net injection at a node: by hour day-ahead, and by interval in real time.</summary>
/// <param name="Estimated">The intervals in which a meter reading was missing.</param>
internal sealed record NodePosition(long PnodeId, decimal[] DayAheadMw, decimal[] RealTimeMw, int[] Estimated);

[StoredAs("positions_settled_v1")]
internal sealed record PositionsSettled(DateOnly Day, DateTimeOffset Start, string Participant, NodePosition[] Positions, MeterFlagRow[] Flags)
{
    /// <summary>The first that had them. A later version records none unless they or the worksheets change.</summary>
    public int Version { get; init; }

    public static StreamId<Latest<PositionsSettled>> Stream(DateOnly day, string participant) => new($"positions/{day.Iso()}/{participant}");
}

/// <summary>A version's entries in the journal: the first's amounts, and then each later one's adjustments.</summary>
/// <param name="Accounts">Every account that has had a statement for the day.</param>
[StoredAs("journal_posted_v1")]
internal sealed record JournalPosted(DateOnly Day, int Version, string[] Accounts, JournalRow[] Entries)
{
    public static StreamId<Latest<JournalPosted>> Stream(DateOnly day) => new($"journal/{day.Iso()}");
}
