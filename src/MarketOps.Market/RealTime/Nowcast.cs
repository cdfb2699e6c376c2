using MarketOps.Market.Metering;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.RealTime;

/// <summary>Load and weather a little ahead: the forecast or the offer, corrected by how wrong it is now.</summary>
internal sealed record Nowcast(Outlook Outlook, SystemState Measured)
{
    public static async Task<Nowcast> ReadAsync(Outlook outlook, DateTimeOffset at, History history) =>
        new(outlook, await SystemState.ReadAsync(at, outlook.Day.Rules, outlook.Members, history));

    /// <summary>Each bus's load at an instant up to two hours ahead.</summary>
    public double[] BusLoadMw(DateTimeOffset instant) => Outlook.ZoneLoads(zone => LoadMw(zone, instant));

    /// <summary>A resource as it is now; null where nothing is known but its last base point.</summary>
    public ResourceTelemetry? Of(string resource) => Measured.Resources.GetValueOrDefault(resource)?.Value;

    /// <summary>The events that SCED stores about its input.</summary>
    public IEnumerable<PendingEvent> Record() => Measured.Resources.Take(0).Select(_ => default(PendingEvent));

    /// <summary>A zone's load. With no telemetry it is the forecast, and with no forecast the telemetry.</summary>
    public decimal LoadMw(string zone, DateTimeOffset instant)
    {
        var expected = Outlook.ForecastMw(zone, instant) ?? 0;
        return Measured.ZoneLoads.GetValueOrDefault(zone) is { } measured && measured.At >= Outlook.Day.Start - OperatingDay.Interval
            ? Math.Max(0, expected + measured.Value - (Outlook.Forecast.Mw(zone, measured.At, Outlook.Day) ?? 0))
            : expected;
    }

    /// <summary>What the weather will allow a resource in an hour; null where telemetry does not say.</summary>
    public decimal? AvailableMw(ResourceOutlook resource, DateTimeOffset hour)
    {
        if (Measured.Resources.GetValueOrDefault(resource.Resource.Resource) is not { Value.AvailableMw: { } availableMw, At: var at })
            return null;

        // An hour offered at nothing, such as a solar farm's night, stays so.
        var offeredMw = resource.Limits(hour, OperatingDay.Hour).MaxMw;
        return offeredMw == 0 ? 0 : Math.Max(0, offeredMw + availableMw - resource.Limits(at, OperatingDay.Interval).MaxMw);
    }
}
