using System.Globalization;
using System.IO.Compression;
using System.Text.Json;
using MarketOps.Contracts;

namespace MarketOps.Cli.Tests;

[Collection(nameof(SharesSimulatedDay))]
public sealed class QueryTests(SimulatedDay simulated) : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_query_is_written_whole_in_the_format_of_its_file_and_changes_nothing()
    {
        var history = await QueryAsync("audit-trail");
        var ledger = await QueryAsync("ledger", "--day", SimulatedDay.Day);
        await QueryAsync("statements", "--day", SimulatedDay.Day, "--version", "1", "--out", _scratch["day.xlsx"]);

        Assert.Equal(Ledger(), Parse(ledger.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
        Assert.Contains($"Caught up to settlement/{SimulatedDay.Day}, version 1", ledger.Errors);
        using (var book = ZipFile.OpenRead(Assert.Single(Directory.GetFiles(_scratch.Root))))
            Assert.NotNull(book.GetEntry("xl/workbook.xml"));
        Assert.True(history.Output.Count('\n') > 10_001, "The history is more than one page.");
        Assert.Equal(history.Output, (await QueryAsync("audit-trail")).Output);
    }

    [Fact]
    public async Task A_participant_gets_only_its_own_and_a_refusal_leaves_the_earlier_file()
    {
        var (account, path) = (Ledger()[0].Account, _scratch["own.json"]);
        await QueryAsync("ledger", "--day", SimulatedDay.Day, "--as", account, "--out", path);
        var refused = await Executable.RunAsync("query", "ledger", "--day", SimulatedDay.Day, "--as", account, "--account", "market:losses", "--out", path, "--data", simulated.Data);

        Assert.Equal((2, "error: --account market:losses: A participant sees only its own data."), (refused.ExitCode, refused.Errors.Trim()));
        var rows = JsonSerializer.Deserialize<LedgerRow[]>(File.ReadAllText(Assert.Single(Directory.GetFiles(_scratch.Root))), MarketJson.Options)!;
        Assert.Equal(Ledger().Where(line => line.Account == account), rows.Select(row => (row.Account, row.LineItem, row.Amount)));
    }

    [Fact]
    public async Task A_line_is_explained_down_to_its_events_as_text_and_as_json()
    {
        var (account, item, amount) = Ledger().Where(line => line.LineItem == LineItems.DayAheadEnergy).MinBy(line => line.Amount);
        string[] arguments = ["explain", "--day", SimulatedDay.Day, "--account", account, "--line-item", item, "--data", simulated.Data];

        var text = (await Executable.SucceedAsync(arguments)).Output;
        var rows = JsonSerializer.Deserialize<ExplanationRow[]>((await Executable.SucceedAsync([.. arguments, "--json"])).Output, MarketJson.Options)!;

        Assert.Equal(amount, rows.Sum(row => row.Value));
        Assert.Contains($"{amount:N2}  in {rows.Length} amounts", text);
        Assert.Contains($"  {rows.Min(row => row.Value):N2} = -dayAheadMw * energyPrice\n    dayAheadMw = ", text);
        Assert.Equal(10, text.Split('\n').Count(line => line.StartsWith("    energyPrice = ", StringComparison.Ordinal)));
        Assert.Matches(@"event \d+, offer_submitted_v1, at \S+ by participant/", text);
        Assert.Matches($@"event \d+, period_priced_v1, at \S+ by market, from run/day-ahead/{SimulatedDay.Day}", text);

        // A make-whole credit rests on all 25 day-ahead hours' prices.
        var credited = Ledger().Where(line => line.LineItem == LineItems.DayAheadOperatingReserve).MinBy(line => line.Amount);
        var credit = await Executable.SucceedAsync(["explain", "--day", SimulatedDay.Day, "--account", credited.Account, "--line-item", credited.LineItem, "--data", simulated.Data]);
        Assert.Contains("and 22 more of period_priced_v1", credit.Output);
    }

    [Theory]
    [InlineData("query ledger", "'--day' is required")]
    [InlineData("query ledger --day 1.11.2026", "--day \"1.11.2026\": It must be a date")]
    [InlineData("query ledger --day 2026-11-01 --out day.pdf", "'.pdf' is not one of csv, xlsx, parquet, json")]
    [InlineData("query ledger --day 2026-11-01 --as nobody", "no participant 'nobody'")]
    [InlineData("explain --day 2026-11-01 --account nobody", "--account must name one with a statement")]
    [InlineData("explain --day 2026-11-02 --account nobody", "2026-11-02 has no statements")]
    public async Task Bad_input_is_named(string arguments, string message)
    {
        var outcome = await Executable.RunAsync([.. arguments.Split(' '), "--data", simulated.Data]);

        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(message, outcome.Errors);
    }

    [Fact]
    public async Task A_mistyped_folder_does_not_become_a_market()
    {
        var outcome = await Executable.RunAsync("query", "pnodes", "--data", _scratch["none"]);

        Assert.Equal((2, false), (outcome.ExitCode, Directory.Exists(_scratch["none"])));
        Assert.Contains("holds no market", outcome.Errors);
    }

    private static (string Account, string LineItem, decimal Amount)[] Parse(string[] lines) =>
        [.. lines.Skip(1).Select(line => line.Split(',')).Select(fields => (fields[1], fields[2], decimal.Parse(fields[3], CultureInfo.InvariantCulture)))];

    private (string Account, string LineItem, decimal Amount)[] Ledger() => Parse(File.ReadAllLines(Path.Combine(simulated.Out, "ledger.csv")));

    private Task<Outcome> QueryAsync(params string[] arguments) => Executable.SucceedAsync(["query", .. arguments, "--data", simulated.Data]);
}
