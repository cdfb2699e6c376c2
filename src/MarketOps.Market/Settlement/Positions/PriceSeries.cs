using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.Settlement;

/// <summary>A node's price in a period, by component, with the event that posted it.</summary>
internal readonly record struct PostedPrice(Fact Energy, Fact Congestion, Fact Loss)
{
    public Fact Lmp => new(Energy.Value + Congestion.Value + Loss.Value, Energy.Event);
}

internal static class Mean
{
    /// <summary>To six decimals.</summary>
    public static decimal Of(IEnumerable<decimal> values) => Math.Round(values.Average(), 6, MidpointRounding.AwayFromZero);
}

/// <summary>One market's current prices for a day, by period and node.</summary>
internal sealed class PriceSeries(OperatingDay day, MarketKind market, CurrentPrices?[] periods)
{
    private readonly Dictionary<long, int> _places = [];

    /// <summary>Null for a period with no prices.</summary>
    public CurrentPrices? this[int period] => periods[period];

    /// <summary>The real-time series behind these day-ahead hours. An interval with no prices takes the last before it, or else its hour's.</summary>
    public PriceSeries Backing(CurrentPrices?[] intervals)
    {
        CurrentPrices? last = null;
        return new(day, MarketKind.RealTime, [.. intervals.Select((own, interval) => (last = own ?? last) ?? periods[interval / OperatingDay.IntervalsPerHour])]);
    }

    /// <summary>A node that the network did not have yet in a period is priced at the reference.</summary>
    /// <exception cref="UnsettledException">The period has no prices.</exception>
    public PostedPrice At(int period, long pnodeId)
    {
        if (periods[period] is not { Nodes: var prices, Event: var sequence })
            throw new UnsettledException($"There is no {Text.Of(market)} price for {(day.Start + (period * CurrentPrices.PeriodOf(market))).Iso()}. Post one with correct-prices.");

        // A node keeps its place from period to period unless the network is loaded anew.
        if (!_places.TryGetValue(pnodeId, out var place) || place < 0 || place >= prices.PnodeIds.Length || prices.PnodeIds[place] != pnodeId)
            _places[pnodeId] = place = Array.IndexOf(prices.PnodeIds, pnodeId);
        return place < 0
            ? new(new(prices.Energy[0], sequence), new(0, sequence), new(0, sequence))
            : new(new(prices.Energy[place], sequence), new(prices.Congestion[place], sequence), new(prices.Loss[place], sequence));
    }

    /// <summary>The mean of an hour's real-time prices. <see cref="Citations"/> has their events.</summary>
    public PostedPrice HourMean(int hour, long pnodeId)
    {
        PostedPrice[] prices = [.. Enumerable.Range(hour * OperatingDay.IntervalsPerHour, OperatingDay.IntervalsPerHour).Select(interval => At(interval, pnodeId))];
        return new(Mean.Of(prices.Select(price => price.Energy.Value)), Mean.Of(prices.Select(price => price.Congestion.Value)), Mean.Of(prices.Select(price => price.Loss.Value)));
    }

    /// <summary>The events of the prices in a span of intervals, the end left out.</summary>
    public IEnumerable<Citation> Citations(int from, int until)
    {
        var length = market == MarketKind.DayAhead ? OperatingDay.IntervalsPerHour : 1;
        return Enumerable.Range(from, until - from).Select(interval => interval / length).Distinct()
            .Select(period => new Citation(periods[period]?.Event ?? 0, period * length, (period + 1) * length));
    }
}
