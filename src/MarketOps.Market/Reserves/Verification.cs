namespace MarketOps.Market.Reserves;

internal readonly record struct Sample(DateTimeOffset At, decimal Mw);

/// <summary>Measures responses to one event. Manual 11, sections 4.2.10 to 4.2.12.</summary>
/// <param name="End">Null if it has not ended.</param>
internal sealed record Verification(DateTimeOffset Start, DateTimeOffset? End, MarketRules Rules)
{
    /// <summary>The allowance on each side of an instant for fluctuation and telemetry delay.</summary>
    public static readonly TimeSpan Margin = TimeSpan.FromMinutes(1);

    private const decimal BatchLoadHeldShare = 0.5m;

    public bool IsShort => End < Start + ResponseTime;

    /// <summary>When the response may stop.</summary>
    public DateTimeOffset Release => new[] { End ?? DateTimeOffset.MaxValue, Start.AddMinutes(Rules.ReserveSustainMinutes) }.Min();

    private TimeSpan ResponseTime => TimeSpan.FromMinutes(Rules.ReserveResponseMinutes);

    /// <summary>The last instant whose reading can count.</summary>
    public DateTimeOffset LastNeeded(bool isBatchLoad) => isBatchLoad && End is { } end ? end + ResponseTime : Release + Margin;

    /// <summary>The rise in output that was reached in time and kept up; null without a reading at the start and one when it was due.</summary>
    /// <param name="output">In the order of time.</param>
    public decimal? ResponseMw(Sample[] output, RegulatingBand? regulating = null)
    {
        if (Around(Start, output) is not [_, ..] first || Around(IsShort ? Release : Start + ResponseTime, output) is not [_, ..] due)
            return null;
        var (initialMw, peak) = (first.Min(sample => sample.Mw), due.MaxBy(sample => sample.Mw));
        var finalMw = Math.Min(peak.Mw, output.LastOrDefault(sample => sample.At > peak.At && sample.At <= Release && !IsShort, peak).Mw);

        // Movement within the band is regulation, and is paid as that.
        return regulating is var (bandMw, highMw)
            ? Math.Max(0, finalMw - highMw) + Math.Max(0, Math.Min(finalMw, highMw) - initialMw - (2 * bandMw))
            : Math.Max(0, finalMw - initialMw);
    }

    /// <summary>A fall in load. Batch load that was already at the bottom of its cycle shows its response by the load that it held back.</summary>
    public decimal? ReductionMw(Sample[] load, bool isBatchLoad)
    {
        var fallMw = ResponseMw(Array.ConvertAll(load, sample => sample with { Mw = -sample.Mw }));
        if (!isBatchLoad || fallMw is null || End is not { } end)
            return fallMw;
        var after = Array.FindAll(load, sample => sample.At > end && sample.At <= end + ResponseTime);
        var resumedMw = after.Where((sample, i) => after.Skip(i).All(later => later.Mw >= BatchLoadHeldShare * sample.Mw)).Max(sample => (decimal?)sample.Mw) ?? 0;
        return Math.Max(fallMw.Value, resumedMw - load.Last(sample => sample.At <= end).Mw);
    }

    public ReserveResponse Judge(string participant, string resource, HeldReserve? held, int percent, decimal? responseMw)
    {
        var obligationMw = Math.Round((held?.ObligationMw() ?? 0) * percent / 100, 3);
        return new(participant, resource, held?.Tier1Mw ?? 0, obligationMw, responseMw, IsShort ? 0 : Math.Max(0, obligationMw - (responseMw ?? 0)));
    }

    private static Sample[] Around(DateTimeOffset instant, Sample[] samples) => Array.FindAll(samples, sample => (sample.At - instant).Duration() <= Margin);
}
