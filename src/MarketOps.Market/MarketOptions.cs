using System.Net.Security;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Logging;
using OpenTelemetry;

namespace MarketOps.Market;

internal sealed record MarketOptions
{
    public required string ConnectionString { get; init; }

    /// <summary>Where a simulated clock starts, unless the store has later events; null for a clock that runs by itself.</summary>
    public DateTimeOffset? SimulatedStart { get; init; }

    /// <summary>The clock that runs by itself.</summary>
    public TimeProvider RealClock { get; init; } = TimeProvider.System;

    /// <summary>Whether it has work of its own, which it shares with any other node on the database.</summary>
    public bool IsNode => Broker is not null || FollowsClock;

    public bool FollowsClock => RunSagas && SimulatedStart is null;

    /// <summary>Where HTTP listens; nowhere when empty.</summary>
    public string[] Urls { get; init; } = [];

    /// <summary>Adds routes beside the API, as the console does.</summary>
    public Action<IEndpointRouteBuilder>? Pages { get; init; }

    /// <summary>For the addresses that are https.</summary>
    public SslStreamCertificateContext? Certificate { get; init; }

    /// <summary>The RabbitMQ on which the market also takes commands, and sends its notices; none when null.</summary>
    public Broker? Broker { get; init; }

    /// <summary>False for a short visit that must not take the market's steps.</summary>
    public bool RunSagas { get; init; } = true;

    /// <summary>False when the database is known to have this version's schema, which then is checked only for a broker.</summary>
    public bool Migrate { get; init; } = true;

    /// <summary>The folder of the key that signs the seals, and of their checkpoints. With none, nothing is sealed.</summary>
    public string? SealFolder { get; init; }

    /// <summary>How long a node may be silent before the others take over its work. One that dies is noticed at once.</summary>
    public TimeSpan LongestSilence { get; init; } = TimeSpan.FromSeconds(30);

    public EngineLink Engine { get; init; } = EngineLink.Direct;

    public Action<ILoggingBuilder>? Logging { get; init; }

    /// <summary>Adds the exporters and their settings. With none, nothing is traced or measured.</summary>
    public Action<IOpenTelemetryBuilder, IConfigurationBuilder>? Exporters { get; init; }
}
