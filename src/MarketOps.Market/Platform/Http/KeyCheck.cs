using Microsoft.AspNetCore.Http;

namespace MarketOps.Market.Platform;

/// <summary>Finds who sent an HTTP request, by its API key.</summary>
internal sealed class KeyCheck(Journal journal) : IDisposable
{
    // Checking a key takes a connection too, so a flood waits its turn for that as well.
    private readonly Turnstile _turnstile = new(new(), atOnce: 2);

    public void Dispose() => _turnstile.Dispose();

    /// <param name="refuse">Words the answer to a request that is not let in.</param>
    /// <param name="otherHeader">A header that may hold the key in place of <c>Authorization</c>.</param>
    public Func<HttpRequest, Task<IResult>> Guard(Func<HttpContext, Actor, Task<IResult>> handle, Func<IReadOnlyList<Fault>, IResult> refuse, string? otherHeader = null) => async request =>
    {
        var http = request.HttpContext;
        var key = request.Headers.Authorization.ToString().Split(' ', 2) is [var scheme, var given] && scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase) ? given
            : otherHeader is null ? ""
            : request.Headers[otherHeader].ToString();
        var (actor, isLimited) = await _turnstile.PassAsync(
            key,
            bytes: 0,
            async () => (await journal.ReadAsync(history => Credential.AuthenticateAsync(key, history), http.RequestAborted), false),
            () => (null, true),
            http.RequestAborted);
        if (actor is not null)
            return await handle(http, actor);
        if (isLimited)
            return refuse([Turnstile.Refusal]);
        http.Response.Headers.WWWAuthenticate = "Bearer";
        return refuse([new(FaultCodes.Unauthenticated, "", $"Send a valid API key as `Authorization: Bearer KEY`{(otherHeader is null ? "" : $", or as `{otherHeader}: KEY`")}.")]);
    };
}
