using static MarketOps.Cli.Tests.ResultCsv;

namespace MarketOps.Cli.Tests;

/// <summary>It simulates a day of its own, so it need not wait its turn for the shared one.</summary>
public sealed class YearEndTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_run_to_the_end_of_a_year_pays_out_all_congestion_and_invoices_each_participants_ledger()
    {
        await Executable.SucceedAsync("simulate", "--day", "2026-12-31", "--data", _scratch["data"], "--out", _scratch["out"]);

        var (ledger, invoices) = (RowsOf(_scratch["out"], "ledger.csv"), RowsOf(_scratch["out"], "invoices.csv"));
        var credits = ledger.Where(row => row["line_item"] == "Transmission Congestion Credit").ToDictionary(row => row["account"], row => Number(row["amount"]));
        Assert.Equal(0, credits["market:congestion"]);
        Assert.True(credits["metro-power"] < 0);
        Assert.All(invoices, row => Assert.Equal(("2026-12", "1", "preliminary"), (row["month"], row["invoice"], row["kind"])));
        Assert.Equal(
            ledger.Where(row => !row["account"].StartsWith("market:", StringComparison.Ordinal) && Number(row["amount"]) != 0).Select(row => (row["account"], row["line_item"], row["amount"])).Order(),
            invoices.Select(row => (row["participant"], row["line_item"], row["amount"])).Order());
    }
}
