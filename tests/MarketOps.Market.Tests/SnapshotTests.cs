using MarketOps.Market.Tests.Reporting;
using MarketOps.Tests;
using Npgsql;

namespace MarketOps.Market.Tests;

/// <summary>The documents by which streams are found, here outage tickets.</summary>
public sealed class SnapshotTests(TestDatabase database)
{
    private static readonly SubmitOutageTicket Ticket = new() { Ticket = "work", Revision = 1, Resource = "unit", Kind = OutageKind.Planned, Start = At(2400), End = At(2410) };

    private static readonly GeneratorOutagesQuery OnItsDay = new() { Day = Day.AddDays(100) };

    [Fact]
    public async Task ThePastHasATicketThatHasSinceMovedAway()
    {
        await using var market = await OpenAsync();
        await market.SendAsync("gen", Ticket with { Ticket = "still", Start = At(2412), End = At(2414) });
        await market.AdvanceToAsync(Eve(9));
        await market.SendAsync("gen", Ticket with { Revision = 2, Start = At(2300), End = At(2310) });

        Assert.Single(await market.AskAsync(OnItsDay));
        Assert.Equal(2, (await market.AskAsync(OnItsDay with { AsOf = Eve(8) })).Length);
    }

    [Fact]
    public async Task OneThatWasRebuiltGoesOnChanging()
    {
        await using var market = await OpenAsync();
        await market.Host.RebuildProjectionsAsync(Cancellation);
        Assert.Single(await market.AskAsync(OnItsDay));

        await market.SendAsync("gen", Ticket with { Revision = 2, Start = At(2300), End = At(2310) });
        Assert.Empty(await market.AskAsync(OnItsDay));
    }

    [Fact]
    public async Task ARebuildThatMeetsAnUnknownEventFailsAndLeavesTheOldRows()
    {
        await using var market = await OpenAsync();
        await SqlAsync(market, """
            insert into market.mt_events (seq_id, id, stream_id, version, data, type, mt_dotnet_type, timestamp)
            values (nextval('market.mt_events_sequence'), gen_random_uuid(), 'members', 1000, '{}', 'from_a_later_release_v1', 'Later, Later', now())
            """);

        Assert.Contains("Unknown event type", (await Assert.ThrowsAnyAsync<Exception>(() => market.Host.RebuildProjectionsAsync(Cancellation))).Message);
        Assert.Single(await market.AskAsync(OnItsDay));
    }

    /// <summary>Marten makes the first join for each change to a snapshot, and a query about the past makes the second.</summary>
    [Theory]
    [InlineData("mt_streams s where s.id")]
    [InlineData("mt_events s where s.stream_id")]
    public async Task ItsStreamIsFoundByAnIndex(string streams)
    {
        await using var market = await OpenAsync();
        var plan = await SqlAsync(market, $"set enable_seqscan = off; explain select (select s.version from market.{streams} = d.id) from market.mt_doc_outageticket d");

        Assert.Contains(plan, line => $"{line[0]}".Contains("Index Cond", StringComparison.Ordinal));
    }

    private static async Task<List<object[]>> SqlAsync(TestMarket market, string sql)
    {
        await using var connection = new NpgsqlConnection(market.ConnectionString);
        await connection.OpenAsync(Cancellation);
        return await connection.RowsAsync(sql);
    }

    private async Task<TestMarket> OpenAsync()
    {
        var market = await TestMarket.OpenAsync(database);
        await market.ConnectAsync("unit", West, 100);
        await market.SendAsync("gen", Ticket);
        return market;
    }
}
