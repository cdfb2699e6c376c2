using System.Security.Cryptography;
using MarketOps.Market.Rulebook;
using MarketOps.Tests;

namespace MarketOps.Market.Tests;

/// <summary>A real market on its own database and a simulated clock, with the generator <c>gen</c> and the load server <c>lse</c>.</summary>
internal sealed class TestMarket(MarketHost host, string connectionString, MarketRules rules, DateOnly firstDay) : IAsyncDisposable
{
    private int _sent;

    public MarketHost Host => host;

    public string ConnectionString => connectionString;

    public IMarketClient Operator => host.ClientFor(Role.Operator, "desk");

    public static async Task<TestMarket> OpenAsync(
        TestDatabase database, NetworkModel? network = null, MarketRules? rules = null, DateOnly? day = null, int days = 1, Func<MarketOptions, MarketOptions>? configure = null)
    {
        var first = new OperatingDay(day ?? Day, rules ?? Lossless, 1);
        var options = new MarketOptions { ConnectionString = await database.CreateMigratedAsync(), Migrate = false, SimulatedStart = first.Eve.AddHours(8) };
        var market = new TestMarket(await MarketHost.StartAsync(configure?.Invoke(options) ?? options, Cancellation), options.ConnectionString, first.Rules, first.Date);
        await market.OrderAsync(new AdoptRulebook { EffectiveDay = first.Date, Rules = first.Rules });
        await market.OrderAsync(new LoadNetwork { Network = network ?? TwoBuses() });
        await market.AdmitAsync("gen");
        await market.AdmitAsync("lse", "Z");
        await market.OrderAsync(new OpenMarket { FirstDay = first.Date, LastDay = first.Date.AddDays(days - 1) });
        return market;
    }

    public IMarketClient Participant(string id) => host.ClientFor(Role.Participant, id);

    public Task<Reply> TryAsync(string participant, ICommand command) => Participant(participant).SendAsync(NextId(), command, Cancellation);

    public Task<Reply> TryOrderAsync(ICommand command) => Operator.SendAsync(NextId(), command, Cancellation);

    /// <summary>Sends a participant's command that must be accepted.</summary>
    public async Task SendAsync(string participant, ICommand command) => Assert.Empty((await TryAsync(participant, command)).Faults);

    /// <summary>Sends an operator's command that must be accepted.</summary>
    public async Task OrderAsync(ICommand command) => Assert.Empty((await TryOrderAsync(command)).Faults);

    /// <returns>The API key, whose secret is always the same.</returns>
    public async Task<string> IssueKeyAsync(string id, Role role, string? name = null)
    {
        await OrderAsync(new IssueCredential { CredentialId = id, SecretHash = Convert.ToHexString(SHA256.HashData("secret"u8)), Role = role, Name = name ?? id });
        return $"{id}.secret";
    }

    public Task AdmitAsync(string participant, params string[] loadZones) =>
        OrderAsync(new RegisterParticipant { Participant = participant, Name = participant, LoadZones = loadZones });

    public Task ConnectAsync(string resource, long bus, decimal capacityMw, string owner = "gen", InitialStatus? status = null) => OrderAsync(
        new RegisterResource { Resource = resource, Owner = owner, Bus = bus, Technology = Technology.Steam, CapacityMw = capacityMw, InitialStatus = status });

    /// <summary>Registers a unit and offers it for the first day.</summary>
    public async Task AddUnitAsync(string resource, long bus, GenerationOffer offer, string owner = "gen", InitialStatus? status = null)
    {
        await ConnectAsync(resource, bus, offer.EconomicMaxMw, owner, status);
        await SendAsync(owner, Offer(resource, offer, day: firstDay));
    }

    /// <summary>Bids a fixed demand in the zone, and forecasts the same unless told otherwise.</summary>
    public async Task DemandAsync(Func<int, decimal> bidMw, Func<int, decimal>? forecastMw = null, DateOnly? date = null)
    {
        var day = new OperatingDay(date ?? firstDay, rules, 1);
        await SendAsync("lse", new SubmitDemandBid
        {
            OperatingDay = day.Date,
            PnodeId = Zone,
            Revision = 1,
            Hours = [.. day.Hours.Select((hour, i) => new DemandHour { HourBeginning = hour, FixedMw = bidMw(i) })],
        });
        await OrderAsync(new SubmitLoadForecast { OperatingDay = day.Date, Revision = 1, Zones = [new("Z", [.. Enumerable.Range(0, day.HourCount).Select(forecastMw ?? bidMw)])] });
    }

    public Task AdvanceToAsync(DateTimeOffset time) => host.AdvanceToAsync(time, Cancellation);

    /// <summary>Reports the zone's load at the start of an interval, and lets SCED run.</summary>
    public async Task DispatchAsync(DateTimeOffset start, decimal loadMw, params ResourceTelemetry[] resources)
    {
        await AdvanceToAsync(start);
        await OrderAsync(new ReportTelemetry { At = start, Zones = [new("Z", loadMw)], Resources = resources });
        await AdvanceToAsync(start.AddSeconds(1));
    }

    public async Task<TRow[]> AskAsync<TRow>(Query<TRow> query, string? participant = null) =>
        await (participant is null ? Operator : Participant(participant)).QueryAllAsync(query, Cancellation).ToArrayAsync(Cancellation);

    public async Task<PriceRow> PriceAsync(MarketKind market, DateTimeOffset start, long pnodeId) =>
        Assert.Single(await AskAsync(new PricesQuery { Day = firstDay, Market = market, Start = start, PnodeId = pnodeId }));

    public async Task<decimal[]> AwardedMwAsync(string resource, DateOnly? day = null) =>
        [.. (await AskAsync(new AwardsQuery { Day = day ?? firstDay, Resource = resource })).Select(award => award.Mw)];

    public async Task<decimal[]> BasePointsAsync(string resource, DateTimeOffset from, int count) =>
        [.. (await AskAsync(new InstructionsQuery { Day = firstDay, Resource = resource })).Where(row => row.Start >= from).Take(count).Select(row => row.BasePointMw)];

    public ValueTask DisposeAsync() => host.DisposeAsync();

    private string NextId() => $"c{Interlocked.Increment(ref _sent)}";
}
