using MarketOps.Market.Metering;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.RealTime;

/// <summary>The estimated state, and load and weather a little ahead: the forecast or the offer, corrected by how wrong it is now.</summary>
internal sealed class Nowcast
{
    private readonly DateTimeOffset _at;
    private readonly SystemState _measured;
    private readonly Estimate _estimate;

    private Nowcast(Outlook outlook, DateTimeOffset at, SystemState measured)
    {
        var snapshot = new Snapshot(outlook, at, measured);
        (_at, _measured, _estimate) = (at, measured, new(outlook, snapshot));
        Outlook = WithOpen(outlook, at, [.. snapshot.Closed.Where(breaker => !breaker.Value).Select(breaker => breaker.Key)]);
    }

    /// <summary>The outlook that it was read for, with each branch whose breakers are open taken to stay out.</summary>
    public Outlook Outlook { get; }

    // It reads back twice as far as telemetry is used, to tell a stale reading from a missing one.
    public static async Task<Nowcast> ReadAsync(Outlook outlook, DateTimeOffset at, History history) =>
        new(outlook, at, await SystemState.ReadAsync(at, at.AddMinutes(-2 * outlook.Day.Rules.TelemetryStaleMinutes), outlook.Day.Rules, outlook.Members, history));

    /// <summary>Each bus's load at an instant up to two hours ahead.</summary>
    public double[] BusLoadMw(DateTimeOffset instant)
    {
        if (_estimate.BusShares is not { } shares)
            return Outlook.ZoneLoads(zone => LoadMw(zone, instant));

        var byBus = new double[Outlook.Network.Model.Buses.Count];
        foreach (var (zone, buses) in Outlook.Network.Model.Zones.Zip(shares))
        {
            var zoneMw = (double)LoadMw(zone.Name, instant);
            foreach (var (bus, share) in buses)
                byBus[bus] += share * zoneMw;
        }

        return byBus;
    }

    /// <summary>A resource as it is now; null where nothing is known but its last base point.</summary>
    public ResourceTelemetry? Of(string resource) => _estimate.OutputMw.TryGetValue(resource, out var mw) ? new(resource, mw, Fresh(resource)?.Value.AvailableMw) : null;

    /// <summary>The events that SCED stores about its input.</summary>
    public IEnumerable<PendingEvent> Record() => [StateEstimated.Stream(_at).Append(new StateEstimated(_at, _estimate.Rows))];

    /// <summary>A zone's load. With no telemetry it is the forecast, and with no forecast the estimate.</summary>
    public decimal LoadMw(string zone, DateTimeOffset instant)
    {
        var expected = Outlook.ForecastMw(zone, instant) ?? 0;
        return _estimate.ZoneLoads.GetValueOrDefault(zone) is { } measured && measured.At >= Outlook.Day.Start - OperatingDay.Interval
            ? Math.Max(0, expected + measured.Value - (Outlook.Forecast.Mw(zone, measured.At, Outlook.Day) ?? 0))
            : expected;
    }

    /// <summary>What the weather will allow a resource in an hour; null where telemetry does not say.</summary>
    public decimal? AvailableMw(ResourceOutlook resource, DateTimeOffset hour)
    {
        if (Fresh(resource.Resource.Resource) is not { Value.AvailableMw: { } availableMw, At: var at })
            return null;

        // An hour offered at nothing, such as a solar farm's night, stays so.
        var offeredMw = resource.Limits(hour, OperatingDay.Hour).MaxMw;
        return offeredMw == 0 ? 0 : Math.Max(0, offeredMw + availableMw - resource.Limits(at, OperatingDay.Interval).MaxMw);
    }

    private static Outlook WithOpen(Outlook outlook, DateTimeOffset at, string[] branches)
    {
        if (branches.Length == 0)
            return outlook;

        var open = new SubmitTransmissionTicket { Ticket = "open", Revision = 1, Branches = branches, Kind = OutageKind.Unplanned, Start = at, End = DateTimeOffset.MaxValue };
        return outlook with { BranchOutages = new([.. outlook.BranchOutages.Tickets, open]) };
    }

    private Measured<ResourceTelemetry>? Fresh(string resource) =>
        _measured.Resources.GetValueOrDefault(resource) is { } reading && reading.At >= _at.AddMinutes(-Outlook.Day.Rules.TelemetryStaleMinutes) ? reading : null;
}
