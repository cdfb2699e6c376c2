using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using MarketOps.Market.Platform;
using RabbitMQ.Client;

namespace MarketOps.Market.Tests;

/// <summary>The holder of a credential, speaking bare AMQP, so that it can send what the client library would not.</summary>
internal sealed class BusUser(Broker broker, string id, string secret, BusNames names) : IAsyncDisposable
{
    private IConnection? _connection;

    public string Id => id;

    public string Key => $"{id}.{secret}";

    public BusNames Names => names;

    public bool IsConnected => _connection is { IsOpen: true };

    public static async Task<BusUser> AdmitAsync(TestMarket market, Broker broker, string name, Role role = Role.Participant)
    {
        var (id, secret) = (RandomNumberGenerator.GetHexString(12), RandomNumberGenerator.GetHexString(64));
        await market.OrderAsync(new IssueCredential { CredentialId = id, SecretHash = Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(secret))), Role = role, Name = name });
        await broker.AddUserAsync(id, secret, new(role, name), Cancellation);
        return new(broker, id, secret, new(role, name));
    }

    public static T Read<T>(BasicGetResult message) => JsonSerializer.Deserialize<T>(message.Body.Span, MarketJson.Options)!;

    public static async Task UntilAsync(Func<Task<bool>> holds)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(60));
        while (!await holds())
            await Task.Delay(10, patience.Token);
    }

    public BusMarketClient Client() => new(new(broker.ToString()), Key, names);

    public async Task<IChannel> ChannelAsync()
    {
        if (!IsConnected)
            _connection = await new ConnectionFactory { Uri = new(broker.ToString()), UserName = id, Password = secret, AutomaticRecoveryEnabled = false }.CreateConnectionAsync(Cancellation);
        return await _connection!.CreateChannelAsync(new(publisherConfirmationsEnabled: true, publisherConfirmationTrackingEnabled: true), Cancellation);
    }

    public async Task PublishAsync(string? type, string? commandId, string body, Action<BasicProperties>? change = null, string? exchange = null, string routingKey = "")
    {
        await using var channel = await ChannelAsync();
        var properties = new BasicProperties { Type = type, MessageId = commandId, UserId = id, Persistent = true };
        change?.Invoke(properties);
        await channel.BasicPublishAsync(exchange ?? names.Commands, routingKey, mandatory: true, properties, Encoding.UTF8.GetBytes(body), Cancellation);
    }

    /// <summary>Sends a request, and takes the next message from the inbox.</summary>
    public async Task<BasicGetResult> AskAsync(string? type, string? commandId, string body, Action<BasicProperties>? change = null)
    {
        await PublishAsync(type, commandId, body, change);
        return await NextAsync();
    }

    public async Task<BasicGetResult> NextAsync(string? queue = null, string? type = null)
    {
        await using var channel = await ChannelAsync();
        BasicGetResult? message = null;
        await UntilAsync(async () => (message = await channel.BasicGetAsync(queue ?? names.Inbox, autoAck: true, Cancellation)) is not null && (type ?? message.BasicProperties.Type) == message.BasicProperties.Type);
        return message!;
    }

    /// <summary>Binds a durable queue of its own to public topics.</summary>
    public async Task<string> SubscribeAsync(string topic, Dictionary<string, object?>? arguments = null)
    {
        await using var channel = await ChannelAsync();
        var queue = await channel.QueueDeclareAsync(names.OwnPrefix + Guid.NewGuid(), durable: true, exclusive: false, autoDelete: false, arguments, cancellationToken: Cancellation);
        await channel.QueueBindAsync(queue, BusNames.PublicExchange, topic, cancellationToken: Cancellation);
        return queue;
    }

    public async Task<uint> CountAsync(string queue)
    {
        await using var channel = await ChannelAsync();
        return await channel.MessageCountAsync(queue, Cancellation);
    }

    public ValueTask DisposeAsync() => _connection?.DisposeAsync() ?? ValueTask.CompletedTask;
}
