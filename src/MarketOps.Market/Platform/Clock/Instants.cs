namespace MarketOps.Market.Platform;

/// <summary>Steps counted from a UTC midnight. For a step within an operating day, whose zone may be offset by half an hour, ask the day.</summary>
internal static class Instants
{
    public static bool IsOn(this DateTimeOffset instant, TimeSpan step) => instant.UtcTicks % step.Ticks == 0;

    /// <summary>The last step at or before it, in UTC.</summary>
    public static DateTimeOffset Floor(this DateTimeOffset instant, TimeSpan step) => new(instant.UtcTicks - (instant.UtcTicks % step.Ticks), TimeSpan.Zero);
}
