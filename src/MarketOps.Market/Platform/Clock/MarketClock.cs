namespace MarketOps.Market.Platform;

internal static class MarketClock
{
    /// <summary>The time in whole microseconds, which is what PostgreSQL keeps.</summary>
    public static DateTimeOffset Read(TimeProvider clock) => clock.GetUtcNow().Floor(TimeSpan.FromMicroseconds(1));
}

/// <summary>A clock that stands still until it is moved, and never moves back.</summary>
internal sealed class SimulatedClock(DateTimeOffset start) : TimeProvider
{
    private long _ticks = start.UtcTicks;

    public override DateTimeOffset GetUtcNow() => new(Volatile.Read(ref _ticks), TimeSpan.Zero);

    public void MoveTo(DateTimeOffset time) => Volatile.Write(ref _ticks, Math.Max(_ticks, time.UtcTicks));
}

/// <summary>The machine's clock, except that it stands still while that is behind a time that the market has already used.</summary>
internal sealed class SteadyClock(TimeProvider machine) : TimeProvider
{
    private long _ticks;

    public override DateTimeOffset GetUtcNow() => NotBefore(machine.GetUtcNow());

    public DateTimeOffset NotBefore(DateTimeOffset time)
    {
        long known;
        while ((known = Volatile.Read(ref _ticks)) < time.UtcTicks && Interlocked.CompareExchange(ref _ticks, time.UtcTicks, known) != known)
        {
        }

        return new(Math.Max(known, time.UtcTicks), TimeSpan.Zero);
    }
}
