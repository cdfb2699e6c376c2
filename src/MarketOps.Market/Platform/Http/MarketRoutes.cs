using MarketOps.Client;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace MarketOps.Market.Platform;

/// <summary>HTTP: a route for each command and query in the catalog.</summary>
internal sealed class MarketRoutes(Catalog catalog, Journal journal, KeyCheck keys, CommandDesk commands, QueryDesk queries) : IDisposable
{
    public const string CommandIdHeader = "Idempotency-Key";
    public const string DryRunHeader = "Dry-Run";
    public const string CaughtUpHeader = "Caught-Up-To";

    // Each takes a file until it has been sent.
    private readonly Turnstile _exports = new(new(), atOnce: 2);

    public void Dispose() => _exports.Dispose();

    public void Map(IEndpointRouteBuilder routes)
    {
        foreach (var kind in catalog.Queries.Values)
            routes.MapGet($"/api/{kind.Name}", keys.Guard((http, actor) => AskAsync(http, actor, kind), Refuse));
        routes.MapPost("/api/commands/{name}", keys.Guard((http, actor) => SendAsync(http, actor, (string)http.GetRouteValue("name")!), Refuse));
        var document = new Lazy<string>(() => ApiDocument.Of(catalog).ToJsonString());
        routes.MapGet("/openapi.json", () => Results.Text(document.Value, "application/json"));
        routes.MapFallback("{*path}", (HttpRequest request) => Results.Json(
            new Problem([new(FaultCodes.NotFound, "", "There is no such route. /openapi.json lists them.", Value: Text.Of($"{request.Method} {request.Path}"))]),
            MarketJson.Options,
            statusCode: StatusCodes.Status404NotFound));
    }

    public static int StatusOf(IReadOnlyList<Fault> faults) => faults.Count == 0 ? StatusCodes.Status200OK : faults[0].Code switch
    {
        FaultCodes.Unauthenticated => StatusCodes.Status401Unauthorized,
        FaultCodes.Forbidden => StatusCodes.Status403Forbidden,
        FaultCodes.UnknownCommand when faults[0].Field.Length > 0 => StatusCodes.Status400BadRequest,
        FaultCodes.UnknownCommand => StatusCodes.Status404NotFound,
        FaultCodes.CommandIdReused => StatusCodes.Status409Conflict,
        FaultCodes.TooLarge => StatusCodes.Status413PayloadTooLarge,
        FaultCodes.RateLimited => StatusCodes.Status429TooManyRequests,
        FaultCodes.MalformedJson or FaultCodes.UnknownField or FaultCodes.MissingField or FaultCodes.WrongType or FaultCodes.BadCommandId =>
            StatusCodes.Status400BadRequest,
        _ => StatusCodes.Status422UnprocessableEntity,
    };

    private static IResult Answer(object body, IReadOnlyList<Fault> faults) => Results.Json(body, MarketJson.Options, statusCode: StatusOf(faults));

    private static IResult Refuse(IReadOnlyList<Fault> faults) => Answer(new Problem(faults), faults);

    private async Task<IResult> SendAsync(HttpContext http, Actor actor, string name)
    {
        // A sender who meant a dry run and misspelt it must not trade.
        var commandId = http.Request.Headers[CommandIdHeader].ToString();
        var dryRun = false;
        if (http.Request.Headers.TryGetValue(DryRunHeader, out var flag) && !bool.TryParse(flag.ToString(), out dryRun))
        {
            Fault[] faults = [new(FaultCodes.WrongType, "", $"The header {DryRunHeader} must be true or false.", Value: Text.Of(flag))];
            return Answer(new Reply(Text.Of(commandId)!, false, journal.Now, faults), faults);
        }

        // One byte past the limit is enough for the desk to refuse the message.
        using var body = new MemoryStream();
        var buffer = new byte[16_384];
        while (body.Length <= MessageDecoder.MostBytes && await http.Request.Body.ReadAsync(buffer, http.RequestAborted) is > 0 and var count)
            body.Write(buffer, 0, count);
        var kept = body.GetBuffer().AsMemory(0, (int)Math.Min(body.Length, MessageDecoder.MostBytes + 1));
        var reply = await commands.SendAsync(actor, commandId, name, kept, http.RequestAborted, dryRun);
        return Answer(reply, reply.Faults);
    }

    private async Task<IResult> AskAsync(HttpContext http, Actor actor, QueryKind kind)
    {
        try
        {
            var given = http.Request.Query;
            var query = QueryParameters.Parse(kind.Type, given.Where(pair => pair.Key != ExportFormat.Parameter).Select(pair => (pair.Key, pair.Value.ToString())));
            if (!given.TryGetValue(ExportFormat.Parameter, out var name))
                return Answer(await queries.AskAsync(actor, query, http.RequestAborted), []);
            return ExportFormat.Named(name.ToString()) is { } format
                ? await _exports.PassAsync(actor.ToString(), bytes: 0, () => ExportAsync(http, actor, query, format), () => Refuse([Turnstile.Refusal]), http.RequestAborted)
                : Refuse([new(FaultCodes.WrongType, ExportFormat.Parameter, $"It must be one of {ExportFormat.Choices}.", Value: Text.Of(name))]);
        }
        catch (QueryRefusedException refusal)
        {
            return Refuse(refusal.Faults);
        }
    }

    /// <summary>The file is finished before any of it is sent, so a failure is never a short file, and a slow reader holds no transaction.</summary>
    private async Task<IResult> ExportAsync(HttpContext http, Actor actor, Query query, ExportFormat format)
    {
        await using var file = new FileStream(Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.None, 1 << 16, FileOptions.DeleteOnClose);
        if (await queries.ExportAsync(actor, query, format, file, http.RequestAborted) is { } mark)
            http.Response.Headers[CaughtUpHeader] = $"{mark.At.Iso()}; {mark.Step}";
        file.Position = 0;
        await Results.File(file, format.IsText ? $"{format.MediaType}; charset=utf-8" : format.MediaType, $"{MarketJson.NameOf(query.GetType())}.{format.Name}").ExecuteAsync(http);
        return Results.Empty;
    }
}
