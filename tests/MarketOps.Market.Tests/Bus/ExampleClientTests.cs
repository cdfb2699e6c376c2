using System.Diagnostics;
using MarketOps.Market.Tests.Published;
using MarketOps.Tests;

namespace MarketOps.Market.Tests;

[Collection(nameof(OnTheBus))]
public sealed class ExampleClientTests(TestDatabase database, TestBroker brokers)
{
    [Fact]
    public async Task ThePythonExampleIsRefusedCorrectsAndGetsItsAwardAndAnInstruction()
    {
        var broker = await brokers.CreateAsync();
        var python = $"/usr/bin:{Environment.GetEnvironmentVariable("PATH")}".Split(':').Select(folder => Path.Combine(folder, "python3")).FirstOrDefault(HasPika);
        if (python is null)
            TestBroker.Lacks("there is no python3 with pika (Debian's python3-pika).");
        await using var market = await TestMarket.OpenAsync(database, configure: options => options.On(broker));
        await market.ConnectAsync("unit", West, 200, status: new(true, Eve(0), 100));
        await market.DemandAsync(_ => 100);
        await using var gen = await BusUser.AdmitAsync(market, broker, "gen");

        string[] arguments = [Path.Combine(ContractFiles.Root, "docs/examples/trader.py"), "--broker", $"{broker}", "--participant", "gen", "--resource", "unit", "--day", "2026-07-15"];
        using var trader = Process.Start(new ProcessStartInfo(python!, arguments) { RedirectStandardOutput = true, Environment = { ["MARKETOPS_KEY"] = gen.Key } })!;
        try
        {
            Assert.StartsWith("refused: curve-not-rising at offer.schedules[0].curve[1].price", await LineAsync(), StringComparison.Ordinal);
            Assert.Equal("accepted", await LineAsync());
            await market.DispatchAsync(At(0), 110);
            Assert.Equal("award: 2400 MWh in 24 hours", await LineAsync());
            Assert.Equal("instruction: 110 MW from 2026-07-15T04:00:00Z", await LineAsync());
            Assert.Null(await LineAsync());
            await trader.WaitForExitAsync(Cancellation);
            Assert.Equal(0, trader.ExitCode);
        }
        finally
        {
            trader.Kill();
        }

        Task<string?> LineAsync() => trader.StandardOutput.ReadLineAsync(Cancellation).AsTask().WaitAsync(TimeSpan.FromMinutes(1), Cancellation);
    }

    private static bool HasPika(string python)
    {
        if (!File.Exists(python))
            return false;
        using var probe = Process.Start(new ProcessStartInfo(python, ["-c", "import pika"]) { RedirectStandardError = true })!;
        probe.WaitForExit();
        return probe.ExitCode == 0;
    }
}
