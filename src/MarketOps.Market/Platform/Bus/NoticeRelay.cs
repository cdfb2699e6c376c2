using System.Globalization;
using JasperFx.Events;
using Microsoft.Extensions.Logging;
using Wolverine;

namespace MarketOps.Market.Platform;

/// <summary>The leader's work on the bus: it turns stored events into notices, and replays dead letters when asked.</summary>
internal sealed partial class NoticeRelay(
    Broker broker, BusChannels channels, Journal journal, NoticeOutbox outbox, DeadLetters deadLetters, RequestDesk desk, ILogger<NoticeRelay> log)
{
    private const int MostFailures = 3;

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(100), ReplayInterval = TimeSpan.FromSeconds(1), LongestConfirmation = TimeSpan.FromMinutes(1);

    // An event that failed is set aside for a while, so that it does not hold up everyone's instructions.
    private readonly Dictionary<long, (DateTimeOffset Until, int Failures)> _setAside = [];

    public Task FollowAsync(CancellationToken stopping) =>
        Task.WhenAll(Polling.RepeatAsync(RelayAsync, PollInterval, RelayFailed, stopping), Polling.RepeatAsync(ReplayAsync, ReplayInterval, RelayFailed, stopping));

    /// <summary>An event leaves the outbox only after the broker has confirmed its notices.</summary>
    private async Task<bool> RelayAsync(CancellationToken stopping)
    {
        var events = await outbox.PendingAsync([.. _setAside.Where(entry => entry.Value.Until > DateTimeOffset.UtcNow).Select(entry => entry.Key)], stopping);
        if (events.Count == 0)
            return false;

        List<Envelope> toInboxes = [], toTopics = [];
        foreach (var stored in events)
        {
            var failures = _setAside.Remove(stored.Sequence, out var aside) ? aside.Failures : 0;
            try
            {
                if (stored.Data is CredentialRevoked revoked)
                    await broker.RemoveUserAsync(revoked.CredentialId, stopping);
                foreach (var (id, notice) in await NoticesAsync(stored, isLastTry: failures + 1 >= MostFailures, stopping))
                {
                    var key = notice.Topic ?? (await channels.DeclareAsync(new(Role.Participant, notice.Participant!))).Inbox;
                    (notice.Topic is null ? toInboxes : toTopics).Add(PlainAmqp.Outgoing(key, MarketJson.NameOf(notice.Body.GetType()), notice.Body, id));
                }
            }
            catch (Exception failure) when (!stopping.IsCancellationRequested)
            {
                EventFailed(stored.Sequence, failure);
                _setAside[stored.Sequence] = (DateTimeOffset.UtcNow + Polling.PauseAfterFailure, failures + 1);
            }
        }

        await Task.WhenAll(SendInOrderAsync(toInboxes, message => channels.Private.SendAsync(message).AsTask()), SendInOrderAsync(toTopics, PublishAsync))
            .WaitAsync(LongestConfirmation, stopping);
        await outbox.RemoveAsync([.. events.Select(stored => stored.Sequence).Except(_setAside.Keys)], stopping);
        return true;
    }

    // A send may have to open the channel, and those that follow it would overtake it while it does. So the first is confirmed alone.
    private static async Task SendInOrderAsync(List<Envelope> messages, Func<Envelope, Task> send)
    {
        await Task.WhenAll(messages.Take(1).Select(send));
        await Task.WhenAll(messages.Skip(1).Select(send));
    }

    // A broker or database that is away will come back, so only a failure to make the notices ends in a dead letter.
    private async Task<(string Id, Notice Notice)[]> NoticesAsync(IEvent stored, bool isLastTry, CancellationToken stopping)
    {
        try
        {
            return await journal.ReadAsync(history => outbox.NoticesAsync(stored, history), stopping);
        }
        catch (Exception failure) when (isLastTry && !stopping.IsCancellationRequested && !Journal.IsPassing(failure))
        {
            await deadLetters.AddAsync(stored.Sequence, stored.EventTypeName, failure, stopping);
            GivenUp(stored.Sequence, failure);
            return [];
        }
    }

    private async Task PublishAsync(Envelope message)
    {
        try
        {
            await channels.Public.SendAsync(message);
        }
        catch (RabbitMQ.Client.Exceptions.PublishException)
        {
            // A subscriber may set its own queue to refuse messages when full. The others have this one, and must not wait.
        }
    }

    private async Task<bool> ReplayAsync(CancellationToken stopping)
    {
        foreach (var (letter, body) in await deadLetters.AwaitingReplayAsync(stopping))
        {
            if (letter.Sender is not { } sender)
                await outbox.AddAsync(long.Parse(letter.Name, CultureInfo.InvariantCulture), stopping);
            else if (await desk.ReplayAsync(sender, new(null, letter.Type, letter.Name, null, null, null, body), stopping) is Reply reply)
                await channels.Replies.SendAsync(PlainAmqp.Outgoing((await channels.DeclareAsync(sender)).Inbox, BusNames.ReplyType, reply, correlationId: letter.Name));
            else
                continue;
            await deadLetters.RemoveAsync([letter.Id], stopping);
        }

        return false;
    }

    [LoggerMessage(LogLevel.Error, "Notices could not be sent, and will be tried again")]
    private partial void RelayFailed(Exception failure);

    [LoggerMessage(LogLevel.Error, "The bus could not act on event {Sequence}, and will try again")]
    private partial void EventFailed(long sequence, Exception failure);

    [LoggerMessage(LogLevel.Error, "The notices of event {Sequence} cannot be made, and it is now a dead letter")]
    private partial void GivenUp(long sequence, Exception failure);
}
