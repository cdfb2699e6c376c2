using System.Runtime.CompilerServices;
using MarketOps.Market.Registry;

namespace MarketOps.Market.Bids;

/// <summary>Who and what is registered, and where each kind of bid is taken.</summary>
internal sealed record Venue(Network Network, Members Members, BiddingTerms Terms)
{
    private static readonly ConditionalWeakTable<Members, HashSet<long>> ResourceBuses = [];

    public static async ValueTask<Venue> ReadAsync(History history) =>
        new(await history.ReadAsync(Network.Stream), await history.ReadAsync(Members.Stream), await history.ReadAsync(BiddingTerms.Stream));

    public static bool CanHaveLoad(PricingNode node) => node.Row.Zone is not null;

    public bool Takes(LocationUse use, PricingNode node) => use == LocationUse.Demand
        ? Terms.DemandLocations?.Contains(node.Row.PnodeId) ?? CanHaveLoad(node)
        : Terms.VirtualLocations?.Contains(node.Row.PnodeId) ?? (node.Row.Type != PnodeType.Bus || IsSettled(node));

    public bool Takes(PricingNode source, PricingNode sink) =>
        source != sink && (Terms.Paths?.Contains(new(source.Row.PnodeId, sink.Row.PnodeId)) ?? (Takes(LocationUse.Virtual, source) && Takes(LocationUse.Virtual, sink)));

    public IEnumerable<string> ZonesServedBy(string participant)
    {
        var profile = Members.Participants[participant];
        return profile.LoadZones.Union(profile.LoadAggregates.Select(id => Network.Find(id)!.Row.Zone!));
    }

    private bool IsSettled(PricingNode bus) =>
        Network.Model.Buses[bus.Buses[0]].LoadWeight > 0
        || ResourceBuses.GetValue(Members, members => [.. members.Resources.Values.Select(resource => resource.Bus)]).Contains(bus.Row.PnodeId);
}
