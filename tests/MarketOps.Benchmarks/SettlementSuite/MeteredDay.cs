using MarketOps.Client;
using MarketOps.Contracts;
using MarketOps.Market;

namespace MarketOps.Benchmarks.SettlementSuite;

/// <summary>A settled day in which each load server has 20 buses, and every one of them deviates in every interval.</summary>
internal sealed class MeteredDay(MarketHost host, int servers) : IAsyncDisposable
{
    public const int BusesEach = 20;

    public static readonly DateOnly Day = new(2026, 7, 15);

    private const int Intervals = 288;
    private static readonly DateTimeOffset Midnight = new(2026, 7, 15, 4, 0, 0, TimeSpan.Zero);

    private int _sent, _version = 1;

    public MarketHost Host => host;

    public int Loads => servers * BusesEach;

    public static string NameOf(int server) => $"lse{server}";

    public static async Task<MeteredDay> SettleAsync(string connectionString, int servers)
    {
        var day = new MeteredDay(await MarketHost.StartAsync(new() { ConnectionString = connectionString, SimulatedStart = Midnight.AddHours(-16) }, default), servers);
        await day.TradeAsync();
        await day.Host.AdvanceToAsync(Midnight.AddHours(25), default);
        await day.MeterAsync(Intervals, revision: 1);
        await day.Host.AdvanceToAsync(Midnight.AddHours(37), default);
        return day;
    }

    /// <summary>A late reading at every bus, so that the next version has to store every worksheet again.</summary>
    public Task ReviseAsync() => MeterAsync(intervals: 1, revision: ++_version);

    public Task ResettleAsync() => host.AdvanceToAsync(host.Now.AddMinutes(new MarketRules().ResettlementDelayMinutes + 1), default);

    /// <summary>A time counts only if each revision made a version, which has every load in it and sums to zero.</summary>
    public async Task CheckAsync()
    {
        var amounts = await host.ClientFor(Role.Auditor, "audit").QueryAllAsync(new AmountsQuery { Day = Day }).ToArrayAsync();
        var loads = amounts.Count(row => row is { LineItem: LineItems.BalancingEnergy, Resource: null, Amount: not 0 } && row.Version == _version);
        if (loads != Loads || amounts.Sum(row => row.Amount) != 0)
            throw new BenchmarkException($"Version {_version} has {loads} of {Loads} loads, and sums to {amounts.Sum(row => row.Amount)}.");
    }

    public ValueTask DisposeAsync() => host.DisposeAsync();

    private static IEnumerable<int> BusesOf(int server) => Enumerable.Range(1 + (server * BusesEach), BusesEach);

    private async Task TradeAsync()
    {
        // A binary tree with losses, so that prices differ from bus to bus. One unit at its root serves it all.
        NetworkModel network = new()
        {
            Zones = [new(Loads + 1, "Z")],
            Buses = [.. Enumerable.Range(1, Loads).Select(bus => new NetworkBus { PnodeId = bus, Name = $"B{bus}", Zone = "Z", LoadWeight = 1 })],
            Branches = [.. Enumerable.Range(2, Loads - 1).Select(bus => new NetworkBranch { Name = $"L{bus}", FromBus = bus / 2, ToBus = bus, Reactance = 0.01, Resistance = 0.1 / Loads })],
        };
        await SendAsync(host.ClientFor(Role.Operator, "desk"),
        [
            new LoadNetwork { Network = network },
            new RegisterParticipant { Participant = "gen", Name = "gen" },
            .. Enumerable.Range(0, servers).Select(server => new RegisterParticipant { Participant = NameOf(server), Name = NameOf(server), LoadZones = ["Z"] }),
            new RegisterResource { Resource = "unit", Owner = "gen", Bus = 1, Technology = Technology.Steam, CapacityMw = 20 * Loads },
            new OpenMarket { FirstDay = Day, LastDay = Day },
            new SubmitLoadForecast { OperatingDay = Day, Revision = 1, Zones = [new("Z", [.. Enumerable.Repeat(10m * Loads, 24)])] },
        ]);
        GenerationOffer offer = new() { EconomicMinMw = 0, EconomicMaxMw = 20 * Loads, Schedules = [new() { Curve = [new(20 * Loads, 31.17m)] }] };
        await SendAsync(host.ClientFor(Role.Participant, "gen"), [new SubmitOffer { OperatingDay = Day, Resource = "unit", Revision = 1, Offer = offer }]);
        DemandHour[] hours = [.. Enumerable.Range(0, 24).Select(hour => new DemandHour { HourBeginning = Midnight.AddHours(hour), FixedMw = 10 })];
        await ForEachServerAsync(buses => [.. buses.Select(bus => new SubmitDemandBid { OperatingDay = Day, PnodeId = bus, Revision = 1, Hours = hours })]);
    }

    private Task MeterAsync(int intervals, int revision) => ForEachServerAsync(buses =>
    [
        new SubmitMeterReadings
        {
            Start = Midnight,
            Revision = revision,
            Loads = [.. buses.Select(bus => new LoadMeter(bus, [.. Enumerable.Range(0, intervals).Select(i => 10.001m + (((37 * i) + bus + revision) % 997 / 1000m))]))],
        },
    ]);

    private async Task ForEachServerAsync(Func<IEnumerable<int>, ICommand[]> commands)
    {
        for (var server = 0; server < servers; server++)
            await SendAsync(host.ClientFor(Role.Participant, NameOf(server)), commands(BusesOf(server)));
    }

    private async Task SendAsync(IMarketClient client, ICommand[] commands)
    {
        if ((await client.SendAsync($"c{++_sent}", new Batch { Commands = commands })).Faults is [var fault, ..])
            throw new BenchmarkException($"A command was refused: {fault}");
    }
}
