using MarketOps.Market.Platform;
using Microsoft.Extensions.Logging;

namespace MarketOps.Market.Tests;

/// <summary>The bus tests share one broker, and take turns because one of them restarts it.</summary>
[CollectionDefinition(nameof(OnTheBus))]
public sealed class OnTheBus : ICollectionFixture<TestBroker>;

internal static class BusOptions
{
    /// <summary>The bus logs its failures and tries again, so without the log a test would show only that it waited.</summary>
    public static MarketOptions On(this MarketOptions options, Broker broker) =>
        options with { Broker = broker, Logging = logging => logging.AddSimpleConsole().SetMinimumLevel(LogLevel.Warning) };
}
