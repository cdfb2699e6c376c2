using System.Collections.Immutable;
using MarketOps.Market.Forecasts;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Bids;

[StoredAs("demand_above_limit_allowed_v1")]
internal sealed record DemandAboveLimitAllowed(DateOnly Day, string Participant, string Zone, decimal AllowanceMw, string Reason);

/// <summary>The MW that the operator has allowed above a day's limits.</summary>
internal sealed record DemandAllowances(ImmutableDictionary<(string Participant, string Zone), decimal> Mw) : IStreamState<DemandAllowances>
{
    public static DemandAllowances Empty { get; } = new(ImmutableDictionary<(string, string), decimal>.Empty);

    public static StreamId<DemandAllowances> Stream(DateOnly day) => new($"demand-allowances/{day.Iso()}");

    public DemandAllowances Evolve(object @event) => @event is DemandAboveLimitAllowed e ? new(Mw.SetItem((e.Participant, e.Zone), e.AllowanceMw)) : this;
}

/// <summary>The limits on bids for one day (Manual 11, section 2.3.2.1). They rest on a fixed number of small streams, however long the history.</summary>
internal sealed record DemandBidLimits(OperatingDay Day, LoadMeasured[] Recent, LoadForecast[] Forecasts, BiddingTerms Terms, DemandAllowances Allowances)
{
    private const int RecentDays = 7, ForecastDays = 7;

    // Yesterday is settled in the course of today. Leaving it out keeps a share the same all day.
    private const int SettledDaysAgo = 2;

    public static async Task<DemandBidLimits> ReadAsync(DateOnly date, DateTimeOffset now, History history)
    {
        var rulebooks = await history.ReadAsync(Rulebooks.Stream);
        var day = rulebooks.Day(date);
        var today = rulebooks.DayOf(now < day.Eve ? now : day.Eve).Date;
        var recent = Enumerable.Range(SettledDaysAgo, RecentDays).Select(ago => LoadMeasured.Stream(today.AddDays(-ago))).ToArray();
        var forecasts = Enumerable.Range(0, ForecastDays + 1).Select(today.AddDays).Union([date]).Select(LoadForecast.Stream).ToArray();
        await history.PrefetchAsync([.. recent, .. forecasts, BiddingTerms.Stream, DemandAllowances.Stream(date)]);
        return new(
            day,
            [.. (await history.ReadAsync(recent)).Select(stream => stream.Event).OfType<LoadMeasured>()],
            await history.ReadAsync(forecasts),
            await history.ReadAsync(BiddingTerms.Stream),
            await history.ReadAsync(DemandAllowances.Stream(date)));
    }

    public DemandBidLimitRow Of(string participant, string zone)
    {
        MeasuredZone[] measured = [.. Recent.SelectMany(day => day.Zones).Where(day => day.Zone == zone)];
        var (share, basis) = ShareOf(participant, zone, measured);
        var peakMw = Forecasts.SelectMany(day => day.Zones).Where(day => day.Zone == zone).Max(day => (decimal?)day.HourlyMw.Max())
            ?? measured.Max(day => (decimal?)day.PeakMw);
        var allowanceMw = Allowances.Mw.GetValueOrDefault((participant, zone));
        decimal? limitMw = share * peakMw is { } referenceMw
            ? Math.Round(Math.Max(referenceMw * Day.Rules.DemandBidLimitFactor, referenceMw + Day.Rules.DemandBidLimitMarginMw), 3) + allowanceMw
            : null;
        return new(Day.Date, participant, zone, share, basis, peakMw, allowanceMw, limitMw);
    }

    private (decimal Share, LoadShareBasis Basis) ShareOf(string participant, string zone, MeasuredZone[] measured)
    {
        var known = measured.SelectMany(day => day.Shares).GroupBy(day => day.Participant, day => day.Share).ToDictionary(days => days.Key, days => days.Max());
        if (known.TryGetValue(participant, out var share))
            return (share, LoadShareBasis.Metered);
        if (Terms.AssignedShares.TryGetValue((participant, zone), out share))
            return (share, LoadShareBasis.Assigned);
        var assigned = Terms.AssignedShares.Where(other => other.Key.Zone == zone && !known.ContainsKey(other.Key.Participant)).Sum(other => other.Value);
        return (Math.Max(0, 1 - known.Values.Sum() - assigned), LoadShareBasis.Unclaimed);
    }
}
