using MarketOps.Tests;

namespace MarketOps.Market.Tests.Scheduling;

/// <summary>A small meshed market drawn from a seed. Prices come from a short list, so that there are ties.</summary>
internal sealed class RandomMarket
{
    private const int Buses = 4;

    private readonly Random _random;
    private readonly NetworkModel _network;
    private readonly List<(string Sender, ICommand Command)> _submissions = [];
    private readonly decimal[] _loadMw;
    private readonly MarketRules _rules;

    public RandomMarket(int seed)
    {
        _random = new(seed);
        _network = new()
        {
            Buses = [.. Enumerable.Range(1, Buses).Select(bus => new NetworkBus { PnodeId = bus, Name = $"Bus {bus}", Zone = "Z", LoadWeight = _random.Next(1, 5) })],
            Branches = [.. new[] { (1, 2), (2, 3), (3, 4), (4, 1), (1, 3) }.Select(ends => Branch(ends.Item1, ends.Item2))],
            Zones = [new(Zone, "Z")],
            Hubs = [new(Hub, "Hub", [new(1, 1), new(3, 1)])],
        };

        // A dear unit at each bus can serve its load, so that no price is held at the cap.
        Units =
        [
            .. Enumerable.Range(1, Buses).Select(bus => new RandomUnit($"backstop{bus}", "gen", bus, Flat(200, 150 + bus))),
            .. Enumerable.Range(0, 6).Select(i => new RandomUnit($"unit{i}", i % 2 == 0 ? "gen" : "rival", _random.Next(1, Buses + 1), RandomOffer(isCommitted: i > 2))),
        ];
        _loadMw = [.. Enumerable.Range(0, 24).Select(_ => (decimal)_random.Next(120, 380))];
        _submissions.AddRange(Units.Select(unit => (unit.Owner, (ICommand)Offer(unit.Id, unit.Offer))));
        _submissions.Add(("lse", new SubmitDemandBid
        {
            OperatingDay = Day,
            PnodeId = Zone,
            Revision = 1,
            Hours = [.. _loadMw.Select((mw, hour) => new DemandHour { HourBeginning = At(hour), FixedMw = mw, PriceSensitive = [Block()] })],
        }));
        foreach (var (trader, kind) in new[] { ("lse", VirtualKind.Increment), ("rival", VirtualKind.Increment), ("rival", VirtualKind.Decrement) })
            _submissions.Add((trader, new SubmitVirtualBid { OperatingDay = Day, Kind = kind, PnodeId = Hub, Revision = 1, Hours = [.. _loadMw.Select((_, hour) => new BidHour(At(hour), [Block()]))] }));

        // Real-time reserve takes about all the capacity that load leaves, so that it has a price.
        var synchronizedMw = Units.Sum(unit => unit.Offer.EconomicMaxMw) - _loadMw[0] - _random.Next(50, 150);
        _rules = Setup.FastStart with { SchedulingReservePercent = 10, SynchronizedReserveMw = synchronizedMw, PrimaryReserveMw = synchronizedMw + _random.Next(200) };
    }

    public RandomUnit[] Units { get; }

    /// <summary>Opens the market, and registers and submits in an order that another seed decides.</summary>
    public async Task<TestMarket> OpenAsync(TestDatabase database, int orderSeed, Func<MarketOptions, MarketOptions>? configure = null)
    {
        var (market, order) = (await TestMarket.OpenAsync(database, _network, _rules, configure: configure), new Random(orderSeed));
        await market.AdmitAsync("rival");
        foreach (var unit in Units.OrderBy(_ => order.Next()))
            await market.ConnectAsync(unit.Id, unit.Bus, unit.Offer.EconomicMaxMw, unit.Owner);
        foreach (var (sender, command) in _submissions.OrderBy(_ => order.Next()))
            await market.SendAsync(sender, command);
        await market.OrderAsync(new SubmitLoadForecast { OperatingDay = Day, Revision = 1, Zones = [new("Z", _loadMw)] });
        return market;
    }

    private decimal Price() => 10 * _random.Next(1, 8);

    private BidBlock Block() => new(_random.Next(5, 20), Price());

    private NetworkBranch Branch(int from, int to) => new() { Name = $"{from}-{to}", FromBus = from, ToBus = to, Reactance = _random.Next(5, 20) / 100.0, NormalMw = _random.Next(25, 70) };

    private GenerationOffer RandomOffer(bool isCommitted)
    {
        var (maxMw, price) = (_random.Next(40, 120), Price());
        var offer = Flat(maxMw, price, isCommitted ? maxMw / 3 : 0).With(schedule => schedule with { Curve = [new(maxMw / 2, price), new(maxMw, price + Price())] });
        return (isCommitted ? offer.Starting(_random.Next(300), noLoadCost: _random.Next(100), minRunHours: _random.Next(1, 3)) : offer) with { RampMwPerMinute = _random.Next(1, 4) };
    }
}

internal sealed record RandomUnit(string Id, string Owner, long Bus, GenerationOffer Offer);
