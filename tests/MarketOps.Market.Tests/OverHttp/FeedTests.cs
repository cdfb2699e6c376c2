using System.Net;
using System.Text.Json;
using MarketOps.Tests;
using static MarketOps.Market.Tests.RegulationDesk;

namespace MarketOps.Market.Tests.OverHttp;

/// <summary>A $20 unit in the west and a $30 unit in the east serve 150 MW, over a line that carries 100. The clocks go back at 06:00 UTC.</summary>
public sealed class FeedTests(TestDatabase database)
{
    private const string Hostile = "=1+1,\"x\"", WholeDay = "datetime_beginning_ept=11/01/2026 00:00to11/01/2026 23:59";

    private static readonly DateOnly LongDay = new(2026, 11, 1);
    private static readonly DateTimeOffset Midnight = new(2026, 11, 1, 4, 0, 0, TimeSpan.Zero);

    [Fact]
    public async Task PricesConstraintsAndNodesAreServedAsDataMinerServesThem()
    {
        var network = TwoBuses(Line("tie", 100)) with { Hubs = [new(Hub, Hostile, [new(West, 1), new(East, 3)])] };
        await using var market = await TestMarket.OpenAsync(database, network, day: LongDay, configure: options => options with { Urls = ["http://127.0.0.1:0"] });
        await market.AddUnitAsync("west", West, Flat(200, 20));
        await market.AddUnitAsync("east", East, Flat(200, 30));
        await market.DemandAsync(_ => 150);
        using var http = await ClientAsync(market);

        // The market has cleared, and a participant sees none of it until it is posted.
        await market.AdvanceToAsync(Midnight.AddHours(-12));
        Assert.Empty(await RowsAsync(http, "da_hrl_lmps"));
        Assert.Empty(await RowsAsync(http, "da_marginal_value"));

        // The line binds for half of the first hour.
        foreach (var interval in Enumerable.Range(0, 13))
            await market.DispatchAsync(Midnight.AddMinutes(5 * interval), interval < 6 ? 150 : 60);
        await market.OrderAsync(new CorrectPrices { OperatingDay = LongDay, Market = MarketKind.RealTime, Start = Midnight, Version = 2, Nodes = [new(East, 42)], Reason = "A bad reading" });

        // gridstatus's own request, with its stray spaces, followed through its links.
        var pages = await PagesAsync(http, $"da_hrl_lmps?fields=congestion_price_da, datetime_beginning_utc,pnode_id  ,total_lmp_da,type&row_is_current=TRUE&startRow=1&rowCount=30&{WholeDay}");
        Assert.Equal([(100, 30), (100, 30), (100, 30), (100, 10)], pages.Select(page => (page.GetProperty("totalRows").GetInt32(), page.GetProperty("items").GetArrayLength())));
        Assert.Equal(
            from hour in Enumerable.Range(0, 25) from node in new[] { "1 20 GEN", "2 30 GEN", "10 30 ZONE", "20 27.5 HUB" } select $"{Midnight.AddHours(hour):s} {node}",
            pages.SelectMany(page => Cells(page).Select(row => string.Join(' ', row[1..]))));

        // The end is included, and an Eastern hour that comes twice matches twice.
        Assert.Equal(
            ["2026-11-01T06:00:00 2026-11-01T01:00:00", "2026-11-01T05:00:00 2026-11-01T01:00:00", "2026-11-01T04:00:00 2026-11-01T00:00:00"],
            await RowsAsync(http, "DA_HRL_LMPS? Type =*zone*&Datetime_Beginning_EPT=11/1/2026 0:00 to 11/1/2026 1:00&FIELDS=Datetime_Beginning_UTC,datetime_beginning_ept&order=Desc"));

        const string Prices = "pnode_id=2;99&fields=total_lmp_rt,row_is_current,version_nbr";
        Assert.Equal(["30 False 1", "42 True 2", "30 True 1"], await RowsAsync(http, $"rt_fivemin_hrl_lmps?{Prices}&datetime_beginning_utc=2026-11-01T04:00to2026-11-01T04:05"));
        Assert.Equal(["30 False 1"], await RowsAsync(http, $"rt_fivemin_hrl_lmps?{Prices}&row_is_current=false"));

        // (42 + 5 × 30 + 6 × 20) ÷ 12. The second hour is not over.
        Assert.Equal(["26 True 2"], await RowsAsync(http, $"rt_hrl_lmps?{Prices}&datetime_beginning_ept=Today"));

        Assert.Equal(Enumerable.Repeat("tie Actual -10", 25), await RowsAsync(http, $"da_marginal_value?{WholeDay}&fields=monitored_facility, contingency_facility, shadow_price"));
        Assert.Equal(["2026-11-01T04:30:00 2000 -10"], await RowsAsync(http, "rt_marginal_value?startRow=6&fields=datetime_ending_utc,transmission_constraint_penalty_factor,shadow_price"));
        Assert.Equal(["1 BUS GEN", "2 BUS GEN", "10 AGGREGATE ZONE", "20 AGGREGATE HUB"], await RowsAsync(http, "pnode?termination_date=12/31/9999exact&fields=pnode_id,pnode_type,pnode_subtype"));

        Assert.Equal(
            "datetime_beginning_utc,pnode_name,row_is_current\n11/1/2026 4:00:00 AM,\"'=1+1,\"\"x\"\"\",True\n",
            await http.GetStringAsync("da_hrl_lmps?format=CSV&type=HUB&rowCount=1&fields=datetime_beginning_utc,pnode_name,row_is_current", Cancellation));

        foreach (var (request, field) in new[]
        {
            ("startRow=0", "startRow"), ("fields=lmp", "fields"), ("pnode=1", "pnode"), ("pnode_id=west", "pnode_id"), ("rowCount=1&rowCount=2", "rowCount"),
            ("datetime_beginning_ept=13/01/2026", "datetime_beginning_ept"), ("datetime_beginning_ept=1/1/2025to1/3/2026", "datetime_beginning_ept"),
        })
        {
            using var refusal = await http.GetAsync($"da_hrl_lmps?{request}", Cancellation);
            var error = Assert.Single(JsonElement.Parse(await refusal.Content.ReadAsStringAsync(Cancellation)).GetProperty("errors").EnumerateArray());
            Assert.Equal((HttpStatusCode.BadRequest, field), (refusal.StatusCode, error.GetProperty("field").GetString()));
        }

        Assert.Equal(HttpStatusCode.NotFound, (await http.GetAsync("gen_by_fuel", Cancellation)).StatusCode);
        http.DefaultRequestHeaders.Clear();
        Assert.Equal(HttpStatusCode.Unauthorized, (await http.GetAsync("pnode", Cancellation)).StatusCode);
    }

    [Fact]
    public async Task RegulationAndReservesHaveTheirMarketsResultsOncePosted()
    {
        await using var market = await TestMarket.OpenAsync(database, rules: Requiring(8), configure: options => options with { Urls = ["http://127.0.0.1:0"] });
        await market.AddUnitAsync("steam", West, Flat(100, 20));
        await market.AddUnitAsync("marginal", East, Flat(100, 24));
        await market.OfferRegulationAsync("steam", Regulating(10, 6, 0.5m), score: 0.8m);
        await market.DemandAsync(_ => 150);
        using var http = await ClientAsync(market);
        const string Hourly = "reg_market_results?fields=requirement,rega_procure,rega_ssmw,regd_procure,total_mw,deficiency,rega_mileage,is_approved,modified_datetime_utc";

        await market.AdvanceToAsync(Eve(23, 29));
        Assert.Empty(await RowsAsync(http, Hourly));

        // 10 MW at a score of 0.8 meet the 8, at (6 + 0.5 × 4 + 4) ÷ 0.8, of which 0.5 × 4 ÷ 0.8 is for performance.
        await market.DispatchAsync(At(0), 150);
        Assert.Equal(["8 10 0 0 10 0 4 0 2026-07-15T03:30:00"], await RowsAsync(http, Hourly));
        Assert.Equal(["PJM_RTO 15 12.5 2.5 8 8"], await RowsAsync(http, "reserve_market_results?service=REG&fields=locale,mcp,reg_ccp,reg_pcp,as_req_mw,total_mw"));
        var reserve = Assert.Single(await market.AskAsync(new ReservePricesQuery { Day = Day })).Totals;
        Assert.Equal(
            [$"PR {Plain(reserve.PrimaryRequiredMw)} {Plain(reserve.Tier1Mw)}", $"SR {Plain(reserve.SynchronizedRequiredMw)} {Plain(reserve.Tier1Mw)}"],
            await RowsAsync(http, "reserve_market_results?service=SR;PR&locale=pjm_rto&fields=service,as_req_mw,tier1_mw"));
    }

    private static async Task<HttpClient> ClientAsync(TestMarket market) =>
        new() { BaseAddress = new($"{market.Host.Addresses[0]}/api/v1/"), DefaultRequestHeaders = { { "Ocp-Apim-Subscription-Key", await market.IssueKeyAsync("lse", Role.Participant) } } };

    private static async Task<List<JsonElement>> PagesAsync(HttpClient http, string? request)
    {
        List<JsonElement> pages = [];
        while (request is not null)
        {
            pages.Add(JsonElement.Parse(await http.GetStringAsync(request, Cancellation)));
            request = pages[^1].GetProperty("links").EnumerateArray().Where(link => link.GetProperty("rel").ValueEquals("next")).Select(link => link.GetProperty("href").GetString()).SingleOrDefault();
        }

        return pages;
    }

    private static async Task<string[]> RowsAsync(HttpClient http, string request) => [.. (await PagesAsync(http, request)).SelectMany(Cells).Select(row => string.Join(' ', row))];

    private static IEnumerable<string[]> Cells(JsonElement page) => page.GetProperty("items").EnumerateArray()
        .Select(row => row.EnumerateObject().Select(cell => cell.Value.ValueKind == JsonValueKind.Number ? Plain(cell.Value.GetDecimal()) : cell.Value.ToString()).ToArray());

    private static string Plain(decimal number) => FormattableString.Invariant($"{number:0.######}");
}
