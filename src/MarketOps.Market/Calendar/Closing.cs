namespace MarketOps.Market.Calendar;

/// <summary>A saga's attempt to close a window, under the day's exclusive lock.</summary>
internal static class Closing
{
    /// <summary>Closes the window, once, unless its close has moved. Then the saga is due again at the new one.</summary>
    public static async Task<bool> TryCloseAsync(this DeadlineSaga saga, Window window, SagaContext context, CancellationToken cancellation)
    {
        var (stream, dueAt) = (DayProgress.Stream(saga.Day), saga.DueAt);
        saga.DueAt = await context.Journal.TransactAsync(
            async transaction =>
            {
                await transaction.LockAsync(stream.Key);
                var deadlines = await Deadlines.ReadAsync(saga.Day, transaction.History);
                if (deadlines.Progress.Closed.Contains(window))
                    return dueAt;
                if (deadlines.Close(window) > dueAt)
                    return deadlines.Close(window);

                var extension = AfterServiceOutage(deadlines, window, context.ServingSince, transaction.Now);
                transaction.Append([stream.Append(extension ?? (object)new GateClosed(saga.Day, window))], Actor.Market, cause: stream.Key);
                return extension?.Until ?? dueAt;
            },
            cancellation);
        return saga.DueAt == dueAt;
    }

    /// <summary>Makes a saga due again later, if an extension has moved its step.</summary>
    public static async Task<bool> IsPostponedAsync(this DeadlineSaga saga, Func<Deadlines, DateTimeOffset> step, SagaContext context, CancellationToken cancellation)
    {
        var at = step(await context.Journal.ReadAsync(history => Deadlines.ReadAsync(saga.Day, history), cancellation));
        if (at <= saga.DueAt)
            return false;
        saga.DueAt = at;
        return true;
    }

    /// <summary>The extension that is owed if the service was down at the close, as far as the day has room for one.</summary>
    public static GateExtended? AfterServiceOutage(Deadlines deadlines, Window window, DateTimeOffset? servingSince, DateTimeOffset now)
    {
        if (servingSince is not { } back || back < deadlines.Close(window))
            return null;
        var wanted = now.Floor(TimeSpan.FromSeconds(1)).AddMinutes(deadlines.Day.Rules.ServiceOutageExtensionMinutes);
        var until = new[] { wanted, deadlines.LatestClose(window) }.Min();
        return until > now ? new(deadlines.Day.Date, window, until, $"The service was down at the close, until {back.Iso()}.") : null;
    }
}
