using MarketOps.Engine;

namespace MarketOps.Sandbox.Studies;

/// <summary>Traders' increments, decrements and up-to-congestion bids. Each trader keeps to a few places, and bids near the price it expects.</summary>
internal sealed class VirtualBids
{
    private const int PlacesPerTrader = 5, SegmentsPerBid = 2;

    private readonly SystemStudy _study;
    private readonly Draws _draws;
    private readonly List<Location> _locations;
    private readonly int _aggregates;

    /// <summary>Virtual bids are taken only where a unit or a hub is, as PJM limits them to nodes that carry real trade.</summary>
    private readonly long[] _biddable;

    private readonly Dictionary<long, int> _locationOfBus = [];

    public VirtualBids(SystemStudy study, DateTimeOffset[] hours, int traders, int segments, Draws draws)
    {
        var (system, prices) = (study.System, Array.ConvertAll(hours, hour => ExpectedPrice(study, hour)));
        (_study, _draws) = (study, draws);
        _locations = [.. study.Zones, .. system.Network.Hubs.Select(hub => study.LocationOf(hub.Buses))];
        _aggregates = _locations.Count;
        _biddable = [.. system.Generators.Select(unit => unit.Bus).Concat(system.Network.Hubs.SelectMany(hub => hub.Buses).Select(member => member.Bus)).Distinct()];
        Bids = [.. Enumerable.Range(0, segments).Select(segment => Segment(segment / SegmentsPerBid, segment % SegmentsPerBid, traders, prices))];
        Locations = [.. _locations];
    }

    public Location[] Locations { get; }

    public Bid[] Bids { get; }

    /// <summary>The full-load cost of the last unit that the hour needs, with no network.</summary>
    private static double ExpectedPrice(SystemStudy study, DateTimeOffset hour)
    {
        var (leftMw, price) = (study.ForecastLoadMw(hour), 0.0);
        foreach (var unit in study.System.Generators.OrderBy(MeritOrder.FullLoadCost).TakeWhile(_ => leftMw > 0))
            (leftMw, price) = (leftMw - (double)unit.ForecastMaxMw(hour), (double)MeritOrder.FullLoadCost(unit));
        return price;
    }

    private Bid Segment(int bid, int step, int traders, double[] prices)
    {
        var place = $"{bid % traders}/{Pick($"place/{bid}", PlacesPerTrader)}";
        var (period, here) = (Pick($"hour/{bid}", prices.Length), LocationFor($"at/{place}"));
        var mw = Math.Round(1 + ((here < _aggregates ? 39 : 14) * Uniform($"mw/{bid}/{step}")), 1);

        // What the trader wants to earn on a MWh: more on each later segment, and less than nothing where it misjudges the price.
        var margin = prices[period] * ((0.4 * Uniform($"margin/{bid}")) - 0.15 + (0.08 * step));
        return Uniform($"kind/{place}") switch
        {
            < 0.3 => new(period, here, null, mw, Math.Round(prices[period] + margin, 2)),
            >= 0.6 when LocationFor($"to/{place}") is var sink && sink != here => new(period, here, sink, mw, Math.Round(margin / 2, 2)),
            _ => new(period, null, here, mw, Math.Round(margin - prices[period], 2)),
        };
    }

    private int LocationFor(string key)
    {
        if (Uniform($"aggregate/{key}") < 0.4)
            return Pick(key, _aggregates);
        var bus = _biddable[Pick(key, _biddable.Length)];
        if (_locationOfBus.TryAdd(bus, _locations.Count))
            _locations.Add(_study.LocationOf([new(bus, 1)]));
        return _locationOfBus[bus];
    }

    private int Pick(string key, int count) => (int)(count * Uniform(key));

    private double Uniform(string key) => _draws.Uniform($"virtual/{key}", DateTimeOffset.UnixEpoch);
}
