using System.Globalization;
using MarketOps.Market.Calendar;
using MarketOps.Market.DayAhead;
using MarketOps.Market.Registry;
using MarketOps.Market.Runs;
using MarketOps.Market.Settlement;

namespace MarketOps.Market.Notices;

/// <summary>Tells participants what the market's runs and settlement decided.</summary>
internal sealed class ResultNotices : IFeature
{
    public void Register(Catalog catalog)
    {
        // The day-ahead run's own events make no notice: its results are secret until they are posted.
        catalog.Notice<DayAheadPosted>(PostingAsync);
        catalog.Notice<UnitsCommitted>(e => e.Run == RunKind.DayAhead ? [] : Committed(e));
        catalog.Notice<CommitmentCancelled>(e => [Notice.To(e.Cancellation.Participant, new CommitmentCancellationNotice(e.Day, e.Cancellation))]);
        catalog.Notice<PricesCorrected>(e => [Corrected(e)]);
        catalog.Notice<PeriodPriced>(e => e.Market == MarketKind.DayAhead ? [] : [Notice.On(Topics.RealTimePrices, Prices(e)), .. Imbalance(e)]);

        catalog.Notice<StatementIssued>((e, scope) => Task.FromResult<IEnumerable<Notice>>(
            [Notice.To(e.Account, new StatementNotice(e.Day, [.. new StatementView("", scope.Stored.Timestamp.ToUniversalTime(), e).Rows()]))]));
        catalog.NoticeOfView<TimelineView>(view =>
            Notice.On(Topics.Timeline, new TimelineNotice(DateOnly.Parse(view.Id.Split('/')[0], CultureInfo.InvariantCulture), view.Row)));
    }

    private static async Task<IEnumerable<Notice>> PostingAsync(DayAheadPosted posted, NoticeScope scope)
    {
        var (day, history) = (posted.Day, scope.History);
        var participants = (await history.ReadAsync(Members.Stream)).Participants.Keys;
        var awards = await history.ScanAsync<DayAheadAwarded>(participants.Select(participant => DayAheadAwarded.Stream(day, participant)));
        var commitments = await history.ScanAsync<UnitsCommitted>([Commitments.Stream(day)]);
        var warnings = await history.ScanAsync<GenerationWarningsIssued>([GenerationWarningsIssued.Stream(day)]);
        var hours = await history.ScanAsync<PeriodPriced>([PeriodPriced.Stream(day, MarketKind.DayAhead)]);
        return
        [
            .. awards.Select(awarded => Notice.To(awarded.Participant, new AwardNotice(day, [.. new AwardsView("", awarded).Rows(resource: null)]))),
            .. commitments.Where(committed => committed.Run == RunKind.DayAhead).SelectMany(Committed),
            .. hours.Select(hour => Notice.On(Topics.DayAheadPrices, Prices(hour))),
            .. warnings.Select(warned => Notice.On(Topics.Alerts, new GenerationWarningNotice(day, warned.Warnings))),
        ];
    }

    private static IEnumerable<Notice> Committed(UnitsCommitted e) =>
        e.Commitments.GroupBy(row => row.Participant, (owner, rows) => Notice.To(owner, new CommitmentNotice(e.Day, [.. rows])));

    private static Notice Corrected(PricesCorrected e)
    {
        var version = PricesView.Of(e);
        return Notice.On(
            e.Market == MarketKind.DayAhead ? Topics.DayAheadPrices : Topics.RealTimePrices,
            new PriceCorrectionNotice(e.Day, e.Market, e.Correction, Array.ConvertAll(e.Changed, place => version.Row(place, isCurrent: true))));
    }

    private static PriceNotice Prices(PeriodPriced e)
    {
        var prices = e.Prices;
        decimal[] lmp = [.. prices.Energy.Select((energy, node) => energy + prices.Congestion[node] + prices.Loss[node])];
        return new(e.Day, e.Market, e.Start, prices.PnodeIds, lmp, prices.Energy, prices.Congestion, prices.Loss, e.Constraints);
    }

    private static IEnumerable<Notice> Imbalance(PeriodPriced e) => e.Totals is { UnservedMw: > 0 } or { SurplusMw: > 0 } or { ReserveShortMw: > 0 }
        ? [Notice.On(Topics.Alerts, new ImbalanceNotice(e.Day, e.Start, e.Totals.UnservedMw, e.Totals.SurplusMw, e.Totals.ReserveShortMw))]
        : [];
}
