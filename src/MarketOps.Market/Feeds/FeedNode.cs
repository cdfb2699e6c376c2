namespace MarketOps.Market.Feeds;

/// <summary>A pricing node in Data Miner's words.</summary>
/// <param name="Type">A bus is <c>GEN</c> if it has a resource, and otherwise <c>LOAD</c>.</param>
internal sealed record FeedNode(long Id, string Name, string? Voltage, string Type, string? Zone, bool IsBus)
{
    public static IEnumerable<FeedNode> Of(IEnumerable<PnodeRow> nodes, IEnumerable<ResourceRow> resources)
    {
        var generating = resources.Select(resource => resource.Bus).ToHashSet();
        return nodes.Select(node => new FeedNode(
            node.PnodeId,
            node.Name,
            node.VoltageKv > 0 ? FormattableString.Invariant($"{node.VoltageKv:0.###} KV") : null,
            node.Type != PnodeType.Bus ? node.Type.ToString().ToUpperInvariant() : generating.Contains(node.PnodeId) ? "GEN" : "LOAD",
            node.Zone,
            node.Type == PnodeType.Bus));
    }

    public static async Task<IEnumerable<FeedNode>> ReadAsync(FeedScope scope) => Of(await scope.AskAsync(new PnodesQuery()), await scope.AskForTotalsAsync(new ResourcesQuery()));
}
