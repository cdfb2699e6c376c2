namespace MarketOps.Market.Mitigation;

/// <summary>One supplier's result in a three pivotal supplier test.</summary>
/// <param name="Index">The supply left without it and the two largest, over the demand. The two largest share the third's.</param>
internal sealed record SupplierTest(string Participant, decimal SupplyMw, decimal Index)
{
    public bool Fails => Index <= 1;
}

/// <summary>The three pivotal supplier test. Manual 11 (2015), section 3.2.7.</summary>
internal static class PivotalSuppliers
{
    /// <summary>Every supplier that has any supply, the largest first. With no demand there is no test.</summary>
    /// <param name="supply">A participant may come more than once.</param>
    public static SupplierTest[] Test(IEnumerable<(string Participant, decimal Mw)> supply, decimal demandMw)
    {
        var ranked = supply.GroupBy(part => part.Participant, (participant, parts) => (Participant: participant, Mw: parts.Sum(part => part.Mw)))
            .Where(supplier => supplier.Mw > 0 && demandMw > 0)
            .OrderByDescending(supplier => supplier.Mw).ThenBy(supplier => supplier.Participant, StringComparer.Ordinal)
            .ToArray();
        var withoutTwoMw = ranked.Skip(2).Sum(supplier => supplier.Mw);
        return [.. ranked.Select((supplier, rank) =>
            new SupplierTest(supplier.Participant, supplier.Mw, (withoutTwoMw - ranked.ElementAtOrDefault(Math.Max(rank, 2)).Mw) / demandMw))];
    }
}
