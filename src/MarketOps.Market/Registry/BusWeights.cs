namespace MarketOps.Market.Registry;

internal static class BusWeights
{
    /// <summary>Checks that a list can make a pricing node: buses that may be in it, each once, and some weight.</summary>
    public static void Check(IReadOnlyList<BusWeight> members, string field, Func<long, bool> mayBeIn, string otherwise, Faults faults)
    {
        faults.Require(members.Any(member => member.Weight > 0), FaultCodes.OutOfRange, field, "It needs a bus with a weight.");
        faults.Distinct(members.Select(member => member.Bus), j => $"{field}[{j}].bus");
        foreach (var (j, member) in members.Index())
        {
            faults.Require(mayBeIn(member.Bus), FaultCodes.NotFound, $"{field}[{j}].bus", otherwise, value: member.Bus);
            faults.Mw($"{field}[{j}].weight", member.Weight);
        }
    }
}
