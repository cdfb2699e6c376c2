using JasperFx.Events;
using Marten;
using Microsoft.Extensions.Logging;
using Wolverine;
using Wolverine.Configuration;
using Wolverine.RabbitMQ;
using Wolverine.RabbitMQ.Internal;
using Wolverine.Runtime;
using Wolverine.Transports;
using Wolverine.Transports.Sending;

namespace MarketOps.Market.Platform;

/// <summary>The market on RabbitMQ: a listener for each holder of a credential, and the relay that turns stored events into notices.</summary>
internal sealed partial class MarketBus(Broker broker, IWolverineRuntime runtime, Journal journal, RequestDesk desk, NoticeOutbox outbox, ILogger<MarketBus> log)
{
    /// <summary>The default exchange, which routes to the queue that the key names.</summary>
    private const string ByQueueName = "";

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan PauseAfterFailure = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan LongestConfirmation = TimeSpan.FromMinutes(1);

    private readonly RabbitMqTransport _transport = runtime.Options.Transports.GetOrCreate<RabbitMqTransport>();
    private readonly Dictionary<Actor, (IListener Listener, RequestLane Lane)> _listening = [];
    private readonly HashSet<BusNames> _declared = [];

    // An event that failed is set aside for a while, so that it does not hold up everyone's instructions.
    private readonly Dictionary<long, DateTimeOffset> _setAsideUntil = [];
    private ISender _replies = null!, _private = null!, _public = null!;
    private Task _relaying = Task.CompletedTask;

    public static void Configure(WolverineOptions wolverine, Broker broker) => wolverine
        .UseRabbitMq(factory => factory.Uri = broker.Address)
        .DisableDeadLetterQueueing()
        .DisableSystemRequestReplyQueueDeclaration()
        .ConfigureChannelCreation(channel => channel.PublisherConfirmationsEnabled = channel.PublisherConfirmationTrackingEnabled = true);

    public async Task StartAsync(CancellationToken stopping)
    {
        (_replies, _private, _public) = (Sender(ByQueueName), Sender(ByQueueName), Sender(BusNames.PublicExchange));
        foreach (var holder in await journal.ReadAsync((_, session) => session.Query<CredentialHolderView>().ToListAsync(stopping), stopping))
            await ListenAsync(new(holder.Role, holder.Name), stopping);
        _relaying = Task.Run(() => RelayAsync(stopping), CancellationToken.None);
    }

    /// <summary>Waits for the work in hand, once the token given at the start is cancelled.</summary>
    public async Task StopAsync()
    {
        await _relaying;
        foreach (var (listener, lane) in _listening.Values)
        {
            await lane.DrainAsync();
            await listener.DisposeAsync();
        }

        foreach (var sender in new[] { _replies, _private, _public }.OfType<IAsyncDisposable>())
            await sender.DisposeAsync();
    }

    /// <summary>A sender that returns only when the broker has the message on its disk.</summary>
    private ISender Sender(string exchangeName)
    {
        var exchange = _transport.Exchanges[exchangeName];
        (exchange.IsExternallyOwned, exchange.EnvelopeMapper) = (true, new PlainAmqp());
        return _transport.BuildSender(exchange, RoutingMode.ByTopic, runtime);
    }

    private async Task<BusNames> DeclareAsync(Actor actor)
    {
        var names = new BusNames(actor.Role, actor.Name);
        if (!_declared.Contains(names))
            await _transport.WithAdminChannelAsync(channel => BusTopology.DeclareAsync(channel, names));
        _declared.Add(names);
        return names;
    }

    private async Task ListenAsync(Actor actor, CancellationToken stopping)
    {
        if (_listening.ContainsKey(actor))
            return;
        var queue = _transport.Queues[BusTopology.RequestQueue(await DeclareAsync(actor))];
        (queue.IsExternallyOwned, queue.EnvelopeMapper, queue.DeadLetterQueue) = (true, new PlainAmqp(), null);
        (queue.Mode, queue.PreFetchCount, queue.ConsumerDispatchConcurrency) = (EndpointMode.Inline, RequestLane.Prefetch, 1);
        var lane = new RequestLane(actor, desk, _replies, log, stopping);
        _listening.Add(actor, (await queue.BuildListenerAsync(runtime, lane), lane));
    }

    private async Task RelayAsync(CancellationToken stopping)
    {
        while (!stopping.IsCancellationRequested)
        {
            var pause = PollInterval;
            try
            {
                if (await RelayPendingAsync(stopping))
                    continue;
            }
            catch (Exception failure)
            {
                if (!stopping.IsCancellationRequested)
                    RelayFailed(failure);
                pause = PauseAfterFailure;
            }

            await Task.Delay(pause, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>An event leaves the outbox only after the broker has confirmed its notices.</summary>
    private async Task<bool> RelayPendingAsync(CancellationToken stopping)
    {
        var events = await outbox.PendingAsync([.. _setAsideUntil.Where(entry => entry.Value > DateTimeOffset.UtcNow).Select(entry => entry.Key)], stopping);
        if (events.Count == 0)
            return false;

        List<Task> confirmations = [];
        foreach (var stored in events)
        {
            try
            {
                await FollowCredentialAsync(stored, stopping);
                foreach (var (id, notice) in await journal.ReadAsync(history => outbox.NoticesAsync(stored, history), stopping))
                {
                    var key = notice.Topic ?? (await DeclareAsync(new(Role.Participant, notice.Participant!))).Inbox;
                    var message = PlainAmqp.Outgoing(key, MarketJson.NameOf(notice.Body.GetType()), notice.Body, id);
                    confirmations.Add(notice.Topic is null ? _private.SendAsync(message).AsTask() : PublishAsync(message));
                }

                _setAsideUntil.Remove(stored.Sequence);
            }
            catch (Exception failure) when (!stopping.IsCancellationRequested)
            {
                EventFailed(stored.Sequence, failure);
                _setAsideUntil[stored.Sequence] = DateTimeOffset.UtcNow + PauseAfterFailure;
            }
        }

        await Task.WhenAll(confirmations).WaitAsync(LongestConfirmation, stopping);
        await outbox.RemoveAsync([.. events.Select(stored => stored.Sequence).Except(_setAsideUntil.Keys)], stopping);
        return true;
    }

    private async Task PublishAsync(Envelope message)
    {
        try
        {
            await _public.SendAsync(message);
        }
        catch (RabbitMQ.Client.Exceptions.PublishException)
        {
            // A subscriber may set its own queue to refuse messages when full. The others have this one, and must not wait.
        }
    }

    private Task FollowCredentialAsync(IEvent stored, CancellationToken stopping) => stored.Data switch
    {
        CredentialIssued issued => ListenAsync(new(issued.Role, issued.Name), stopping),
        CredentialRevoked revoked => broker.RemoveUserAsync(revoked.CredentialId, stopping),
        _ => Task.CompletedTask,
    };

    [LoggerMessage(LogLevel.Error, "Notices could not be sent, and will be tried again")]
    private partial void RelayFailed(Exception failure);

    [LoggerMessage(LogLevel.Error, "The bus could not act on event {Sequence}, and will try again")]
    private partial void EventFailed(long sequence, Exception failure);
}
