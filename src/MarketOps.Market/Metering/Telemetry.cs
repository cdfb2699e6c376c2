using System.Collections.Immutable;
using MarketOps.Market.Registry;

namespace MarketOps.Market.Metering;

[StoredAs("telemetry_reported_v1")]
internal sealed record TelemetryReported(DateTimeOffset At, IReadOnlyList<ResourceTelemetry> Resources, IReadOnlyList<ZoneTelemetry> Zones);

internal sealed record Measured<T>(DateTimeOffset At, T Value);

/// <summary>The newest measurement of each resource and zone, in whatever order the reports came.</summary>
internal sealed record Telemetry(
    ImmutableDictionary<string, Measured<ResourceTelemetry>> Resources,
    ImmutableDictionary<string, Measured<decimal>> Zones) : IStreamState<Telemetry>
{
    public static Telemetry Empty { get; } = new(ImmutableDictionary<string, Measured<ResourceTelemetry>>.Empty, ImmutableDictionary<string, Measured<decimal>>.Empty);

    /// <summary>One stream for each sender and UTC hour. All operators share one, since they speak for the same control room.</summary>
    public static StreamId<Telemetry> Stream(DateTimeOffset at, string? participant) =>
        new($"telemetry/{at.UtcDateTime:yyyy-MM-dd'T'HH}/{(participant is null ? "operator" : $"participant/{participant}")}");

    /// <summary>Every stream that may hold reports from a span of time, the operator's last.</summary>
    public static IEnumerable<StreamId<Telemetry>> Streams(DateTimeOffset first, DateTimeOffset last, Members members) =>
        from owner in members.Resources.Values.Select(resource => resource.Owner).Distinct().Append(null)
        from hour in Enumerable.Range(0, (int)((last.UtcTicks / TimeSpan.TicksPerHour) - (first.UtcTicks / TimeSpan.TicksPerHour)) + 1)
        select Stream(first.AddHours(hour), owner);

    public Telemetry Evolve(object @event) => @event is TelemetryReported e
        ? new(Newest(Resources, e.Resources.Select(r => (r.Resource, e.At, r))), Newest(Zones, e.Zones.Select(z => (z.Zone, e.At, z.LoadMw))))
        : this;

    private static ImmutableDictionary<string, Measured<T>> Newest<T>(
        ImmutableDictionary<string, Measured<T>> known, IEnumerable<(string Key, DateTimeOffset At, T Value)> reports) =>
        known.SetItems(reports
            .Where(report => !(known.GetValueOrDefault(report.Key)?.At > report.At))
            .Select(report => KeyValuePair.Create(report.Key, new Measured<T>(report.At, report.Value))));
}

/// <summary>What is known of the system at an instant, from every sender, without what has gone stale.</summary>
internal sealed class SystemState
{
    public Dictionary<string, Measured<ResourceTelemetry>> Resources { get; } = [];

    public Dictionary<string, Measured<decimal>> ZoneLoads { get; } = [];

    public static async Task<SystemState> ReadAsync(DateTimeOffset at, MarketRules rules, Members members, History history)
    {
        var oldest = at.AddMinutes(-rules.TelemetryStaleMinutes);
        var state = new SystemState();
        foreach (var telemetry in await history.ReadAsync(Telemetry.Streams(oldest, at, members)))
        {
            Merge(telemetry.Resources, state.Resources);
            Merge(telemetry.Zones, state.ZoneLoads);
        }

        return state;

        // A run that is catching up must not act on what was measured well after its own time.
        void Merge<T>(ImmutableDictionary<string, Measured<T>> reported, Dictionary<string, Measured<T>> known)
        {
            foreach (var (key, measured) in reported)
            {
                if ((measured.At - at).Duration() <= at - oldest && !(known.GetValueOrDefault(key)?.At > measured.At))
                    known[key] = measured;
            }
        }
    }
}
