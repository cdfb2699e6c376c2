using System.Globalization;
using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using MarketOps.Market.Platform;
using MarketOps.Market.Settlement;
using MarketOps.Market.Tests.Published;
using Marten;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;

namespace MarketOps.Market.Tests.Reporting;

public sealed class ReportingTests(ResettledDay day) : IClassFixture<ResettledDay>
{
    private static readonly Actor Staff = new(Role.Settlement, "books");

    private TestMarket Market => day.Market;

    [Theory]
    [InlineData("csv", "text/csv")]
    [InlineData("xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet")]
    [InlineData("parquet", "application/vnd.apache.parquet")]
    public async Task AnExportHoldsWhatItsCallerMaySee(string format, string mediaType)
    {
        using var response = await GetAsync("books", $"ledger?day=2026-07-15&format={format}");
        var all = Files.Read(format, await response.Content.ReadAsByteArrayAsync(Cancellation))[1..];
        using var ownResponse = await GetAsync("lse", $"ledger?day=2026-07-15&format={format}");
        var own = Files.Read(format, await ownResponse.Content.ReadAsByteArrayAsync(Cancellation))[1..];

        Assert.Equal((mediaType, $"ledger.{format}"), (response.Content.Headers.ContentType?.MediaType, response.Content.Headers.ContentDisposition?.FileName));
        Assert.Equal("2026-07-16T18:00:00Z; settlement/2026-07-15, version 3", Assert.Single(response.Headers.GetValues("Caught-Up-To")));
        Assert.Equal(0, all.Sum(Amount));
        Assert.Equal(-24 * 60 * 24, Amount(Assert.Single(all, row => row is [_, "gen", LineItems.DayAheadEnergy, _])));
        Assert.Equal(all.Where(row => row[1] is "lse"), own);
        Assert.Equal((70 - 60) * 48 / 12, Amount(Assert.Single(own, row => row[2] is LineItems.BalancingEnergy)));

        static decimal Amount(object?[] row) => Convert.ToDecimal(row[3], CultureInfo.InvariantCulture);
    }

    [Theory]
    [InlineData("ledger?day=2026-07-15&account=gen&format=csv", HttpStatusCode.Forbidden, "account")]
    [InlineData("journal?day=2026-07-15&format=xlsx", HttpStatusCode.Forbidden, "")]
    [InlineData("ledger?day=2026-07-15&format=pdf", HttpStatusCode.BadRequest, "format")]
    [InlineData("ledger?day=2026-07-15&limit=5&format=csv", HttpStatusCode.BadRequest, "limit")]
    [InlineData("ledger?day=2026-07-15&lineItem=Energy&format=parquet", HttpStatusCode.UnprocessableEntity, "lineItem")]
    public async Task ARefusedExportIsAProblemAndNotAFile(string path, HttpStatusCode status, string field)
    {
        using var response = await GetAsync("lse", path);

        Assert.Equal((status, field), (response.StatusCode, Assert.Single((await response.Content.ReadFromJsonAsync<Problem>(MarketJson.Options, Cancellation))!.Faults).Field));
    }

    [Fact]
    public async Task EveryQueryGivesTheSameRowsWholeAsByPagesEvenFromTheArchive()
    {
        await using var archive = await MarketArchive.OpenAsync(Market.ConnectionString, At(0), Cancellation);

        // The status tells the time, and an archive's clock stands at its last event.
        foreach (var kind in archive.Catalog.Queries.Values.Where(kind => kind.Type != typeof(MarketStatusQuery)))
        {
            var sample = new Samples([]).Of(kind.Type);
            if (JsonSchemas.FieldsOf(kind.Type).Any(field => field.Name == "account"))
                sample["account"] = "gen";
            if (kind.Type == typeof(DeviationsQuery))
                sample["participant"] = "lse";
            var query = (Query)sample.Deserialize(kind.Type, MarketJson.Options)!;

            var page = kind.Untyped(await Market.Host.Services.GetRequiredService<QueryDesk>().AskAsync(new(Role.Operator, "desk"), query, Cancellation));
            var rows = await archive.Queries.RowsAsync(new(Role.Operator, "desk"), query with { Limit = 1 + (page.Items.Count / 3) }, Cancellation).ToArrayAsync(Cancellation);
            Assert.Equal(JsonSerializer.Serialize(page.Items, MarketJson.Options), JsonSerializer.Serialize(rows, MarketJson.Options));
        }
    }

    [Fact]
    public async Task AWholeAnswerIsOfOneMoment()
    {
        await using var archive = await MarketArchive.OpenAsync(Market.ConnectionString, At(0), Cancellation);
        var before = (await Market.AskAsync(new AuditTrailQuery())).Length;
        var count = 0;

        await foreach (var row in archive.AskAsync(new Actor(Role.Auditor, "audit"), new AuditTrailQuery { Limit = before - 1 }, Cancellation))
        {
            if (count++ == 0)
                await Market.ConnectAsync("zz", West, 10);
        }

        Assert.Equal(before, count);
        Assert.True((await Market.AskAsync(new AuditTrailQuery())).Length > before);
    }

    [Fact]
    public async Task TheArchiveCannotWrite()
    {
        await using var archive = await MarketArchive.OpenAsync(Market.ConnectionString, At(0), Cancellation);
        await using var session = archive.Store.LightweightSession();
        session.Store(new BooksMarkView(BooksMarkView.Key, At(0), "none"));

        var failure = await Assert.ThrowsAnyAsync<Exception>(() => session.SaveChangesAsync(Cancellation));
        Assert.Equal(PostgresErrorCodes.ReadOnlySqlTransaction, Assert.IsType<PostgresException>(failure.GetBaseException()).SqlState);
        Assert.Equal(3, (await archive.AskAsync(Staff, new SettlementsQuery { Day = Day }, Cancellation).ToArrayAsync(Cancellation)).Length);
    }

    [Fact]
    public async Task FiltersChooseByRangeVersionNodeResourceAndPart()
    {
        var positions = new PositionsQuery { Day = Day.AddDays(-1), LastDay = Day.AddDays(1), Market = MarketKind.RealTime, PnodeId = Zone };
        foreach (var (version, mw, estimated) in new (int?, decimal, bool)[] { (1, -66, true), (2, -70, false), (3, -70, false), (null, -70, false) })
        {
            var rows = await Market.AskAsync(positions with { Version = version });
            Assert.Equal((288, new PositionRow(At(0), "lse", Zone, mw, estimated)), (rows.Length, rows[0]));
        }

        Assert.Empty(await Market.AskAsync(positions, "gen"));
        Assert.Equal(At(0), Assert.Single(await Market.AskAsync(new MeterFlagsQuery { Day = Day, PnodeId = Zone, Version = 1 })).Start);
        Assert.Equal(At(0, 5), Assert.Single(await Market.AskAsync(new MeterFlagsQuery { Day = Day, PnodeId = Zone })).Start);
        Assert.Equal(["gen"], (await Market.AskAsync(new MeterFlagsQuery { Day = Day, Resource = "unit" })).Select(row => row.Participant).Distinct());
        Assert.Equal([ResettledDay.Reason], Assert.Single(await Market.AskAsync(new SettlementsQuery { Day = Day, Version = 3 })).Reasons);

        // From 6 MW at $24 to 10 MW at $48, for five minutes.
        Assert.Equal(
            [new(Day, 2, "lse", "pool:losses", LineItems.BalancingEnergy, 40 - 12)],
            await Market.AskAsync(new JournalQuery { Day = Day, Version = 2, Account = "lse", LineItem = LineItems.BalancingEnergy }));
        Assert.Equal([24 * 60 * 24, 40], (await Market.AskAsync(new AmountsQuery { Day = Day, Part = "energy" }, "lse")).Select(row => row.Amount));
        Assert.Equal(24 + 1, (await Market.AskAsync(new ExplanationsQuery { Day = Day, Part = "energy" }, "lse")).Length);
        Assert.Equal(40 - 12, Assert.Single(await Market.AskAsync(new StatementChangesQuery { Day = Day, Version = 2, PnodeId = Zone }, "lse")).Adjustment);
        Assert.Empty(await Market.AskAsync(new StatementChangesQuery { Day = Day, Version = 2, Resource = "unit" }, "lse"));
    }

    [Fact]
    public async Task EachSqlViewHasTheRowsOfItsQuery()
    {
        await Market.AssertViewAsync("ledger", new LedgerQuery { Day = Day });
        await Market.AssertViewAsync("statements", new StatementsQuery { Day = Day });
        await Market.AssertViewAsync("amounts", new AmountsQuery { Day = Day });
        await Market.AssertViewAsync("journal", new JournalQuery { Day = Day });
        await Market.AssertViewAsync("settlements", new SettlementsQuery { Day = Day });
        await Market.AssertViewAsync("disputes", new DisputesQuery { Day = Day });
        await Market.AssertViewAsync("meter_flags", new MeterFlagsQuery { Day = Day });
        foreach (var market in Enum.GetValues<MarketKind>())
        {
            await Market.AssertViewAsync("positions", new PositionsQuery { Day = Day, Market = market }, $"operating_day = '2026-07-15' and market = '{Text.Of(market)}'");
            await Market.AssertViewAsync("prices", new PricesQuery { Day = Day, Market = market }, $"operating_day = '2026-07-15' and market = '{Text.Of(market)}'", except: "isCurrent");
        }
    }

    [Fact]
    public async Task AReportingRoleReadsTheDocumentedViewsAndCanDoNothingElse()
    {
        await using var connection = new NpgsqlConnection(new NpgsqlConnectionStringBuilder(Market.ConnectionString) { Pooling = false }.ConnectionString);
        await connection.OpenAsync(Cancellation);
        var manual = ContractFiles.Read("docs/settlement.md")!;
        var views = await connection.RowsAsync("""
            select table_name::text, string_agg(column_name, ', ' order by ordinal_position) from information_schema.columns where table_schema = 'reporting' group by 1
            """);
        Assert.NotEmpty(views);
        foreach (var view in views)
        {
            Assert.Contains($"| `{view[0]}` | `{view[1]}` |", manual, StringComparison.Ordinal);
            await AssertFailsAsync($"delete from reporting.{view[0]}", PostgresErrorCodes.ObjectNotInPrerequisiteState);
        }

        // The manual's own statements, which must outlive a restart and a rebuild.
        var examples = manual.Split("```sql\n").Skip(1).Select(block => block.Split("```")[0]).ToArray();
        await connection.RowsAsync(examples[0]);
        await EventStore.MigrateAsync(Market.Host.Services.GetRequiredService<IDocumentStore>(), new Catalog(), Cancellation);
        await Market.Host.RebuildProjectionsAsync(Cancellation);
        await connection.RowsAsync("set role reports");
        Assert.Contains(await connection.RowsAsync(examples[1]), row => row is ["lse", LineItems.DayAheadEnergy, 34_560m]);
        await AssertFailsAsync("select from market.mt_events", PostgresErrorCodes.InsufficientPrivilege);

        async Task AssertFailsAsync(string sql, string state) => Assert.Equal(state, (await Assert.ThrowsAsync<PostgresException>(() => connection.RowsAsync(sql))).SqlState);
    }

    private async Task<HttpResponseMessage> GetAsync(string key, string path)
    {
        using var http = new HttpClient { BaseAddress = new(Market.Host.Addresses[0]), DefaultRequestHeaders = { Authorization = new("Bearer", $"{key}.secret") } };
        return await http.GetAsync($"/api/{path}", Cancellation);
    }
}
