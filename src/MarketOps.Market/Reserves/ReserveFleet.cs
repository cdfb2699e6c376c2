using System.Collections.Immutable;
using MarketOps.Market.Bids;
using MarketOps.Market.Registry;

namespace MarketOps.Market.Reserves;

[StoredAs("reserve_terms_approved_v1")]
internal sealed record ReserveTermsApproved(ReserveTermsRow Row);

/// <summary>What the operator has approved for each resource.</summary>
internal sealed record ReserveTerms(ImmutableSortedDictionary<string, ReserveTermsRow> ByResource) : IStreamState<ReserveTerms>
{
    public static readonly StreamId<ReserveTerms> Stream = new("reserve-terms");

    private static readonly ApproveReserveTerms None = new() { Resource = "", Reason = "" };

    public static ReserveTerms Empty { get; } = new(ImmutableSortedDictionary.Create<string, ReserveTermsRow>(StringComparer.Ordinal));

    public ApproveReserveTerms Of(string resource) => ByResource.GetValueOrDefault(resource)?.Terms ?? None;

    public ReserveTerms Evolve(object @event) => @event is ReserveTermsApproved e ? new(ByResource.SetItem(e.Row.Terms.Resource, e.Row)) : this;
}

/// <summary>A generator, or with no technology a load response resource.</summary>
internal sealed record ReserveProvider(string Participant, string Resource, long Bus, decimal CapacityMw, Technology? Technology);

/// <summary>All that can hold reserve, and on what terms.</summary>
internal sealed record ReserveFleet(Members Members, BiddingTerms Bidding, ReserveTerms Terms)
{
    /// <summary>Load response, without any whose id a generator took later.</summary>
    public IEnumerable<LoadResponseResourceRow> Loads => Bidding.LoadResponse.Values.Where(load => !Members.Resources.ContainsKey(load.Resource));

    public IEnumerable<string> Owners =>
        Members.Resources.Values.Select(resource => resource.Owner).Concat(Loads.Select(load => load.Participant)).Distinct().Order(StringComparer.Ordinal);

    public static async Task<ReserveFleet> ReadAsync(History history)
    {
        await history.PrefetchAsync(Members.Stream, BiddingTerms.Stream, ReserveTerms.Stream);
        return new(await history.ReadAsync(Members.Stream), await history.ReadAsync(BiddingTerms.Stream), await history.ReadAsync(ReserveTerms.Stream));
    }

    /// <summary>Whether a generator's Tier 1 is estimated at all. Manual 11, section 4.2.1.</summary>
    public bool ProvidesTier1(RegisterResource resource) => Terms.Of(resource.Resource).ProvidesTier1
        ?? resource.Technology is not (Technology.Nuclear or Technology.Wind or Technology.Solar or Technology.Storage or Technology.Hydro or Technology.PumpedStorage);

    /// <summary>A resource that the actor may speak for.</summary>
    public ReserveProvider? Require(string id, Actor actor, Faults faults)
    {
        if (Members.Resources.ContainsKey(id) || !Bidding.LoadResponse.TryGetValue(id, out var load))
            return Members.RequireResource(id, actor, "resource", faults) is { } unit ? new(unit.Owner, id, unit.Bus, unit.CapacityMw, unit.Technology) : null;
        return faults.Require(actor.Role == Role.Operator || load.Participant == actor.Name, FaultCodes.Forbidden, "resource", "The resource is not yours.", value: id)
            ? new(load.Participant, id, load.Bus, load.CapabilityMw, null)
            : null;
    }
}
