using System.Text.Json;
using MarketOps.Tests;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;

namespace MarketOps.Market.Tests;

[Collection(nameof(OnTheBus))]
public sealed class BusNoticeTests(TestDatabase database, TestBroker brokers)
{
    [Fact]
    public async Task ResultsWaitForThePostingAndThenInEachInboxUntilTheyAreRead()
    {
        var broker = await brokers.CreateAsync();
        await using var market = await TestMarket.OpenAsync(database, configure: options => options.On(broker));
        await market.AddUnitAsync("unit", West, Flat(100, 20, minMw: 10));
        await market.DemandAsync(_ => 60);
        await using var gen = await BusUser.AdmitAsync(market, broker, "gen");
        var (prices, timeline, alerts) = (await gen.SubscribeAsync("prices.*"), await gen.SubscribeAsync(Topics.Timeline), await gen.SubscribeAsync(Topics.Alerts));

        // A subscriber whose queue refuses messages must hold up no one.
        await gen.SubscribeAsync("#", new() { ["x-max-length"] = 1, ["x-overflow"] = "reject-publish" });

        await market.AdvanceToAsync(Eve(12));
        await RelayedAsync(market.ConnectionString);
        Assert.Equal(new(Day, new(Eve(11), TimelineStep.DayAheadClosed, null)), BusUser.Read<TimelineNotice>(await gen.NextAsync(timeline)));
        Assert.Equal(TimelineStep.DayAheadCleared, BusUser.Read<TimelineNotice>(await gen.NextAsync(timeline)).Entry.Step);
        Assert.Equal((0u, 0u), (await gen.CountAsync(gen.Names.Inbox), await gen.CountAsync(prices)));

        await market.DispatchAsync(At(0), 130);
        await RelayedAsync(market.ConnectionString);
        await using var client = gen.Client();
        List<Delivery> inbox = [];
        await foreach (var delivery in client.NoticesAsync(Cancellation))
        {
            inbox.Add(delivery);
            if (delivery.Notice is InstructionNotice)
                break;
        }

        var notices = inbox.Select(delivery => delivery.Notice).ToArray();
        Assert.Distinct(inbox.Select(delivery => delivery.Id));
        Assert.Equal(Enumerable.Repeat(("gen", 60m), 24), Assert.Single(notices.OfType<AwardNotice>()).Awards.Select(award => (award.Participant, award.Mw)));
        Assert.Equal([new("gen", "unit", At(0), At(24), RunKind.DayAhead)], Assert.Single(notices.OfType<CommitmentNotice>()).Commitments);
        Assert.Equal(100, notices.OfType<InstructionNotice>().Single().Instruction.BasePointMw);

        // The message in hand when the loop was left comes again.
        Assert.Equal(inbox[^1].Id, (await client.NoticesAsync(Cancellation).FirstAsync(Cancellation)).Id);

        Assert.Equal(25u, await gen.CountAsync(prices));
        var hour = BusUser.Read<PriceNotice>(await gen.NextAsync(prices));
        Assert.Equal((MarketKind.DayAhead, At(0)), (hour.Market, hour.Start));
        Assert.Equal([20, 20, 20, 20], hour.Lmp);
        Assert.Equal(30, BusUser.Read<ImbalanceNotice>(await gen.NextAsync(alerts)).UnservedMw);

        // An inbox holds what came before its owner had any key.
        await using var lse = await BusUser.AdmitAsync(market, broker, "lse");
        Assert.All(BusUser.Read<AwardNotice>(await lse.NextAsync()).Awards, award => Assert.Equal(("lse", 60m), (award.Participant, award.Mw)));
        Assert.Equal(0u, await lse.CountAsync(lse.Names.Inbox));
    }

    [Fact]
    public async Task NothingIsLostWhenTheMarketOrTheBrokerGoesDown()
    {
        var broker = await brokers.CreateAsync();
        var market = await TestMarket.OpenAsync(database, configure: options => options.On(broker));
        var options = new MarketOptions { ConnectionString = market.ConnectionString, SimulatedStart = Eve(8) };
        await market.AddUnitAsync("unit", West, Flat(100, 20));
        await market.DemandAsync(_ => 60);
        await using var gen = await BusUser.AdmitAsync(market, broker, "gen");
        await market.DisposeAsync();

        // Events that are stored while nothing relays them are what a crash leaves behind.
        await using (var unconnected = await MarketHost.StartAsync(options, Cancellation))
            await unconnected.AdvanceToAsync(Eve(13, 45), Cancellation);
        await gen.PublishAsync("submit-offer", "waited", JsonSerializer.Serialize(Offer("unit", Flat(100, 20)), MarketJson.Options));
        Assert.Equal(0u, await gen.CountAsync(gen.Names.Inbox));

        await using var host = await MarketHost.StartAsync(options.On(broker), Cancellation);
        await RelayedAsync(market.ConnectionString);
        await BusUser.UntilAsync(async () => await gen.CountAsync(gen.Names.Inbox) == 3);
        await using var client = gen.Client();
        await client.QueryAsync(new ResourcesQuery(), Cancellation);
        var health = host.Services.GetRequiredService<Market.Operations.Health>();
        await Task.WhenAll(brokers.RestartAsync(), BusUser.UntilAsync(async () => await health.HasBrokerAsync(Cancellation) is false));
        await BusUser.UntilAsync(async () => await health.HasBrokerAsync(Cancellation) is true);
        var held = await client.NoticesAsync(Cancellation).Take(3).ToArrayAsync(Cancellation);
        Assert.Equal(["award-notice", "commitment-notice", "reply"], held.Select(delivery => delivery.Type).Order());

        // Both directions work again by themselves, and a notice that is sent twice has one id.
        await ScalarAsync(market.ConnectionString, "insert into market.notice_outbox select seq_id from market.mt_events where type = 'day_ahead_posted_v1'");
        Assert.Single((await client.QueryAsync(new ResourcesQuery(), Cancellation)).Items);
        await RelayedAsync(market.ConnectionString);
        Assert.Equal(held.Single(delivery => delivery.Notice is AwardNotice).Id, (await gen.NextAsync(type: "award-notice")).BasicProperties.MessageId);
    }

    [Fact]
    public async Task EachPartyHearsOfItsOwnCases()
    {
        var broker = await brokers.CreateAsync();
        await using var market = await TestMarket.OpenAsync(database, configure: options => options.On(broker));
        await market.AdmitAsync("rival");
        await market.AddUnitAsync("unit", West, Flat(100, 1500));
        await using var gen = await BusUser.AdmitAsync(market, broker, "gen");
        await using var lse = await BusUser.AdmitAsync(market, broker, "lse");
        await using var rival = await BusUser.AdmitAsync(market, broker, "rival");
        var alerts = await rival.SubscribeAsync(Topics.Alerts);

        var screened = Assert.Single(Assert.Single(BusUser.Read<OfferScreenNotice>(await gen.NextAsync(type: "offer-screen-notice")).Screens).Segments);
        Assert.Equal((1500, 1000), (screened.OfferedPrice, screened.UsedPrice));

        await market.SendAsync("gen", new ReportBilateral
        {
            OperatingDay = Day,
            Bilateral = "deal",
            Market = MarketKind.DayAhead,
            Seller = "gen",
            Buyer = "lse",
            SourcePnodeId = West,
            SinkPnodeId = Zone,
            Hours = [new(At(0), 10)],
        });
        await market.SendAsync("lse", new ConfirmBilateral { OperatingDay = Day, ReportedBy = "gen", Bilateral = "deal" });
        foreach (var side in new[] { gen, lse })
        {
            foreach (var status in new[] { BilateralStatus.Reported, BilateralStatus.Confirmed })
                Assert.Equal(status, BusUser.Read<BilateralNotice>(await side.NextAsync(type: "bilateral-notice")).Status);
        }

        await market.SendAsync("gen", new SubmitOutageTicket { Ticket = "work", Revision = 1, Resource = "unit", Kind = OutageKind.Planned, Start = At(2400), End = At(2448) });
        await market.OrderAsync(new DecideOutageTicket { Participant = "gen", Ticket = "work", Revision = 1, Approve = false, Reason = "Peak" });
        Assert.True(BusUser.Read<OutageTicketNotice>(await gen.NextAsync()) is { Status: OutageStatus.Denied, Generator.Ticket: "work", Reason: "Peak" });

        await market.OrderAsync(new ExtendGate { OperatingDay = Day, Window = Window.DayAhead, Until = Eve(11, 30), Reason = "Outage" });
        Assert.Equal(new(Day, Window.DayAhead, Eve(11, 30), "Outage"), BusUser.Read<GateExtensionNotice>(await rival.NextAsync(alerts)));
        Assert.Equal(0u, await rival.CountAsync(rival.Names.Inbox));
    }

    private static Task RelayedAsync(string connectionString) =>
        BusUser.UntilAsync(async () => await ScalarAsync(connectionString, "select count(*) from market.notice_outbox") is 0L);

    private static async Task<object?> ScalarAsync(string connectionString, string sql)
    {
        await using var connection = new NpgsqlConnection(connectionString);
        await connection.OpenAsync(Cancellation);
        await using var command = new NpgsqlCommand(sql, connection);
        return await command.ExecuteScalarAsync(Cancellation);
    }
}
