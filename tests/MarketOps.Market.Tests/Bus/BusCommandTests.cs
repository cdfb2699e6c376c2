using System.Net.Http.Json;
using System.Text.Json;
using MarketOps.Market.Platform;
using MarketOps.Market.Tests.Published;
using MarketOps.Tests;
using Npgsql;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace MarketOps.Market.Tests;

[Collection(nameof(OnTheBus))]
public sealed class BusCommandTests(TestDatabase database, TestBroker brokers)
{
    private static readonly string GoodOffer = JsonSerializer.Serialize(Offer("unit", Flat(100, 20)), MarketJson.Options);

    [Fact]
    public async Task EveryMessageGetsTheAnswerThatHttpGives()
    {
        var broker = await brokers.CreateAsync();
        await using var market = await OpenAsync(broker);
        await using var gen = await BusUser.AdmitAsync(market, broker, "gen");
        using var http = new HttpClient { BaseAddress = new(market.Host.Addresses[0]), DefaultRequestHeaders = { Authorization = new("Bearer", gen.Key) } };
        (string Type, string Body, string Code)[] refused =
        [
            ("submit-offer", "{", FaultCodes.MalformedJson),
            ("submit-offer", "", FaultCodes.MalformedJson),
            ("submit-offer", "{}", FaultCodes.MissingField),
            ("submit-offer", GoodOffer.Replace("\"revision\"", "\"revison\"", StringComparison.Ordinal), FaultCodes.UnknownField),
            ("ping", "{}", FaultCodes.UnknownCommand),
            ("MarketOps.Market.DayAhead.DayAheadTick", """{"id":"2026-07-15/1-day-ahead","now":"2027-01-01T00:00:00Z"}""", FaultCodes.UnknownCommand),
        ];
        foreach (var (i, (type, body, code)) in refused.Index())
        {
            // Under different ids, so that each route's message is decided by itself.
            var answer = await gen.AskAsync(type, $"bus-{i}", body);
            using var request = new HttpRequestMessage(HttpMethod.Post, $"api/commands/{type}") { Content = new StringContent(body), Headers = { { "Idempotency-Key", $"http-{i}" } } };
            using var response = await http.SendAsync(request, Cancellation);
            Assert.Equal(("reply", $"bus-{i}", "application/json"), (answer.BasicProperties.Type, answer.BasicProperties.CorrelationId, answer.BasicProperties.ContentType));
            Assert.Equal((await response.Content.ReadFromJsonAsync<Reply>(MarketJson.Options, Cancellation))!.Faults, BusUser.Read<Reply>(answer).Faults);
            Assert.Contains(code, Codes(answer));
        }

        Assert.Equal([FaultCodes.BadCommandId], Codes(await gen.AskAsync("submit-offer", null, GoodOffer)));
        Assert.Equal([FaultCodes.UnknownCommand], Codes(await gen.AskAsync(null, "untyped", GoodOffer)));
        Assert.Equal([FaultCodes.NotFound], Codes(await gen.AskAsync("query.secrets", null, "{}")));

        await using var overBus = gen.Client();
        using var overHttp = new HttpMarketClient(http.BaseAddress, gen.Key);
        foreach (var client in new IMarketClient[] { overBus, overHttp })
            Assert.True(await client.DryRunAsync("once", new Batch { Commands = [Offer("unit", Flat(100, 19))] }, Cancellation) is { Accepted: true, DryRun: true });
        var misspelt = await gen.AskAsync("submit-offer", "once", GoodOffer, sent => sent.Headers = new Dictionary<string, object?> { [BusNames.DryRunHeader] = "yes" });
        Assert.Equal([FaultCodes.WrongType], Codes(misspelt));
        Assert.Empty(await market.AskAsync(new OffersQuery { Day = Day }));

        var first = await overBus.SendAsync("once", Offer("unit", Flat(100, 20)), Cancellation);
        await market.AdvanceToAsync(Eve(9));
        Assert.True(first.Accepted);
        foreach (var client in new IMarketClient[] { overBus, overHttp })
        {
            Assert.Equal(first.DecidedAt, (await client.SendAsync("once", Offer("unit", Flat(100, 20)), Cancellation)).DecidedAt);
            AssertRefused(await client.SendAsync("once", Offer("unit", Flat(100, 21)), Cancellation), FaultCodes.CommandIdReused, "");
            Assert.Equal("unit", Assert.Single((await client.QueryAsync(new ResourcesQuery { Participant = "gen", Limit = 5 }, Cancellation)).Items).Resource);
            await Assert.ThrowsAsync<QueryRefusedException>(() => client.QueryAsync(new AuditChainQuery { Sequence = 1 }, Cancellation));
        }

        // A store that fails gets the sender an answer all the same, and the clients' repeats take effect once when it is back.
        await ExecuteAsync(market, "alter table market.mt_events add constraint broken check (causation_id not like 'late%') not valid");
        var next = Offer("unit", Flat(100, 22), revision: 2);
        Assert.Equal([FaultCodes.Unavailable], Codes(await gen.AskAsync("submit-offer", "late", JsonSerializer.Serialize(next, MarketJson.Options))));
        using var impatient = new HttpMarketClient(http.BaseAddress, gen.Key, new() { Count = 0 });
        await Assert.ThrowsAsync<MarketUnavailableException>(() => impatient.SendAsync("late", next, Cancellation));
        var repeating = Task.WhenAll(overBus.SendAsync("late", next, Cancellation), overHttp.SendAsync("late", next, Cancellation));
        await Task.Delay(200, Cancellation);
        await ExecuteAsync(market, "alter table market.mt_events drop constraint broken");
        Assert.All(await repeating, reply => Assert.True(reply.Accepted));
        Assert.Single(await market.AskAsync(new AuditTrailQuery { Type = "command_accepted_v1", Cause = "late" }));
    }

    [Fact]
    public async Task NoOneCanActForAnotherOrReadItsMessages()
    {
        var broker = await brokers.CreateAsync();
        await using var market = await OpenAsync(broker);
        await market.AdmitAsync("gen2");
        await using var gen = await BusUser.AdmitAsync(market, broker, "gen");
        await using var rival = await BusUser.AdmitAsync(market, broker, "gen2");

        // The broker's guards, both ways between two names of which one begins the other.
        foreach (var (one, other) in new[] { (gen, rival), (rival, gen) })
        {
            await RefusedAsync(() => one.PublishAsync("submit-offer", "a", GoodOffer, sent => sent.UserId = other.Id));
            await RefusedAsync(() => one.PublishAsync("submit-offer", "a", GoodOffer, exchange: other.Names.Commands));
            await RefusedAsync(() => one.PublishAsync("award-notice", "a", "{}", exchange: "", routingKey: other.Names.Inbox));
            await RefusedAsync(() => one.PublishAsync("price-notice", "a", "{}", exchange: BusNames.PublicExchange, routingKey: Topics.RealTimePrices));
            await RefusedAsync(() => one.NextAsync(other.Names.Inbox));
            await RefusedAsync(() => one.NextAsync(BusTopology.RequestQueue(other.Names)));
            await RefusedAsync(async () => await one.NextAsync(await other.SubscribeAsync("#")));
            await RefusedAsync(async () => await (await one.ChannelAsync()).QueueBindAsync(await one.SubscribeAsync("#"), other.Names.Commands, "", cancellationToken: Cancellation));
        }

        // The market's guards.
        Assert.Equal([FaultCodes.Unauthenticated], Codes(await gen.AskAsync("submit-offer", "b", GoodOffer, sent => sent.UserId = null)));
        var posing = await rival.AskAsync("submit-offer", "c", GoodOffer, sent => (sent.Headers, sent.ReplyTo) = (new Dictionary<string, object?> { ["user-name"] = gen.Id }, gen.Names.Inbox));
        Assert.Equal("resource", Assert.Single(BusUser.Read<Reply>(posing).Faults).Field);
        Assert.Equal([FaultCodes.Forbidden], Codes(await rival.AskAsync("query.awards", null, """{"day":"2026-07-15","participant":"gen"}""")));
        var catalog = new Catalog();
        foreach (var role in Enum.GetValues<Role>())
        {
            await using var user = await BusUser.AdmitAsync(market, broker, "lse", role);
            foreach (var kind in catalog.Commands.Values)
                Assert.Equal((kind.Name, role, !kind.Roles.Contains(role)), (kind.Name, role, Codes(await user.AskAsync(kind.Name, kind.Name, "{}")).Contains(FaultCodes.Forbidden)));
            foreach (var kind in catalog.Queries.Values.Where(kind => !kind.Roles.Contains(role)))
                Assert.Equal([FaultCodes.Forbidden], Codes(await user.AskAsync($"query.{kind.Name}", null, new Samples([]).Of(kind.Type).ToJsonString())));
        }

        // A revoked key loses its connection, and cannot make another.
        await market.OrderAsync(new RevokeCredential { CredentialId = rival.Id });
        await BusUser.UntilAsync(() => Task.FromResult(!rival.IsConnected));
        await using var revoked = rival.Client();
        await Assert.ThrowsAsync<UnauthorizedAccessException>(() => revoked.SendAsync("d", Offer("unit", Flat(100, 20)), Cancellation));

        // The market refuses it even while the broker does not.
        await broker.AddUserAsync(rival.Id, rival.Key.Split('.')[1], rival.Names, Cancellation);
        Assert.Equal([FaultCodes.Unauthenticated], Codes(await rival.AskAsync("submit-offer", "e", GoodOffer)));

        // A credential that is named as the market's own user does not take that user with it.
        await broker.RemoveUserAsync("market", Cancellation);
        await broker.CheckAsync(Cancellation);
        Assert.Empty(Codes(await gen.AskAsync("submit-offer", "f", GoodOffer)));
    }

    [Fact]
    public async Task AFloodWaitsInItsSendersOwnQueue()
    {
        const int flood = 200;
        var broker = await brokers.CreateAsync();
        await using var market = await OpenAsync(broker);
        await using var gen = await BusUser.AdmitAsync(market, broker, "gen");
        await using var lse = await BusUser.AdmitAsync(market, broker, "lse");

        // Holding the flooder's lock keeps its whole flood ahead of the other's command, however fast the machine.
        await using (var holder = new NpgsqlConnection(market.ConnectionString))
        {
            await holder.OpenAsync(Cancellation);
            await using var hold = new NpgsqlCommand("begin; select pg_advisory_xact_lock(hashtextextended('participant/lse', 0))", holder);
            await hold.ExecuteNonQueryAsync(Cancellation);
            Assert.Equal(0u, await lse.CountAsync(lse.Names.Inbox));
            await Task.WhenAll(Enumerable.Range(0, flood).Select(i => lse.PublishAsync("submit-offer", $"flood-{i}", GoodOffer)));

            Assert.Empty(Codes(await gen.AskAsync("submit-offer", "calm", GoodOffer)));
            Assert.Equal(0u, await lse.CountAsync(lse.Names.Inbox));
        }

        await BusUser.UntilAsync(async () => await lse.CountAsync(lse.Names.Inbox) == flood);
    }

    private static string[] Codes(BasicGetResult answer) => [.. BusUser.Read<Problem>(answer).Faults.Select(fault => fault.Code)];

    private static async Task RefusedAsync(Func<Task> attempt) => Assert.Contains(
        (await Assert.ThrowsAnyAsync<OperationInterruptedException>(attempt)).ShutdownReason!.ReplyCode, new ushort[] { Constants.AccessRefused, Constants.PreconditionFailed });

    private static async Task ExecuteAsync(TestMarket market, string sql)
    {
        await using var source = NpgsqlDataSource.Create(market.ConnectionString);
        await using var command = source.CreateCommand(sql);
        await command.ExecuteNonQueryAsync(Cancellation);
    }

    private async Task<TestMarket> OpenAsync(Broker broker)
    {
        var market = await TestMarket.OpenAsync(database, configure: options => options.On(broker) with { Urls = ["http://127.0.0.1:0"] });
        await market.ConnectAsync("unit", West, 100);
        return market;
    }
}
