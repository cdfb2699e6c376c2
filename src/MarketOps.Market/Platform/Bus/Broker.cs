using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json.Nodes;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace MarketOps.Market.Platform;

/// <summary>The operator's RabbitMQ, and the users that stand for credentials on it.</summary>
/// <param name="address">With the account of an administrator, which serves for the management API too.</param>
internal sealed class Broker(Uri address, Uri management)
{
    /// <summary>Marks the users that the market made, which are the only ones that it removes. It grants nothing.</summary>
    private const string UserTag = "marketops-credential";

    private static readonly HttpClient Http = new(new SocketsHttpHandler { AllowAutoRedirect = false, PooledConnectionLifetime = TimeSpan.FromMinutes(1) })
    {
        Timeout = TimeSpan.FromSeconds(20),
    };

    private readonly ConnectionFactory _factory = new() { Uri = address, AutomaticRecoveryEnabled = false };

    public Uri Address => address;

    private string VirtualHost => Uri.EscapeDataString(_factory.VirtualHost);

    /// <summary>Fails at once, and with the cause, where Wolverine would go on trying.</summary>
    public async Task CheckAsync(CancellationToken cancellation)
    {
        await WithChannelAsync(BusTopology.DeclarePublicAsync, cancellation);
        await ManageAsync(HttpMethod.Put, $"policies/{VirtualHost}/marketops-own-queues", BusTopology.OwnQueuesPolicy(), cancellation);
    }

    /// <summary>Lets a credential connect, with its id as the user and its secret as the password.</summary>
    public async Task AddUserAsync(string credentialId, string secret, BusNames names, CancellationToken cancellation)
    {
        await WithChannelAsync(channel => BusTopology.DeclareAsync(channel, names), cancellation);
        await ManageAsync(HttpMethod.Put, $"users/{credentialId}", new() { ["password"] = secret, ["tags"] = UserTag }, cancellation);
        await ManageAsync(HttpMethod.Put, $"permissions/{VirtualHost}/{credentialId}", BusTopology.Permissions(names), cancellation);
    }

    /// <summary>Removes a credential's user, if it has one. The broker then closes its connections.</summary>
    public async Task RemoveUserAsync(string credentialId, CancellationToken cancellation)
    {
        var user = await ManageAsync(HttpMethod.Get, $"users/{credentialId}", null, cancellation);
        if (user?["tags"] is JsonArray tags && tags.Any(tag => (string?)tag == UserTag))
            await ManageAsync(HttpMethod.Delete, $"users/{credentialId}", null, cancellation);
    }

    /// <summary>The address without its account.</summary>
    public override string ToString() => $"{address.Scheme}://{address.Authority}{address.AbsolutePath.TrimEnd('/')}";

    private async Task WithChannelAsync(Func<IChannel, Task> work, CancellationToken cancellation)
    {
        try
        {
            await using var connection = await _factory.CreateConnectionAsync(cancellation);
            await using var channel = await connection.CreateChannelAsync(cancellationToken: cancellation);
            await work(channel);
        }
        catch (Exception failure) when (failure is BrokerUnreachableException or OperationInterruptedException)
        {
            throw new IOException($"Could not use the broker at {this}: {failure.GetBaseException().Message}");
        }
    }

    private async Task<JsonNode?> ManageAsync(HttpMethod method, string path, JsonObject? body, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(method, $"{management.AbsoluteUri.TrimEnd('/')}/api/{path}");
        request.Headers.Authorization = new("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes($"{_factory.UserName}:{_factory.Password}")));
        request.Content = body is null ? null : new StringContent(body.ToJsonString(), Encoding.UTF8, "application/json");
        try
        {
            using var response = await Http.SendAsync(request, cancellation);
            if (response.StatusCode == HttpStatusCode.NotFound && method != HttpMethod.Put)
                return null;
            response.EnsureSuccessStatusCode();
            return method == HttpMethod.Get ? await response.Content.ReadFromJsonAsync<JsonNode>(cancellation) : null;
        }
        catch (Exception failure) when (failure is HttpRequestException or TaskCanceledException && !cancellation.IsCancellationRequested)
        {
            throw new IOException($"Could not use the broker's management API at {management} ({method} {path}): {failure.Message}");
        }
    }
}
