using System.Collections.Immutable;
using MarketOps.Market.Registry;

namespace MarketOps.Market.Forecasts;

[StoredAs("distribution_forecast_submitted_v1")]
internal sealed record DistributionForecastSubmitted(DateOnly Day, string Participant, string Zone, long Revision, IReadOnlyList<decimal> HourlyMw);

[StoredAs("bus_distribution_submitted_v1")]
internal sealed record BusDistributionSubmitted(DateOnly Day, string Participant, long PnodeId, long Revision, IReadOnlyList<BusWeight> Buses);

/// <summary>What the distribution companies have sent for a day.</summary>
internal sealed record Distribution(
    ImmutableSortedDictionary<string, DistributionForecastSubmitted> Forecasts, ImmutableDictionary<long, BusDistributionSubmitted> Buses) : IStreamState<Distribution>
{
    public const int DefaultAgeDays = 7;

    public static Distribution Empty { get; } = new(
        ImmutableSortedDictionary.Create<string, DistributionForecastSubmitted>(StringComparer.Ordinal), ImmutableDictionary<long, BusDistributionSubmitted>.Empty);

    public static StreamId<Distribution> Stream(DateOnly day) => new($"distribution/{day.Iso()}");

    /// <summary>The network with its zones and aggregates weighted for one day.</summary>
    public static async Task<Network> NetworkAsync(DateOnly day, History history)
    {
        var weights = await WeightsAsync(day, history);
        return (await history.ReadAsync(Network.Stream)).Reweighted(weights.Select(node => (node.Key, node.Value.Buses)));
    }

    /// <summary>The zones and aggregates whose weights on a day are not the model's.</summary>
    public static async Task<Dictionary<long, (IReadOnlyList<BusWeight> Buses, DistributionSource Source)>> WeightsAsync(DateOnly day, History history)
    {
        var weekBefore = LoadMeasured.Stream(day.AddDays(-DefaultAgeDays));
        await history.PrefetchAsync(Network.Stream, Stream(day), weekBefore);
        return (await history.ReadAsync(Stream(day))).Weights(await history.ReadAsync(Network.Stream), (await history.ReadAsync(weekBefore)).Event);
    }

    public Dictionary<long, (IReadOnlyList<BusWeight> Buses, DistributionSource Source)> Weights(Network network, LoadMeasured? weekBefore)
    {
        Dictionary<long, (IReadOnlyList<BusWeight>, DistributionSource)> weights = [];
        var metered = (weekBefore?.Zones ?? []).ToDictionary(zone => zone.Zone, zone => zone.BusLoads);
        foreach (var node in network.Nodes.Where(node => node.Row.Type is PnodeType.Zone or PnodeType.Aggregate))
        {
            if (!TryWeigh(node, Buses.GetValueOrDefault(node.Row.PnodeId)?.Buses, DistributionSource.Submitted))
                TryWeigh(node, metered.GetValueOrDefault(node.Row.Zone!), DistributionSource.WeekBefore);
        }

        return weights;

        // The model may have been loaded anew since, and a bus have left the node.
        bool TryWeigh(PricingNode node, IReadOnlyList<BusWeight>? buses, DistributionSource source)
        {
            BusWeight[] members = [.. (buses ?? []).Where(member => member.Weight > 0 && network.Holds(node, member.Bus))];
            return members.Length > 0 && weights.TryAdd(node.Row.PnodeId, (members, source));
        }
    }

    /// <summary>The load that RAC commits for: the higher of the operator's forecast and the distribution company's.</summary>
    public decimal ReliabilityMw(string zone, int hour, decimal operatorMw) => Math.Max(operatorMw, Forecasts.GetValueOrDefault(zone)?.HourlyMw[hour] ?? 0);

    public Distribution Evolve(object @event) => @event switch
    {
        DistributionForecastSubmitted e => this with { Forecasts = Forecasts.SetItem(e.Zone, e) },
        BusDistributionSubmitted e => this with { Buses = Buses.SetItem(e.PnodeId, e) },
        _ => this,
    };
}
