using System.Text.Json.Nodes;

namespace MarketOps.Market.Feeds;

internal sealed class FeedsFeature : IFeature
{
    private static readonly (string Name, string Description)[] Paging =
    [
        (FeedRequest.StartRowName, "The first row, from 1."),
        ("rowCount", $"Up to {QueryDesk.MostRows} rows; {FeedRequest.DefaultRowCount} when left out."),
        ("sort", "The first column, or the same time on the Eastern clock."),
        ("order", "Asc or Desc."),
        ("format", "json or csv."),
        ("download", "With true, JSON is the bare list of rows."),
    ];

    public void Register(Catalog catalog)
    {
        foreach (var feed in PriceFeeds.All.Concat(MarketFeeds.All))
        {
            catalog.Add(feed);
            catalog.Add(new OtherRoute(FeedRoutes.Prefix + feed.Name, () => Describe(feed)));
        }
    }

    private static JsonObject Describe(Feed feed) => new()
    {
        ["operationId"] = feed.Name,
        ["tags"] = new JsonArray("Feeds"),
        ["description"] = $"{feed.Summary}\n\nIt is in the manner of PJM's Data Miner 2, for every role. The key may also be sent as `{FeedRoutes.KeyHeader}`.",
        ["parameters"] = new JsonArray(
        [
            .. Paging.Append((Name: "fields", Description: $"Any of {string.Join(", ", feed.Columns)}, with commas between them."))
                .Concat(feed.Keys.Select(key => (key.Name, Description: $"It must be {key.Expected}.")))
                .Select(parameter => new JsonObject { ["name"] = parameter.Name, ["in"] = "query", ["description"] = parameter.Description, ["schema"] = new JsonObject { ["type"] = "string" } }),
        ]),
        ["responses"] = new JsonObject
        {
            ["200"] = new JsonObject { ["description"] = "`links`, `items` and `totalRows`, or CSV." },
            ["4XX"] = new JsonObject { ["description"] = "`errors`, a list of faults." },
        },
    };
}
