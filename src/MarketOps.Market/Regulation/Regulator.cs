using MarketOps.Market.Bids;
using MarketOps.Market.Registry;

namespace MarketOps.Market.Regulation;

/// <summary>A generator or a load response resource, as the regulation market knows it.</summary>
/// <param name="Generator">Null for a demand resource.</param>
internal sealed record Regulator(string Participant, string Resource, long Bus, decimal CapacityMw, RegisterResource? Generator)
{
    public bool IsHydro => Generator?.Technology == Technology.Hydro;

    /// <summary>Storage can also take its capacity. A demand resource moves between no reduction and its whole capability, and so never injects.</summary>
    public decimal LowestMw => Generator?.Technology is Technology.Storage or Technology.PumpedStorage ? -CapacityMw : 0;

    public static Regulator? Find(string id, Members members, BiddingTerms terms) =>
        members.Resources.TryGetValue(id, out var generator) ? new(generator.Owner, id, generator.Bus, generator.CapacityMw, generator)
        : terms.LoadResponse.TryGetValue(id, out var load) ? new(load.Participant, id, load.Bus, load.CapabilityMw, null)
        : null;

    /// <param name="owner">Whose it must be; null for anyone's.</param>
    public static Regulator? Require(string id, string? owner, Members members, BiddingTerms terms, string field, Faults faults)
    {
        if (Find(id, members, terms) is not { } regulator)
            faults.Add(FaultCodes.NotFound, field, "There is no such resource.", value: id);
        else if (faults.Require((owner ?? regulator.Participant) == regulator.Participant, FaultCodes.Forbidden, field, $"The resource is not {owner}'s.", value: id))
            return regulator;
        return null;
    }
}
