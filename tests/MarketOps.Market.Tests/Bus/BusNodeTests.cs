using System.Text.Json;
using MarketOps.Market.Platform;
using MarketOps.Tests;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;
using static MarketOps.Market.Tests.BusUser;

namespace MarketOps.Market.Tests;

[Collection(nameof(OnTheBus))]
public sealed class BusNodeTests(TestDatabase database, TestBroker brokers)
{
    [Fact]
    public async Task TwoNodesShareTheSendersAndOneServesThemAllWhenTheOtherLeaves()
    {
        var broker = await brokers.CreateAsync();
        await using var market = await TestMarket.OpenAsync(database, configure: options => options.On(broker));

        // The other node's clock is an hour on, so a reply's time says which node decided it.
        var other = await MarketHost.StartAsync(new MarketOptions { ConnectionString = market.ConnectionString, Migrate = false, SimulatedStart = Eve(9) }.On(broker), Cancellation);
        var membership = NodeTests.MembershipOf(market);
        await UntilAsync(() => Task.FromResult(membership.Nodes.Length == 2));
        string NameServedBy(bool first) => Enumerable.Range(0, 100).Select(i => $"desk{i}").First(name => membership.Serves($"operator/{name}") == first);
        await using var mine = await AdmitAsync(market, broker, NameServedBy(first: true), Role.Operator);
        await using var theirs = await AdmitAsync(market, broker, NameServedBy(first: false), Role.Operator);
        static async Task<DateTimeOffset> DecidedAtAsync(BusUser user, string id)
        {
            // A node that leaves between its answer and its acknowledgement has the request answered once more.
            var reply = Read<Reply>(await user.AskAsync("ping", id, "{}"));
            while (reply.CommandId != id)
                reply = Read<Reply>(await user.NextAsync());
            return reply.DecidedAt;
        }

        await using (other)
            Assert.Equal((Eve(8), Eve(9)), (await DecidedAtAsync(mine, "1"), await DecidedAtAsync(theirs, "1")));

        Assert.Equal((Eve(9), Eve(8)), (await DecidedAtAsync(theirs, "1"), await DecidedAtAsync(theirs, "2")));
    }

    [Fact]
    public async Task APoisonCommandIsSetAsideAndCanBeReplayed()
    {
        var broker = await brokers.CreateAsync();
        await using var market = await TestMarket.OpenAsync(database, configure: options => options with { Broker = broker });
        var letters = market.Host.Services.GetRequiredService<DeadLetters>();
        await market.ConnectAsync("unit", West, 100);
        await using var gen = await AdmitAsync(market, broker, "gen");
        await using var store = NpgsqlDataSource.Create(market.ConnectionString);
        async Task<object?> ExecuteAsync(string sql) => await store.CreateCommand(sql).ExecuteScalarAsync(Cancellation);
        Task<RabbitMQ.Client.BasicGetResult> OfferAsync(string id, int revision) =>
            gen.AskAsync("submit-offer", id, JsonSerializer.Serialize(Offer("unit", Flat(100, 20), revision: revision), MarketJson.Options));

        await ExecuteAsync("alter table market.mt_events add constraint broken check (causation_id not like 'poison%') not valid");
        Assert.Equal(FaultCodes.Unavailable, Assert.Single(Read<Problem>(await OfferAsync("poison-repeated", 2)).Faults).Code);
        Assert.Equal(FaultCodes.Unavailable, Assert.Single(Read<Problem>(await OfferAsync("poison", 3)).Faults).Code);
        Assert.True(Read<Reply>(await OfferAsync("behind", 1)).Accepted);

        await letters.ReplayAsync(null, Cancellation);
        await UntilAsync(async () => await letters.ListAsync(Cancellation) is [{ Failures: 2, AwaitsReplay: false }, { Failures: 2, AwaitsReplay: false }]);
        await ExecuteAsync("alter table market.mt_events drop constraint broken");
        Assert.True(Read<Reply>(await OfferAsync("poison-repeated", 2)).Accepted);
        var letter = Assert.Single(await letters.ListAsync(Cancellation));
        Assert.Equal((new Actor(Role.Participant, "gen"), "submit-offer", "poison"), (letter.Sender, letter.Type, letter.Name));

        await letters.ReplayAsync([letter.Id], Cancellation);
        Assert.Equal(("poison", true), Read<Reply>(await gen.NextAsync()) is var reply ? (reply.CommandId, reply.Accepted) : default);
        await UntilAsync(async () => await letters.ListAsync(Cancellation) is []);
        Assert.Equal(3, (await market.AskAsync(new AuditTrailQuery { Type = "offer_submitted_v1" })).Length);
    }
}
