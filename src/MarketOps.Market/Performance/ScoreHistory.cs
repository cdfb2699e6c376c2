using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Performance;

/// <summary>The hours behind the historic scores (Manual 12, section 4.45.5).</summary>
/// <param name="Days">Oldest first, from the last day that opens with what came before it.</param>
internal sealed record ScoreHistory(DayScores[] Days, int WindowHours)
{
    /// <summary>By this age a day is settled and takes no more data, so it can be folded into the next one's opening.</summary>
    public const int FinalAfterDays = AncillarySettlementValues.MostLateRegulationDays + 1;

    // An opening is nearly always within the first reach. The second is for offers made days ahead, and for catching up.
    private static readonly int[] Reaches = [FinalAfterDays + 2, 62];

    public static async Task<ScoreHistory> ReadAsync(DateOnly last, DateOnly first, int windowHours, History history)
    {
        DayScores[] days = [];
        foreach (var reach in Reaches)
        {
            var count = Math.Clamp(last.DayNumber - first.DayNumber + 1, 0, reach);
            days = await history.ReadAsync(Enumerable.Range(1 - count, count).Select(offset => DayScores.Stream(last.AddDays(offset))));
            if (Array.FindLastIndex(days, day => day.Opening is not null) is >= 0 and var opening)
                return new(days[opening..], windowHours);
        }

        return new(days, windowHours);
    }

    /// <summary>The hours since a qualification that have not been folded into an opening, oldest first.</summary>
    public IEnumerable<RegulationScoreRow> Recent(RegulationQualified basis) =>
        Days.SelectMany(day => day.Of(basis.Resource, basis.Signal)).Where(row => row.HourBeginning >= basis.At);

    /// <summary>The last measured scores since a qualification and before an instant, oldest first.</summary>
    public decimal[] Window(RegulationQualified basis, DateTimeOffset before)
    {
        var carried = Days.FirstOrDefault()?.Opening?.Resources
            .FirstOrDefault(scores => (scores.Resource, scores.Signal, scores.QualifiedAt) == (basis.Resource, basis.Signal, basis.At));
        var recent = Recent(basis).Where(row => row.Measured is not null && row.HourBeginning < before).Select(row => row.Score);
        return [.. (carried?.Scores ?? []).Concat(recent).TakeLast(WindowHours)];
    }

    /// <summary>The mean of the window, with the qualifying score for each hour that it lacks.</summary>
    public decimal HistoricScore(RegulationQualified basis, DateTimeOffset before)
    {
        var window = Window(basis, before);
        return decimal.Round((window.Sum() + ((WindowHours - window.Length) * basis.Score)) / WindowHours, 6, MidpointRounding.AwayFromZero);
    }
}
