using System.Globalization;
using Marten;
using Microsoft.Extensions.Logging;
using Npgsql;
using Wolverine.Runtime;

namespace MarketOps.Market.Platform;

/// <summary>Turns the passing of time, real or simulated, into ticks for the sagas whose deadlines have come.</summary>
internal sealed partial class ClockDriver(
    Catalog catalog, SagaContext context, IDocumentStore store, IWolverineRuntime wolverine, TimeProvider clock, ILogger<ClockDriver> log)
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan PauseAfterFailure = TimeSpan.FromSeconds(5);

    private readonly string _deadlinesSql = string.Join(" union all ", catalog.Sagas.Select((saga, index) =>
        $"select {index}, id, data ->> 'day', (data ->> 'dueAt')::timestamptz from {store.Options.Schema.For(saga.Type)}"));

    /// <summary>Takes every step that is due before a time, one by one and each at its own deadline, then moves the clock there.</summary>
    public async Task AdvanceAsync(SimulatedClock simulated, DateTimeOffset time, CancellationToken cancellation)
    {
        while (await DeadlinesAsync(cancellation) is [var next, ..] && next.DueAt < time)
        {
            simulated.MoveTo(next.DueAt);
            await TickAsync(next, cancellation);
        }

        simulated.MoveTo(time);
    }

    /// <summary>Follows a running clock until stopped. A step that fails is logged and tried again.</summary>
    public Task FollowAsync(CancellationToken stopping) => Task.WhenAll(Enum.GetValues<Lane>().Select(lane => FollowAsync(lane, stopping)));

    private async Task FollowAsync(Lane lane, CancellationToken stopping)
    {
        var wasDown = true;
        while (!stopping.IsCancellationRequested)
        {
            var (pause, reached) = (PollInterval, false);
            try
            {
                var deadlines = await DeadlinesAsync(stopping);
                if (wasDown)
                    context.ServingSince = MarketClock.Read(clock);
                (reached, wasDown) = (true, false);
                var next = deadlines.Find(deadline => deadline.Kind.Lane == lane);
                if (next?.DueAt <= clock.GetUtcNow() && !deadlines.TakeWhile(deadline => deadline != next).Any(next.WaitsFor))
                {
                    await TickAsync(next, stopping);
                    continue;
                }
            }
            catch (Exception failure)
            {
                if (!stopping.IsCancellationRequested)
                    StepFailed(lane, failure);
                (pause, wasDown) = (PauseAfterFailure, !reached);
            }

            await Task.Delay(pause, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private Task TickAsync(Deadline deadline, CancellationToken cancellation) =>
        new MessageBus(wolverine).InvokeAsync(deadline.Kind.Tick(deadline.SagaId, MarketClock.Read(clock)), cancellation);

    private async Task<List<Deadline>> DeadlinesAsync(CancellationToken cancellation)
    {
        await using var session = store.QuerySession();
        await using var command = new NpgsqlCommand(_deadlinesSql);
        await using var rows = await session.ExecuteReaderAsync(command, cancellation);
        List<Deadline> deadlines = [];
        while (await rows.ReadAsync(cancellation))
        {
            var day = DateOnly.Parse(rows.GetString(2), CultureInfo.InvariantCulture);
            deadlines.Add(new(catalog.Sagas[rows.GetInt32(0)], rows.GetString(1), day, rows.GetFieldValue<DateTimeOffset>(3)));
        }

        return [.. deadlines.OrderBy(next => next.DueAt).ThenBy(next => next.Kind.Lane).ThenBy(next => next.SagaId, StringComparer.Ordinal)];
    }

    [LoggerMessage(LogLevel.Error, "A step of the {Lane} lane failed, and will be tried again")]
    private partial void StepFailed(Lane lane, Exception failure);
}
