using MarketOps.Tests;
using MarketOps.Web;

namespace MarketOps.Market.Tests.OverHttp;

/// <summary>A $20 unit in the west and a $30 unit in the east serve 150 MW all day, over a line that carries 100.</summary>
public sealed class ConsoleTests(TestDatabase database)
{
    private const string Hostile = "<a href=x><img src=x>";

    [Fact]
    public async Task EachRoleSeesItsDayByKeyboardOnAnyScreenAndUsersTextStaysText()
    {
        await using var browser = await Browser.StartAsync();
        var network = TwoBuses(Line(Hostile, 100)) with { Hubs = [new(Hub, Hostile, [new(West, 1), new(East, 3)])] };
        await using var market = await TestMarket.OpenAsync(database, network, configure: options => options with { Urls = ["http://127.0.0.1:0"], Pages = ConsolePages.Map });
        await market.AddUnitAsync("west", West, Flat(200, 20));
        await market.OrderAsync(new RegisterParticipant { Participant = "rival", Name = Hostile });
        await market.OrderAsync(new RegisterResource { Resource = "east", Owner = "rival", Bus = East, Technology = Technology.Steam, Fuel = Hostile, CapacityMw = 200 });
        await market.SendAsync("rival", Offer("east", Flat(200, 30)));
        await market.DemandAsync(_ => 150);
        var (auditor, gen) = (await market.IssueKeyAsync("audit", Role.Auditor), await market.IssueKeyAsync("gen", Role.Participant));
        await market.AdvanceToAsync(Eve(10));
        await market.SendAsync("gen", Offer("west", Flat(190, 20), revision: 2));
        await market.DispatchAsync(At(0), 150);

        await browser.Page.GoToAsync(market.Host.Addresses[0]);
        await SignInAsync(browser, "wrong.key");
        Assert.Equal("That key is not known, or has been revoked.", await browser.TextAsync("[role=alert]"));
        await SignInAsync(browser, auditor);
        Assert.Contains("2026-07-14 13:30:00 EDT|Day-ahead posted|1|", await browser.RowsAsync("Timeline"));
        var sagas = await browser.RowsAsync("Sagas");
        Assert.Contains("Hour from 00:00 EDT|Waiting|Run SCED for interval 2 of 12|2026-07-15 00:05:00 EDT", sagas);
        Assert.Contains("Day-ahead|Completed||", sagas);

        await market.AdvanceToAsync(Settled);
        await browser.OpenAsync("#/prices");
        Assert.Equal(["Day-ahead 27.5", "Real-time 27.5"], await browser.SeriesAsync($"LMP at {Hostile}"));
        Assert.Equal(["27.5 30 20 30"], await browser.SeriesAsync("Day-ahead LMP by node and hour"));
        Assert.Equal([$"{Hostile}|No contingency|00:00 EDT|24|100.0|$10.00|$10.00"], await browser.RowsAsync("Binding constraints"));
        Assert.Equal(Hostile, await browser.TextAsync(".chart .legendtext[data-unformatted*=href]"));
        await AssertSoundAsync(browser);

        await browser.OpenAsync("#/system");
        Assert.Equal(["Day-ahead 150", "Real-time 150", "Forecast 150"], await browser.SeriesAsync("Load"));
        Assert.Equal(["&lt;a href=x&gt;&lt;img src=x&gt; 50", "Steam 100"], (await browser.SeriesAsync("Dispatch by fuel")).Order(StringComparer.Ordinal));
        await AssertSoundAsync(browser);

        // Before 10:00 the first revision stood, and nothing had been awarded or billed.
        await browser.OpenAsync("#/account?participant=gen&asOf=2026-07-14T09:59:59");
        Assert.StartsWith("west|2026-07-14 08:00:00 EDT|1|Economic|0.0|200.0|", Assert.Single(await browser.RowsAsync("Offers")));
        Assert.Empty(await browser.RowsAsync("Statement"));
        foreach (var (asOf, offers) in new[] { ("09:59:59", 1), ("10:00", 2) })
        {
            await browser.OpenAsync($"#/trail?resource=west&type=offer_submitted_v1&asOf=2026-07-14T{asOf}");
            Assert.Equal(offers, (await browser.RowsAsync("Events")).Length);
        }

        await browser.Page.ClickAsync("#session button");
        await SignInAsync(browser, gen);
        await browser.Page.SetViewportAsync(new() { Width = 360, Height = 700 });
        foreach (var page in new[] { "day", "prices", "system", "trail", "account?participant=rival" })
        {
            await browser.OpenAsync($"#/{page}");
            await AssertSoundAsync(browser);
            Assert.DoesNotMatch(@"rival|Sagas|\beast\b", await browser.TextAsync("main"));
        }

        // It sells 100 MW for 24 hours at the energy component, which is the load's $30.
        Assert.Equal(["west 100"], await browser.SeriesAsync("Day-ahead awards"));
        Assert.Contains("Day-ahead Spot Market Energy|-$72,000.00", await browser.RowsAsync("Statement"));
        await browser.PressAsync("Explain Day-ahead Spot Market Energy, -$72,000.00");
        await browser.PressAsync("00:00 EDT to 01:00 EDT");
        Assert.Equal("-dayAheadMw * energyPrice = -3,000", await browser.TextAsync("dialog p code"));
        await browser.PressAsync("offer_submitted_v1");
        Assert.Contains("\"economicMaxMw\": 190", await browser.TextAsync("dialog pre"));
        await AssertSoundAsync(browser);
        await browser.Page.Keyboard.PressAsync("Escape");
        Assert.StartsWith("Explain Day-ahead Spot", await browser.FocusedAsync());

        Assert.All(browser.Requests.Where(request => !request.Url.StartsWith("data:", StringComparison.Ordinal)), request =>
        {
            Assert.Equal(HttpMethod.Get, request.Method);
            Assert.StartsWith(market.Host.Addresses[0], request.Url);
            Assert.DoesNotContain("secret", request.Url);
        });
    }

    private static async Task SignInAsync(Browser browser, string key)
    {
        await browser.Page.WaitForSelectorAsync("#key:focus");
        await browser.Page.Keyboard.TypeAsync($"{key}\n");
        await browser.SettleAsync();
    }

    /// <summary>Nothing failed, no markup came from a name, and the page is no wider than the screen.</summary>
    private static async Task AssertSoundAsync(Browser browser)
    {
        Assert.Empty(browser.Errors);
        Assert.Equal("", await browser.TextAsync(".error"));
        Assert.False(await browser.Page.EvaluateExpressionAsync<bool>("document.querySelector('main a, main img') !== null"));
        Assert.True(await browser.Page.EvaluateExpressionAsync<bool>("document.documentElement.scrollWidth <= document.documentElement.clientWidth"));
    }
}
