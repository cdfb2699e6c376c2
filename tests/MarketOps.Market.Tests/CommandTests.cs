using System.Text;
using MarketOps.Market.Platform;
using MarketOps.Tests;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;

namespace MarketOps.Market.Tests;

public sealed class CommandTests(TestDatabase database)
{
    [Fact]
    public async Task ARepeatGetsTheFirstAnswerAndAnotherBodyUnderItsIdIsRefused()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.ConnectAsync("unit", West, 100);
        var gen = market.Participant("gen");

        var replies = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => gen.SendAsync("one", Offer("unit", Flat(100, 20)), Cancellation)));
        await market.AdvanceToAsync(Eve(12));
        var late = await gen.SendAsync("one", Offer("unit", Flat(100, 20)), Cancellation);

        Assert.All([.. replies, late], reply => Assert.Equal((true, Eve(8)), (reply.Accepted, reply.DecidedAt)));
        AssertRefused(await gen.SendAsync("one", Offer("unit", Flat(100, 21)), Cancellation), FaultCodes.CommandIdReused, "");
        var stored = Assert.Single(await market.AskAsync(new AuditTrailQuery { Type = "offer_submitted_v1" }));
        Assert.Equal(("participant/gen", "one", Eve(8)), (stored.Actor, stored.Cause, stored.At));
    }

    [Fact]
    public async Task ARefusalListsEveryFaultIsRecordedAndChangesNothing()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.AddUnitAsync("unit", West, Flat(100, 20));

        var falling = Flat(101, 0) with { Schedules = [new() { Curve = [new(50, 100_000.01m), new(100, 30)] }] };
        var reply = await market.TryAsync("gen", Offer("unit", falling));

        Assert.Equal(
            [
                (FaultCodes.StaleRevision, "revision", "1", "1"),
                (FaultCodes.OutOfRange, "offer.economicMaxMw", "100", "101"),
                (FaultCodes.PriceOutOfRange, "offer.schedules[0].curve[0].price", "100000", "100000.01"),
                (FaultCodes.CurveNotRising, "offer.schedules[0].curve[1].price", "100000.01", "30"),
            ],
            reply.Faults.Select(fault => (fault.Code, fault.Field, fault.Limit, fault.Value)));
        Assert.Equal(100, Assert.Single(await market.AskAsync(new OffersQuery { Day = Day })).Offer.EconomicMaxMw);
        Assert.Equal(["command_refused_v1"], (await market.AskAsync(new AuditTrailQuery { Cause = reply.CommandId })).Select(row => row.Type));
        AssertRefused(await market.TryAsync("lse", Offer("unit", Flat(100, 20), revision: 2)), FaultCodes.Forbidden, "resource");
        AssertRefused(await market.TryAsync("gen", new OpenMarket { FirstDay = Day }), FaultCodes.Forbidden, "");
    }

    [Fact]
    public async Task AnyBytesGetACodedAnswer()
    {
        await using var market = await TestMarket.OpenAsync(database);
        var desk = market.Host.Services.GetRequiredService<CommandDesk>();
        (string Name, string Body, string Code, string Field)[] cases =
        [
            ("submit-offer", "{\"resource\": ", FaultCodes.MalformedJson, ""),
            ("submit-offer", "\0\u0001", FaultCodes.MalformedJson, ""),
            ("submit-offer", "[]", FaultCodes.WrongType, ""),
            ("submit-offer", "{}", FaultCodes.MissingField, "offer"),
            ("submit-offer", "{\"Resource\": \"unit\"}", FaultCodes.UnknownField, "Resource"),
            ("submit-offer", "{\"resource\": \"a\\u0000\"}", FaultCodes.WrongType, "resource"),
            ("submit-offer", "{\"offer\": {\"economicMaxMw\": 1e400}}", FaultCodes.WrongType, "offer.economicMaxMw"),
            ("report-telemetry", "{\"at\": \"2026-07-14T08:00:00\"}", FaultCodes.WrongType, "at"),
            ("day-ahead-tick", "{}", FaultCodes.UnknownCommand, ""),
        ];
        foreach (var (i, (name, body, code, field)) in cases.Index())
            AssertRefused(await desk.SendAsync(new(Role.Participant, "gen"), $"raw{i}", name, Encoding.UTF8.GetBytes(body), Cancellation), code, field);

        Assert.Equal(cases.Length, (await market.AskAsync(new AuditTrailQuery { Type = "command_refused_v1" })).Length);
    }

    [Theory]
    [InlineData("update market.mt_events set data = '{}'")]
    [InlineData("delete from market.mt_events")]
    [InlineData("delete from market.mt_streams")]
    [InlineData("truncate market.mt_streams cascade")]
    public async Task TheDatabaseRefusesToChangeAnEvent(string sql)
    {
        await using var market = await TestMarket.OpenAsync(database);
        await using var source = NpgsqlDataSource.Create(market.ConnectionString);

        var refusal = await Assert.ThrowsAsync<PostgresException>(() => source.CreateCommand(sql).ExecuteNonQueryAsync(Cancellation));

        Assert.StartsWith("Events are immutable", refusal.MessageText, StringComparison.Ordinal);
    }
}
