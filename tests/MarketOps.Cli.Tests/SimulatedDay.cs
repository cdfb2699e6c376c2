namespace MarketOps.Cli.Tests;

/// <summary>The built-in system, simulated once on the 25-hour day when the clocks go back.</summary>
public sealed class SimulatedDay : IAsyncLifetime
{
    public const string Day = "2026-11-01";

    private readonly ScratchFolder _scratch = new();

    public string Data => _scratch["data"];

    public string Out => _scratch["out"];

    public static string[] Arguments(string data, string output) => ["simulate", "--day", Day, "--data", data, "--out", output];

    public async ValueTask InitializeAsync() => await Executable.SucceedAsync(Arguments(Data, Out));

    public ValueTask DisposeAsync()
    {
        _scratch.Dispose();
        return ValueTask.CompletedTask;
    }
}

/// <summary>Its classes take turns, since a data folder has one user at a time.</summary>
[CollectionDefinition(nameof(SharesSimulatedDay))]
public sealed class SharesSimulatedDay : ICollectionFixture<SimulatedDay>;
