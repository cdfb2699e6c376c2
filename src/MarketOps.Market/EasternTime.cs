using NodaTime;

namespace MarketOps.Market;

/// <summary>Eastern Prevailing Time, in which PJM posts. NodaTime carries the zone, so the machine need not.</summary>
internal static class EasternTime
{
    private static readonly DateTimeZone Zone = DateTimeZoneProviders.Tzdb["America/New_York"];

    public static DateTimeOffset Of(DateTimeOffset instant) => Instant.FromDateTimeOffset(instant).InZone(Zone).ToDateTimeOffset();

    /// <summary>EST or EDT, which tells apart the two hours that begin at 01:00 when the clocks go back.</summary>
    public static string NameAt(DateTimeOffset instant) => Zone.GetZoneInterval(Instant.FromDateTimeOffset(instant)).Name;
}
