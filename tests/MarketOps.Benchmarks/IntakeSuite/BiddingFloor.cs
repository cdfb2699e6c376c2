using MarketOps.Client;
using MarketOps.Contracts;
using MarketOps.Market;

namespace MarketOps.Benchmarks.IntakeSuite;

/// <summary>An open market of 1,000 buses, in which each sender bids at one bus after another and then revises its bids.</summary>
internal sealed class BiddingFloor(MarketHost host) : IAsyncDisposable
{
    private const int Buses = 1_000;

    private static readonly DateOnly Day = new(2026, 7, 15);
    private static readonly DateTimeOffset Noon = new(2026, 7, 15, 16, 0, 0, TimeSpan.Zero);

    private readonly IMarketClient[] _senders = [.. Enumerable.Range(0, Load.Senders).Select(sender => host.ClientFor(Role.Participant, NameOf(sender)))];
    private readonly int[] _bids = new int[Load.Senders];

    public static string NameOf(int sender) => $"trader{sender}";

    public static SubmitVirtualBid Bid(int count) => new()
    {
        OperatingDay = Day,
        Kind = VirtualKind.Increment,
        PnodeId = 1 + (count % Buses),
        Revision = 1 + (count / Buses),
        Hours = [new(Noon, [new(10, 20 + (count % 50))])],
    };

    public static async Task<BiddingFloor> OpenAsync(string connectionString)
    {
        var host = await MarketHost.StartAsync(new() { ConnectionString = connectionString, SimulatedStart = Noon.AddHours(-28) }, CancellationToken.None);
        NetworkModel network = new()
        {
            Zones = [new(Buses + 1, "Z")],
            Buses = [.. Enumerable.Range(1, Buses).Select(bus => new NetworkBus { PnodeId = bus, Name = $"B{bus}", Zone = "Z", LoadWeight = 1 })],
            Branches = [.. Enumerable.Range(2, Buses - 1).Select(bus => new NetworkBranch { Name = $"L{bus}", FromBus = bus - 1, ToBus = bus, Reactance = 0.1 })],
        };
        await SendAsync(host.ClientFor(Role.Operator, "desk"), "open", new Batch
        {
            Commands =
            [
                new LoadNetwork { Network = network },
                .. Enumerable.Range(0, Load.Senders).Select(sender => new RegisterParticipant { Participant = NameOf(sender), Name = NameOf(sender) }),
                new OpenMarket { FirstDay = Day },
            ],
        });
        return new(host);
    }

    public Task SendOneAsync(int sender) => SendAsync(_senders[sender], $"bid{_bids[sender]}", Bid(_bids[sender]++));

    public Task SendBatchAsync(int sender, int bids) =>
        SendAsync(_senders[sender], $"bid{_bids[sender]}", new Batch { Commands = [.. Enumerable.Range(0, bids).Select(_ => Bid(_bids[sender]++))] });

    /// <summary>A rate counts only if what was accepted stands: each sender's revisions must add up to the bids that it sent.</summary>
    public async Task CheckAsync()
    {
        foreach (var (sender, client) in _senders.Index())
        {
            var standing = (await client.QueryAsync(new VirtualBidsQuery { Day = Day })).Items.Sum(bid => bid.Revision);
            if (standing != _bids[sender])
                throw new BenchmarkException($"{NameOf(sender)} had {_bids[sender]} bids accepted, but the market shows {standing}.");
        }
    }

    public ValueTask DisposeAsync() => host.DisposeAsync();

    private static async Task SendAsync(IMarketClient client, string id, ICommand command)
    {
        if ((await client.SendAsync(id, command)).Faults is [var fault, ..])
            throw new BenchmarkException($"A command was refused: {fault}");
    }
}
