using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Calendar;

/// <summary>A day's deadlines as they stand: the rulebook's, moved by its extensions and by what those push later.</summary>
internal sealed record Deadlines(OperatingDay Day, DayProgress Progress)
{
    public DateTimeOffset DayAheadClose => Extended(Window.DayAhead, Day.DayAheadClose);

    public DateTimeOffset DayAheadPosting => Later(Day.DayAheadPosting, DayAheadClose + ClearingTime);

    public DateTimeOffset RebidClose => Extended(Window.Rebid, DayAheadPosting + RebidTime);

    public DateTimeOffset FinalSettlement => Later(Day.At(1 + Day.Rules.FinalStatementDays, Day.Rules.SettlementTime), Close(Window.Settlement));

    private TimeSpan ClearingTime => TimeSpan.FromMinutes(Math.Min(Day.Rules.ClearingMinutes, (Day.DayAheadPosting - Day.DayAheadClose).TotalMinutes));

    private TimeSpan RebidTime => Day.RebidClose - Day.DayAheadPosting;

    public static async Task<Deadlines> ReadAsync(DateOnly date, History history)
    {
        await history.PrefetchAsync(Rulebooks.Stream, DayProgress.Stream(date));
        return new((await history.ReadAsync(Rulebooks.Stream)).Day(date), await history.ReadAsync(DayProgress.Stream(date)));
    }

    public DateTimeOffset Close(Window window) => window switch
    {
        Window.DayAhead => DayAheadClose,
        Window.Rebid => RebidClose,
        _ => Extended(window, Day.SettlementClose),
    };

    /// <summary>How far a close can move. The day's first ASO builds on RAC, and cannot wait for it.</summary>
    public DateTimeOffset LatestClose(Window window) => window switch
    {
        Window.DayAhead => LatestClose(Window.Rebid) - RebidTime - ClearingTime,
        Window.Rebid => Day.Start.AddMinutes(-Day.Rules.AsoLeadMinutes),
        _ => Day.At(1 + Day.Rules.MaxSettlementExtensionDays, Day.Rules.SettlementTime),
    };

    private static DateTimeOffset Later(DateTimeOffset one, DateTimeOffset other) => one > other ? one : other;

    private DateTimeOffset Extended(Window window, DateTimeOffset close) => Later(close, Progress.ExtendedTo.GetValueOrDefault(window));
}
