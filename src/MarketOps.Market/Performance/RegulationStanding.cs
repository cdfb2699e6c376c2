using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Performance;

/// <summary>What a resource may offer on a signal, and how well it has followed it.</summary>
internal sealed record Qualified(decimal Mw, decimal HistoricScore);

/// <summary>What the regulation market needs of past performance, for one hour.</summary>
/// <param name="Mileage">The hours of the rolling period before this one, oldest first.</param>
internal sealed record RegulationStanding(DateTimeOffset Hour, MarketRules Rules, Qualifications Qualifications, ScoreHistory Scores, RegulationMileageRow[] Mileage)
{
    private const int StepsPerHour = 1_799;

    public static async Task<RegulationStanding> ReadAsync(DateTimeOffset hour, History history)
    {
        await history.PrefetchAsync(Rulebooks.Stream, Qualifications.Stream);
        var rulebooks = await history.ReadAsync(Rulebooks.Stream);
        var qualifications = await history.ReadAsync(Qualifications.Stream);
        var day = rulebooks.DayOf(hour);
        var rules = day.Rules;
        if (qualifications.FirstScoredHour is null || rulebooks.Opened is not { FirstDay: var first })
            return new(hour, rules, qualifications, new([], rules.RegulationHistoryHours), []);

        var days = Enumerable.Range(-rules.MileageHistoryDays, rules.MileageHistoryDays + 1).Select(day.Date.AddDays).Where(date => date >= first);
        var mileage = (await history.ReadAsync(days.Select(DayMileage.Stream)))
            .SelectMany(measured => measured.Hours.Values)
            .Where(row => row.HourBeginning < hour && row.HourBeginning >= hour.AddDays(-rules.MileageHistoryDays));
        return new(hour, rules, qualifications, await ScoreHistory.ReadAsync(day.Date, first, rules.RegulationHistoryHours, history), [.. mileage]);
    }

    /// <summary>Null for a resource that never qualified, awaits a retest or is disqualified. The score is above zero.</summary>
    public Qualified? Of(string resource, RegulationSignal signal) =>
        Qualifications.Find(resource, signal) is { Status: QualificationStatus.Qualified, Basis: { } basis } qualification
        && Scores.HistoricScore(basis, Hour) is > 0 and var score
            ? new(qualification.Mw, score)
            : null;

    /// <summary>The mean mileage of an hour over the rolling period, or the rulebook's while there is none.</summary>
    public decimal HistoricMileage(RegulationSignal signal) =>
        PerHour([.. Mileage.Where(row => row.Signal == signal)]) ?? (signal == RegulationSignal.RegA ? Rules.DefaultRegAMileage : Rules.DefaultRegDMileage);

    /// <summary>The mileage of the last hour that was scored, or else the historic one. It is zero if the signal stood still.</summary>
    public decimal ActualMileage(RegulationSignal signal) => PerHour([.. Mileage.Where(row => row.Signal == signal).TakeLast(1)]) ?? HistoricMileage(signal);

    /// <summary>By the time that was seen, so that a gap in the data does not pass for a quiet signal.</summary>
    public static decimal? PerHour(RegulationMileageRow[] rows) =>
        rows.Length == 0 ? null : decimal.Round(rows.Sum(row => row.Mileage) * StepsPerHour / rows.Sum(row => row.Steps), 6, MidpointRounding.AwayFromZero);
}
