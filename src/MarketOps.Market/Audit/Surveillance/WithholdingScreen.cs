using MarketOps.Market.Offers;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.Audit;

/// <summary>Looks for physical and economic withholding in one market's day.</summary>
/// <param name="prices">By period. Empty where no resource could have an output gap.</param>
internal sealed class WithholdingScreen(OperatingDay day, MarketKind market, CurrentPrices?[] prices)
{
    private readonly TimeSpan _length = CurrentPrices.PeriodOf(market);
    private int _place;

    public static async Task<IEnumerable<WithholdingRow>> RowsAsync(WithholdingScreenQuery query, OperatingDay day, QueryScope scope)
    {
        List<WithholdingRow> rows = [];
        var kinds = Array.FindAll(Enum.GetValues<WithholdingKind>(), kind => (query.Kind ?? kind) == kind);
        foreach (var market in Enum.GetValues<MarketKind>().Where(market => (query.Market ?? market) == market))
        {
            var units = await OfferedFleet.ReadAsync(day, market, resource => query.Covers(resource.Owner, resource.Resource) && !Withholding.IsExempt(resource), scope);
            var needsPrices = kinds.Contains(WithholdingKind.Economic) && Array.Exists(units, unit => day.Hours.Any(unit.Offer.CanBeCapped));
            var screen = new WithholdingScreen(day, market, needsPrices ? await CurrentPrices.ReadAsync(day, market, scope.History) : []);
            rows.AddRange(units.SelectMany(unit => kinds.SelectMany(kind => screen.Rows(unit, kind))));
        }

        return rows;
    }

    private static decimal OfferedMw(HourOffer? offer) => offer is { EmergencyLimits: { Status: not CommitStatus.Unavailable } limits } ? Math.Max(limits.MaxMw, 0) : 0;

    private IEnumerable<WithholdingRow> Rows(OfferedUnit unit, WithholdingKind kind)
    {
        var (resource, perHour) = (unit.Resource, (int)(OperatingDay.Hour / _length));
        var leastMw = Math.Max(day.Rules.WithholdingScreenMw, resource.CapacityMw * day.Rules.WithholdingScreenPercent / 100);
        foreach (var (hour, start) in day.Hours.Index())
        {
            Shortfall[] periods =
            [
                .. from period in Enumerable.Range(hour * perHour, perHour)
                   where unit.RunMw[period] is not null
                   select kind == WithholdingKind.Physical ? Physical(unit, period) : Economic(unit, period),
            ];
            if (periods.Length > 0 && Mean(period => period.WithheldMw, 3) is > 0 and var withheldMw && withheldMw >= leastMw)
                yield return new(day.Date, market, start, resource.Owner, resource.Resource, resource.IsCapacityResource, kind, Mean(period => period.ExpectedMw, 3)!.Value, withheldMw, Mean(period => period.Lmp, 6));

            decimal? Mean(Func<Shortfall, decimal?> of, int places) => periods.Average(of) is { } mean ? Math.Round(mean, places, MidpointRounding.AwayFromZero) : null;
        }
    }

    // A combined-cycle plant is offered whole or as its turbines, and never both.
    private Shortfall Physical(OfferedUnit unit, int period)
    {
        var start = day.Start + (period * _length);
        var (capacityMw, offeredMw) = (Math.Max(unit.Outlook.CapacityMw(start, _length), 0), OfferedMw(unit.Offer.At(start)));
        return new(capacityMw, offeredMw == 0 && Array.Exists(unit.OtherForms, other => OfferedMw(other.At(start)) > 0) ? 0 : Math.Max(capacityMw - offeredMw, 0), null);
    }

    private Shortfall Economic(OfferedUnit unit, int period)
    {
        var start = day.Start + (period * _length);
        if (LmpAt(unit.Resource.Bus, period) is not { } lmp)
            return new(0, 0, null);
        if (unit.Offer.At(start) is not { Schedule: { Kind: not ScheduleKind.Cost } used } || unit.Offer.OnCostAt(start) is not { } cost)
            return new(unit.RunMw[period]!.Value, 0, lmp);

        var (expectedMw, withheldMw) = OutputGap.Of(used, cost.Schedule, unit.Outlook.Limits(start, _length), lmp, unit.RunMw[period]!.Value, day.Rules);
        return new(expectedMw, withheldMw, lmp);
    }

    // A node keeps its place from one period to the next, unless the network is replaced.
    private decimal? LmpAt(long bus, int period)
    {
        if (prices.ElementAtOrDefault(period)?.Nodes is not { } nodes)
            return null;
        if ((uint)_place >= nodes.PnodeIds.Length || nodes.PnodeIds[_place] != bus)
            _place = Array.IndexOf(nodes.PnodeIds, bus);
        return _place < 0 ? null : nodes.Energy[_place] + nodes.Congestion[_place] + nodes.Loss[_place];
    }

    private readonly record struct Shortfall(decimal ExpectedMw, decimal WithheldMw, decimal? Lmp);
}
