using MarketOps.Market.Calendar;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;
using Npgsql;

namespace MarketOps.Market.Feeds;

/// <summary>The feeds of LMPs. A PJM-size day has three million rows, so periods are counted unread, and only the nodes that are asked for leave the database.</summary>
internal sealed class PriceFeeds
{
    private const int NodeCell = 2, VersionCell = 8, Decimals = 6;

    private static readonly string Table = ViewId.TableOf(typeof(PricesView));

    // Each offset has a value unpacked from its stored form once, and not at each use.
    private static readonly string PeriodsSql = $$"""
        select id, (data ->> 'start')::timestamptz, (data ->> 'version')::int, jsonb_array_length(data #> '{prices,pnodeIds}')
        from (select id, data #> '{}' as data from {{Table}} where id >= $1 and id < $1 || '~' order by id offset 0) stored
        """;

    private static readonly string PricesSql = $$"""
        select node.id::bigint, (energy -> (place::int - 1))::numeric, (congestion -> (place::int - 1))::numeric, (loss -> (place::int - 1))::numeric
        from (select prices -> 'pnodeIds' as ids, prices -> 'energy' as energy, prices -> 'congestion' as congestion, prices -> 'loss' as loss
              from (select data -> 'prices' as prices from {{Table}} where id = any($1) offset 0) stored offset 0) period,
            jsonb_array_elements(ids) with ordinality as node(id, place)
        where node.id::bigint in (select unnest($2))
        """;

    private static readonly FeedKey[] Keys =
    [
        .. FeedKey.Beginning, FeedKey.Number("pnode_id"), FeedKey.Text("pnode_name"), FeedKey.Text("voltage"), FeedKey.Text("equipment"), FeedKey.Text("type"), FeedKey.Text("zone"),
        FeedKey.Flag("row_is_current"), FeedKey.Number("version_nbr"),
    ];

    private readonly FeedScope _scope;
    private readonly Dictionary<long, object?[]> _nodes;

    // A later network keeps every node, so two periods with as many nodes have the same ones.
    private readonly Dictionary<int, int> _askedByNodeCount = [];

    private PriceFeeds(FeedScope scope, IEnumerable<FeedNode> nodes)
    {
        _scope = scope;
        _nodes = nodes.Select(node => new object?[] { node.Id, node.Name, node.Voltage, null, node.Type, node.Zone })
            .Where(cells => scope.Request.Admits(NodeCell, cells)).ToDictionary(cells => (long)cells[0]!);
    }

    public static Feed[] All =>
    [
        Of("da_hrl_lmps", "Day-ahead LMPs by hour, with the versions that a correction replaced.", MarketKind.DayAhead, EachVersion),
        Of("rt_hrl_lmps", "Each whole hour's mean of the current five-minute LMPs.", MarketKind.RealTime, HourlyMeans),
        Of("rt_fivemin_hrl_lmps", "Real-time LMPs by five minutes, with the versions that a correction replaced.", MarketKind.RealTime, EachVersion),
    ];

    private delegate IEnumerable<Posting> Postings(Version[] versions, OperatingDay day);

    /// <summary>The header of a feed, which <c>simulate</c>'s files have too.</summary>
    public static string[] Columns(MarketKind market) => [.. Keys[..VersionCell].Select(key => key.Name), .. Values(market), .. Keys[VersionCell..].Select(key => key.Name)];

    private static string[] Values(MarketKind market) =>
        Array.ConvertAll(["system_energy_price", "total_lmp", "congestion_price", "marginal_loss_price"], name => $"{name}_{(market == MarketKind.DayAhead ? "da" : "rt")}");

    private static Feed Of(string name, string summary, MarketKind market, Postings postings) =>
        new(name, summary, Keys, Values(market), scope => BlocksAsync(scope, market, postings)) { Columns = Columns(market) };

    private static async IAsyncEnumerable<FeedBlock> BlocksAsync(FeedScope scope, MarketKind market, Postings postings)
    {
        var feed = new PriceFeeds(scope, await FeedNode.ReadAsync(scope));
        await foreach (var day in scope.DaysAsync())
        {
            if (await scope.Query.IsEmbargoedAsync(day.Date))
                continue;
            var asked = postings(await feed.VersionsAsync(day, market), day)
                .Where(posting => scope.Request.Admits(0, FeedKey.Times(posting.Start)) && scope.Request.Admits(VersionCell, [posting.IsCurrent, posting.Number]));
            foreach (var posting in asked)
                yield return new(await feed.CountAsync(posting), () => feed.RowsAsync(posting));
        }
    }

    private static IEnumerable<Posting> EachVersion(Version[] versions, OperatingDay day) =>
        from period in versions.GroupBy(version => version.Start)
        from version in period
        select new Posting(version.Start, version.Number, version == period.Last(), [version]);

    // An hour is whole once dispatch has passed it, which after downtime is later than its end. Its version rises with each correction of one of its intervals.
    private static IEnumerable<Posting> HourlyMeans(Version[] versions, OperatingDay day) =>
        from current in versions.GroupBy(version => version.Start, (_, period) => period.Last())
        group current by day.HourStart(day.HourOf(current.Start)) into hour
        where hour.Count() == OperatingDay.IntervalsPerHour || hour.Key + OperatingDay.Hour <= versions[^1].Start
        select new Posting(hour.Key, PricesView.FirstVersion + hour.Sum(version => version.Number - PricesView.FirstVersion), IsCurrent: true, [.. hour]);

    private Task<Version[]> VersionsAsync(OperatingDay day, MarketKind market) => _scope.Query.ListAsync(
        new NpgsqlCommand(PeriodsSql).With(ViewId.Of(day.Date, market)), row => new Version(row.GetString(0), row.GetFieldValue<DateTimeOffset>(1), row.GetInt32(2), row.GetInt32(3)));

    private async Task<int> CountAsync(Posting posting)
    {
        var widest = posting.Versions.MaxBy(version => version.NodeCount)!;
        return _askedByNodeCount.TryGetValue(widest.NodeCount, out var count) ? count : _askedByNodeCount[widest.NodeCount] = (await PricesAsync([widest])).Length;
    }

    private async Task<IEnumerable<object?[]>> RowsAsync(Posting posting)
    {
        var times = FeedKey.Times(posting.Start);
        return
            from price in await PricesAsync(posting.Versions)
            group price by price.PnodeId into node
            orderby node.Key
            let energy = Mean(node, price => price.Energy)
            let congestion = Mean(node, price => price.Congestion)
            let loss = Mean(node, price => price.Loss)
            select (object?[])[.. times, .. _nodes[node.Key], posting.IsCurrent, posting.Number, energy, energy + congestion + loss, congestion, loss];

        static decimal Mean(IEnumerable<NodePrice> prices, Func<NodePrice, decimal> part) => Math.Round(prices.Average(part), Decimals, MidpointRounding.AwayFromZero);
    }

    private Task<NodePrice[]> PricesAsync(Version[] versions) => _scope.Query.ListAsync(
        new NpgsqlCommand(PricesSql).With(Array.ConvertAll(versions, version => version.Id)).With(_nodes.Keys.ToArray()),
        row => new NodePrice(row.GetInt64(0), row.GetDecimal(1), row.GetDecimal(2), row.GetDecimal(3)));

    /// <summary>A stored version of one period's prices.</summary>
    private sealed record Version(string Id, DateTimeOffset Start, long Number, int NodeCount);

    /// <summary>A row for each node: the mean of some versions, which is usually one.</summary>
    private sealed record Posting(DateTimeOffset Start, long Number, bool IsCurrent, Version[] Versions);
}
