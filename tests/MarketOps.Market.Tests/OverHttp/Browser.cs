using System.Collections.Concurrent;
using MarketOps.Tests;
using PuppeteerSharp;

namespace MarketOps.Market.Tests.OverHttp;

/// <summary>One tab of a headless Chromium, which notes what it fetches and what goes wrong in it.</summary>
internal sealed class Browser(IBrowser chromium, IPage page) : IAsyncDisposable
{
    // Only a guard against a hang.
    private const int PatienceMs = 180_000;

    public IPage Page => page;

    public ConcurrentQueue<IRequest> Requests { get; } = [];

    public ConcurrentQueue<string> Errors { get; } = [];

    public static async Task<Browser> StartAsync()
    {
        var program = Environment.GetEnvironmentVariable("MARKETOPS_CHROMIUM") ?? (
            from name in "chromium chromium-browser google-chrome".Split(' ')
            from folder in (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            select Path.Combine(folder, name)).FirstOrDefault(File.Exists);
        PublicCases.Require(program is not null, "Chromium is not on the PATH, and MARKETOPS_CHROMIUM does not name it.");

        // Its sandbox does not start for root.
        string[] flags = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"];
        var chromium = await Puppeteer.LaunchAsync(new()
        {
            ExecutablePath = program,
            Args = Environment.IsPrivilegedProcess ? [.. flags, "--no-sandbox"] : flags,
            DefaultViewport = new() { Width = 1280, Height = 800 },
            Timeout = PatienceMs,
        });
        var browser = new Browser(chromium, await chromium.NewPageAsync());
        (browser.Page.DefaultTimeout, browser.Page.DefaultNavigationTimeout) = (PatienceMs, PatienceMs);
        browser.Page.Request += (_, sent) => browser.Requests.Enqueue(sent.Request);
        browser.Page.PageError += (_, error) => browser.Errors.Enqueue(error.Message);

        // A user far from the market must see the market's times.
        await browser.Page.EmulateTimezoneAsync("Asia/Tokyo");
        return browser;
    }

    /// <summary>Follows a link within the console, and waits until the page is whole.</summary>
    public async Task OpenAsync(string hash)
    {
        await page.EvaluateFunctionAsync("hash => new Promise(done => { addEventListener('hashchange', () => done(), { once: true }); location.hash = hash; })", hash);
        await SettleAsync();
    }

    /// <summary>Waits until nothing is loading, each open line has its content, and each chart is drawn.</summary>
    public Task SettleAsync() => page.WaitForExpressionAsync(
        "!document.querySelector('[aria-busy], details[open] > summary:only-child, .chart:not(:has(.main-svg))') && document.querySelector('main > *') !== null");

    /// <summary>Presses Tab until the focus is on something whose label or text has some words, and then Enter.</summary>
    public async Task PressAsync(string label)
    {
        for (var tabs = 0; !(await FocusedAsync()).Contains(label, StringComparison.Ordinal); tabs++)
        {
            Assert.True(tabs < 60, $"The keyboard does not reach '{label}'.");
            await page.Keyboard.PressAsync("Tab");
        }

        await page.Keyboard.PressAsync("Enter");
        await SettleAsync();
    }

    public Task<string> FocusedAsync() => page.EvaluateExpressionAsync<string>(
        "document.activeElement.matches('a, button, summary') ? document.activeElement.ariaLabel ?? document.activeElement.textContent : ''");

    public Task<string> TextAsync(string selector) => page.EvaluateFunctionAsync<string>("selector => document.querySelector(selector)?.textContent ?? ''", selector);

    /// <summary>A table's rows, with bars between their cells.</summary>
    public Task<string[]> RowsAsync(string table) => page.EvaluateFunctionAsync<string[]>(
        "name => [...document.querySelectorAll(`[aria-label='${name}'] :is(tbody, tfoot) tr`)].map(row => [...row.cells].map(cell => cell.textContent).join('|'))", table);

    /// <summary>The first value of each series that the charting library was given for a chart.</summary>
    public Task<string[]> SeriesAsync(string chart) => page.EvaluateFunctionAsync<string[]>(
        "name => document.querySelector(`.chart[aria-label^='${name}.']`).data.map(trace => trace.z ? trace.z.map(row => row[0]).join(' ') : `${trace.name} ${trace.y[0]}`)", chart);

    public ValueTask DisposeAsync() => chromium.DisposeAsync();
}
