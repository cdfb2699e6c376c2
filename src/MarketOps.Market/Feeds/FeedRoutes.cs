using System.Globalization;
using System.Text;
using MarketOps.Client;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Extensions;
using Microsoft.AspNetCore.Routing;

namespace MarketOps.Market.Feeds;

/// <summary>Serves the feeds with Data Miner's key header, pages and errors.</summary>
internal sealed class FeedRoutes(Catalog catalog, KeyCheck keys, QueryDesk queries)
{
    public const string Prefix = "/api/v1/", KeyHeader = "Ocp-Apim-Subscription-Key", TotalHeader = "X-TotalRows";

    /// <summary>A time as Data Miner's CSV files have it.</summary>
    public static string CsvTime(DateTime time) => time.ToString("M/d/yyyy h:mm:ss tt", CultureInfo.InvariantCulture);

    public void Map(IEndpointRouteBuilder routes) => routes.MapGet(Prefix + "{feed}", keys.Guard(AnswerAsync, Refuse, KeyHeader));

    private static IResult Refuse(IReadOnlyList<Fault> faults) => Errors(faults, MarketRoutes.StatusOf(faults) is not StatusCodes.Status422UnprocessableEntity and var status ? status : StatusCodes.Status400BadRequest);

    private static IResult Errors(IReadOnlyList<Fault> faults, int status) => Results.Json(new { Errors = faults }, MarketJson.Options, statusCode: status);

    private static async Task<(List<object?[]> Rows, long Total)> PageAsync(Feed feed, FeedScope scope)
    {
        var (request, blocks) = (scope.Request, await feed.Blocks(scope).ToListAsync(scope.Query.Cancellation));
        List<object?[]> rows = [];
        var before = 0L;
        foreach (var block in request.IsDescending ? Enumerable.Reverse(blocks) : blocks)
        {
            var skipped = Math.Max(0, request.StartRow - 1 - before);
            if (skipped < block.Count && rows.Count < request.RowCount)
            {
                var read = await block.ReadAsync();
                rows.AddRange((request.IsDescending ? read.Reverse() : read).Skip((int)skipped).Take(request.RowCount - rows.Count));
            }

            before += block.Count;
        }

        return (rows, before);
    }

    private static string LinkTo(int startRow, HttpRequest http)
    {
        var query = new QueryBuilder(http.Query.Where(pair => !pair.Key.Trim().Equals(FeedRequest.StartRowName, StringComparison.OrdinalIgnoreCase)))
        {
            { FeedRequest.StartRowName, startRow.ToString(CultureInfo.InvariantCulture) },
        };

        // Behind a proxy that ends TLS, a plain link would have the client send its key unencrypted.
        var scheme = http.Headers["X-Forwarded-Proto"] == Uri.UriSchemeHttps ? Uri.UriSchemeHttps : http.Scheme;
        return UriHelper.BuildAbsolute(scheme, http.Host, http.PathBase, http.Path, query.ToQueryString());
    }

    private static string CsvOf(string[] fields, IEnumerable<IEnumerable<object?>> rows)
    {
        var lines = new StringBuilder().AppendJoin(',', fields).Append('\n');
        foreach (var row in rows)
            lines.AppendJoin(',', row.Select(cell => cell switch { DateTime time => CsvTime(time), bool flag => flag.ToString(), _ => Csv.Field(cell) })).Append('\n');
        return lines.ToString();
    }

    private async Task<IResult> AnswerAsync(HttpContext http, Actor actor)
    {
        var name = ((string)http.GetRouteValue("feed")!).Trim();
        if (catalog.All<Feed>().FirstOrDefault(known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) is not { } feed)
        {
            var known = string.Join(", ", catalog.All<Feed>().Select(other => other.Name));
            return Errors([new(FaultCodes.NotFound, "", $"There is no such feed. There are {known}.", Value: Text.Of(name))], StatusCodes.Status404NotFound);
        }

        try
        {
            var given = http.Request.Query.SelectMany(pair => pair.Value, (pair, text) => (pair.Key, text ?? ""));
            return await queries.ComposeAsync(actor, scope => AnswerAsync(http, feed, new(new(feed, given, scope.Now), scope, catalog)), http.RequestAborted);
        }
        catch (QueryRefusedException refusal)
        {
            return Refuse(refusal.Faults);
        }
    }

    private static async Task<IResult> AnswerAsync(HttpContext http, Feed feed, FeedScope scope)
    {
        var (request, (rows, total)) = (scope.Request, await PageAsync(feed, scope));
        var cells = Array.ConvertAll(request.Fields, field => Array.IndexOf(feed.Cells, field));
        List<Link> links = [new("self", LinkTo(request.StartRow, http.Request))];
        if (request.StartRow + (long)rows.Count <= total)
        {
            links.Add(new("next", LinkTo(request.StartRow + rows.Count, http.Request)));
            http.Response.Headers.Link = $"<{links[^1].Href}>; rel=\"next\"";
        }

        http.Response.Headers[TotalHeader] = total.ToString(CultureInfo.InvariantCulture);
        if (request.AsCsv ?? http.Request.Headers.Accept.ToString().StartsWith("text/csv", StringComparison.OrdinalIgnoreCase))
            return Results.Text(CsvOf(request.Fields, rows.Select(row => cells.Select(cell => row[cell]))), "text/csv; charset=utf-8");
        var items = rows.Select(row => new OrderedDictionary<string, object?>(cells.Select(cell => KeyValuePair.Create(feed.Cells[cell], row[cell]))));
        return request.IsDownload ? Results.Json(items, MarketJson.Options) : Results.Json(new { Links = links, Items = items, TotalRows = total }, MarketJson.Options);
    }

    private sealed record Link(string Rel, string Href);
}
