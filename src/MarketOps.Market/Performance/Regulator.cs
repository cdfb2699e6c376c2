using MarketOps.Market.Bids;
using MarketOps.Market.Registry;

namespace MarketOps.Market.Performance;

/// <summary>A generator or a load response resource, as far as regulation tells them apart.</summary>
/// <param name="Technology">Null for load response.</param>
internal sealed record Regulator(string Participant, string Resource, long Bus, decimal CapacityMw, Technology? Technology)
{
    /// <summary>Load response and batteries give up no energy to regulate.</summary>
    public bool HasLostOpportunity => Technology is not (null or Contracts.Technology.Storage);

    /// <summary>The widest swing that it could make, with room for overshoot. It catches kW sent as MW.</summary>
    public decimal PlausibleMw => (2 * CapacityMw) + 1;
}

/// <summary>Every resource that could regulate.</summary>
internal sealed record Regulators(Members Members, BiddingTerms Terms)
{
    public static async Task<Regulators> ReadAsync(History history)
    {
        await history.PrefetchAsync(Members.Stream, BiddingTerms.Stream);
        return new(await history.ReadAsync(Members.Stream), await history.ReadAsync(BiddingTerms.Stream));
    }

    public Regulator? Find(string id) =>
        Members.Resources.TryGetValue(id, out var unit) ? new(unit.Owner, id, unit.Bus, unit.CapacityMw, unit.Technology)
        : Terms.LoadResponse.TryGetValue(id, out var load) ? new(load.Participant, id, load.Bus, load.CapabilityMw, null)
        : null;

    /// <summary>One that the actor may speak for: a participant's own, or for the operator any.</summary>
    public Regulator? Require(string id, Actor actor, string field, Faults faults)
    {
        var found = Find(id);
        return faults.Require(found is not null, FaultCodes.NotFound, field, "There is no such resource.", value: id)
            && faults.Require(actor.Role == Role.Operator || found!.Participant == actor.Name, FaultCodes.Forbidden, field, "The resource is not yours.", value: id)
            ? found
            : null;
    }
}
