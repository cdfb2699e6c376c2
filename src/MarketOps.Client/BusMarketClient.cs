using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Threading.Channels;
using MarketOps.Contracts;
using Polly;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;
using RabbitMQ.Client.Exceptions;

namespace MarketOps.Client;

/// <summary>A connection to a market over RabbitMQ. It connects when first used and again after a failure, and is safe to share between threads.</summary>
public sealed class BusMarketClient : IMarketClient, IAsyncDisposable
{
    private const ushort Prefetch = 64;

    private readonly ConnectionFactory _factory;
    private readonly BusNames _names;
    private readonly ResiliencePipeline _retry;
    private readonly SemaphoreSlim _connecting = new(1);
    private readonly ConcurrentDictionary<string, TaskCompletionSource<(string? Type, byte[] Body)>> _waiting = new();
    private Link? _link;
    private bool _disposed;

    /// <param name="broker">Such as <c>amqps://market.example</c>, with the virtual host if there is one.</param>
    /// <param name="apiKey">The key that the operator issued.</param>
    /// <param name="identity">The role and name under which it was issued.</param>
    /// <param name="retries">How to repeat a request that got no answer.</param>
    public BusMarketClient(Uri broker, string apiKey, BusNames identity, Retries? retries = null)
    {
        if (apiKey.Split('.', 2) is not [var id, var secret])
            throw new ArgumentException("A key is a credential's id, a dot and its secret.", nameof(apiKey));
        _factory = new() { Uri = broker, UserName = id, Password = secret, AutomaticRecoveryEnabled = false };
        (_names, _retry) = (identity, (retries ?? new()).Build());
    }

    public Task<Reply> SendAsync(string commandId, ICommand command, CancellationToken cancellationToken = default)
    {
        CommandId.Check(commandId);
        return RequestAsync<Reply>(MarketJson.NameOf(command.GetType()), commandId, command, dryRun: false, cancellationToken);
    }

    public Task<Reply> DryRunAsync(string commandId, ICommand command, CancellationToken cancellationToken = default)
    {
        CommandId.Check(commandId);
        return RequestAsync<Reply>(MarketJson.NameOf(command.GetType()), commandId, command, dryRun: true, cancellationToken);
    }

    public Task<Page<TRow>> QueryAsync<TRow>(Query<TRow> query, CancellationToken cancellationToken = default) =>
        RequestAsync<Page<TRow>>(BusNames.QueryPrefix + MarketJson.NameOf(query.GetType()), id: null, query, dryRun: false, cancellationToken);

    /// <summary>
    /// The inbox, from its oldest message and without end. A message leaves the inbox when the next is asked for, so one that was being handled
    /// in a crash, or when the loop was left, comes again.
    /// </summary>
    public IAsyncEnumerable<Delivery> NoticesAsync(CancellationToken cancellationToken = default) =>
        ReadAsync((_, _) => Task.FromResult(_names.Inbox), cancellationToken);

    /// <summary>Public notices, without end. Those published while this is not connected are missed; a query gets them.</summary>
    /// <param name="topic">One of <see cref="Topics"/>, or a pattern such as <c>prices.*</c>.</param>
    /// <param name="cancellationToken">Ends the subscription.</param>
    public IAsyncEnumerable<Delivery> SubscribeAsync(string topic, CancellationToken cancellationToken = default) => ReadAsync(
        async (channel, token) =>
        {
            var queue = await DeclareOwnQueueAsync(channel, token).ConfigureAwait(false);
            await channel.QueueBindAsync(queue, BusNames.PublicExchange, topic, cancellationToken: token).ConfigureAwait(false);
            return queue;
        },
        cancellationToken);

    public async ValueTask DisposeAsync()
    {
        await _connecting.WaitAsync().ConfigureAwait(false);
        _disposed = true;
        await DropLinkAsync().ConfigureAwait(false);
        _connecting.Release();
    }

    private Task<T> RequestAsync<T>(string type, string? id, object message, bool dryRun, CancellationToken cancellation)
    {
        var body = JsonSerializer.SerializeToUtf8Bytes(message, message.GetType(), MarketJson.Options);
        return Retries.RunAsync(_retry, AttemptAsync, cancellation);

        async Task<T> AttemptAsync(CancellationToken token)
        {
            var link = await LinkAsync(token).ConfigureAwait(false);
            var properties = new BasicProperties
            {
                Type = type,
                MessageId = id,
                UserId = _factory.UserName,
                CorrelationId = Guid.NewGuid().ToString("N"),
                ReplyTo = link.ReplyQueue,
                ContentType = "application/json",
                Persistent = true,
                Headers = dryRun ? new Dictionary<string, object?> { [BusNames.DryRunHeader] = true } : null,
            };
            var answered = _waiting[properties.CorrelationId] = new(TaskCreationOptions.RunContinuationsAsynchronously);
            try
            {
                await link.Channel.BasicPublishAsync(_names.Commands, "", mandatory: true, properties, body, token).ConfigureAwait(false);
                var (answerType, answer) = await answered.Task.WaitAsync(token).ConfigureAwait(false);
                return answerType == BusNames.ProblemType
                    ? throw Retries.Failure(JsonSerializer.Deserialize<Problem>(answer, MarketJson.Options)!)
                    : JsonSerializer.Deserialize<T>(answer, MarketJson.Options)!;
            }
            catch (OperationInterruptedException refusal) when (refusal.ShutdownReason?.ReplyCode == Constants.AccessRefused)
            {
                throw new UnauthorizedAccessException($"This key is not for {_names.Commands}.", refusal);
            }
            finally
            {
                _waiting.TryRemove(properties.CorrelationId, out _);
            }
        }
    }

    private async IAsyncEnumerable<Delivery> ReadAsync(Func<IChannel, CancellationToken, Task<string>> queue, [EnumeratorCancellation] CancellationToken cancellation)
    {
        while (true)
        {
            var (channel, arrived) = await Retries.RunAsync(_retry, token => ConsumeAsync(queue, token), cancellation).ConfigureAwait(false);
            await using var closing = channel.ConfigureAwait(false);
            await foreach (var (tag, id, type, body) in arrived.ReadAllAsync(cancellation).ConfigureAwait(false))
            {
                yield return new(id, type, body);
                try
                {
                    await channel.BasicAckAsync(tag, multiple: false, cancellation).ConfigureAwait(false);
                }
                catch (AlreadyClosedException)
                {
                    // The broker delivers the rest again on the next channel.
                    break;
                }
            }
        }
    }

    private async Task<(IChannel, ChannelReader<Arrival>)> ConsumeAsync(Func<IChannel, CancellationToken, Task<string>> queue, CancellationToken cancellation)
    {
        var link = await LinkAsync(cancellation).ConfigureAwait(false);
        var channel = await link.Connection.CreateChannelAsync(cancellationToken: cancellation).ConfigureAwait(false);
        var arrived = Channel.CreateUnbounded<Arrival>();
        var consumer = new AsyncEventingBasicConsumer(channel);
        consumer.ReceivedAsync += (_, e) => Task.FromResult(arrived.Writer.TryWrite(
            new(e.DeliveryTag, e.BasicProperties.MessageId ?? e.BasicProperties.CorrelationId ?? "", e.BasicProperties.Type ?? "", e.Body.ToArray())));
        consumer.UnregisteredAsync += (_, _) => Task.FromResult(arrived.Writer.TryComplete());
        consumer.ShutdownAsync += (_, _) => Task.FromResult(arrived.Writer.TryComplete());
        await channel.BasicQosAsync(0, Prefetch, global: false, cancellation).ConfigureAwait(false);
        await channel.BasicConsumeAsync(await queue(channel, cancellation).ConfigureAwait(false), autoAck: false, consumer, cancellation).ConfigureAwait(false);
        return (channel, arrived.Reader);
    }

    private async Task<Link> LinkAsync(CancellationToken cancellation)
    {
        await _connecting.WaitAsync(cancellation).ConfigureAwait(false);
        IConnection? opened = null;
        try
        {
            ObjectDisposedException.ThrowIf(_disposed, this);
            if (_link is { Channel.IsOpen: true })
                return _link;
            await DropLinkAsync().ConfigureAwait(false);
            opened = await _factory.CreateConnectionAsync(cancellation).ConfigureAwait(false);
            (_link, opened) = (await OpenAsync(opened, cancellation).ConfigureAwait(false), null);
            return _link;
        }
        catch (Exception refusal) when (refusal.InnerException is AuthenticationFailureException
            || refusal is OperationInterruptedException { ShutdownReason.ReplyCode: Constants.AccessRefused })
        {
            throw new UnauthorizedAccessException($"The broker does not take this key for {_names.Commands}.", refusal);
        }
        finally
        {
            _connecting.Release();
            if (opened is not null)
                await opened.DisposeAsync().ConfigureAwait(false);
        }
    }

    /// <summary>Replies come to a queue of this connection's own, so that they wait behind no notice and no other program takes them.</summary>
    private async Task<Link> OpenAsync(IConnection connection, CancellationToken cancellation)
    {
        var channel = await connection.CreateChannelAsync(new(publisherConfirmationsEnabled: true, publisherConfirmationTrackingEnabled: true), cancellation)
            .ConfigureAwait(false);
        var replyQueue = await DeclareOwnQueueAsync(channel, cancellation).ConfigureAwait(false);
        var consumer = new AsyncEventingBasicConsumer(channel);
        consumer.ReceivedAsync += (_, e) => Task.FromResult(
            _waiting.TryGetValue(e.BasicProperties.CorrelationId ?? "", out var waiter) && waiter.TrySetResult((e.BasicProperties.Type, e.Body.ToArray())));
        consumer.ShutdownAsync += (_, e) =>
        {
            foreach (var waiter in _waiting.Values)
                waiter.TrySetException(new MarketUnavailableException($"The broker closed the connection: {e.ReplyText}"));
            return Task.CompletedTask;
        };
        await channel.BasicConsumeAsync(replyQueue, autoAck: true, consumer, cancellation).ConfigureAwait(false);
        return new(connection, channel, replyQueue);
    }

    private async Task<string> DeclareOwnQueueAsync(IChannel channel, CancellationToken cancellation) =>
        await channel.QueueDeclareAsync($"{_names.OwnPrefix}{Guid.NewGuid():N}", durable: false, exclusive: true, autoDelete: true, cancellationToken: cancellation)
            .ConfigureAwait(false);

    private async Task DropLinkAsync()
    {
        if (Interlocked.Exchange(ref _link, null) is { } link)
            await link.Connection.DisposeAsync().ConfigureAwait(false);
    }

    private sealed record Link(IConnection Connection, IChannel Channel, string ReplyQueue);

    private sealed record Arrival(ulong Tag, string Id, string Type, byte[] Body);
}
