using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.Settlement;

/// <summary>One market's current prices for a day, by period and node.</summary>
internal sealed class PriceSeries(CurrentPrices?[] periods)
{
    private readonly Dictionary<long, int> _places = [];

    public bool Has(int period) => periods[period] is not null;

    /// <summary>The real-time series behind these day-ahead hours. An interval with no prices takes the last before it, or else its hour's.</summary>
    public PriceSeries Backing(CurrentPrices?[] intervals)
    {
        CurrentPrices? last = null;
        return new([.. intervals.Select((own, interval) => (last = own ?? last) ?? periods[interval / OperatingDay.IntervalsPerHour])]);
    }

    /// <summary>A node that the network did not have yet in a period is priced at the reference. A period with no prices is at zero.</summary>
    public (decimal Energy, decimal Congestion, decimal Loss) At(int period, long pnodeId)
    {
        if (periods[period]?.Nodes is not { } prices)
            return default;

        // A node keeps its place from period to period unless the network is loaded anew.
        if (!_places.TryGetValue(pnodeId, out var place) || place < 0 || place >= prices.PnodeIds.Length || prices.PnodeIds[place] != pnodeId)
            _places[pnodeId] = place = Array.IndexOf(prices.PnodeIds, pnodeId);
        return place < 0 ? (prices.Energy[0], 0, 0) : (prices.Energy[place], prices.Congestion[place], prices.Loss[place]);
    }
}
