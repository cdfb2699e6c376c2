using System.Net.Http.Json;
using System.Text.Json;
using MarketOps.Contracts;
using Polly;

namespace MarketOps.Client;

/// <summary>A connection to a market over HTTP. It is safe to share between threads.</summary>
/// <param name="address">Where the market is served, such as <c>https://market.example</c>.</param>
/// <param name="apiKey">The key that the operator issued.</param>
/// <param name="retries">How to repeat a request that got no answer.</param>
/// <param name="handler">For a proxy or a certificate of your own. The client disposes of it.</param>
public sealed class HttpMarketClient(Uri address, string apiKey, Retries? retries = null, HttpMessageHandler? handler = null) : IMarketClient, IDisposable
{
    private readonly ResiliencePipeline _retry = (retries ?? new()).Build();

    private readonly HttpClient _http = new(handler ?? new SocketsHttpHandler { PooledConnectionLifetime = TimeSpan.FromMinutes(5) })
    {
        BaseAddress = new($"{address.AbsoluteUri.TrimEnd('/')}/api/"),
        Timeout = Timeout.InfiniteTimeSpan,
        DefaultRequestHeaders = { Authorization = new("Bearer", apiKey) },
    };

    public Task<Reply> SendAsync(string commandId, ICommand command, CancellationToken cancellationToken = default) =>
        PostAsync(commandId, command, dryRun: false, cancellationToken);

    public Task<Reply> DryRunAsync(string commandId, ICommand command, CancellationToken cancellationToken = default) =>
        PostAsync(commandId, command, dryRun: true, cancellationToken);

    public Task<Page<TRow>> QueryAsync<TRow>(Query<TRow> query, CancellationToken cancellationToken = default)
    {
        var parameters =
            from field in JsonSerializer.SerializeToElement(query, query.GetType(), MarketJson.Options).EnumerateObject()
            where field.Value.ValueKind != JsonValueKind.Null
            select $"{field.Name}={Uri.EscapeDataString(field.Value.ValueKind == JsonValueKind.String ? field.Value.GetString()! : field.Value.GetRawText())}";
        var path = $"{MarketJson.NameOf(query.GetType())}?{string.Join('&', parameters)}";
        return RequestAsync<Page<TRow>>(() => new(HttpMethod.Get, path), "items", cancellationToken);
    }

    public void Dispose() => _http.Dispose();

    private Task<Reply> PostAsync(string commandId, ICommand command, bool dryRun, CancellationToken cancellation)
    {
        CommandId.Check(commandId);
        var body = JsonSerializer.SerializeToUtf8Bytes(command, command.GetType(), MarketJson.Options);
        return RequestAsync<Reply>(Request, "accepted", cancellation);

        HttpRequestMessage Request()
        {
            var request = new HttpRequestMessage(HttpMethod.Post, $"commands/{MarketJson.NameOf(command.GetType())}")
            {
                Content = new ByteArrayContent(body) { Headers = { ContentType = new("application/json") } },
            };
            request.Headers.Add("Idempotency-Key", commandId);
            if (dryRun)
                request.Headers.Add("Dry-Run", "true");
            return request;
        }
    }

    /// <param name="mark">A field that tells the answer from a <see cref="Problem"/>: a refusal is an answer, whatever its status.</param>
    private Task<T> RequestAsync<T>(Func<HttpRequestMessage> make, string mark, CancellationToken cancellation) => Retries.RunAsync(
        _retry,
        async token =>
        {
            using var request = make();
            using var response = await _http.SendAsync(request, token).ConfigureAwait(false);
            if ((int)response.StatusCode >= 500 || response.Content.Headers.ContentType?.MediaType != "application/json")
                throw new MarketUnavailableException($"{_http.BaseAddress} gave status {(int)response.StatusCode}, and no answer of the market's.");
            var json = await response.Content.ReadFromJsonAsync<JsonElement>(token).ConfigureAwait(false);
            return json.TryGetProperty(mark, out _) ? json.Deserialize<T>(MarketJson.Options)! : throw Retries.Failure(json.Deserialize<Problem>(MarketJson.Options)!);
        },
        cancellation);
}
