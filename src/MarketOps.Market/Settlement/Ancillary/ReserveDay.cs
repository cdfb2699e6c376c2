using MarketOps.Market.Registry;
using MarketOps.Market.Reserves;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.Settlement;

/// <summary>The reserve that one resource held in one period.</summary>
/// <param name="Intervals">Those in which it held any, each with the event of its dispatch.</param>
internal sealed record HeldPeriod(ServicePeriod Period, Stored<HeldReserve>[] Intervals)
{
    public HeldReserve Last => Intervals[^1].Event;

    /// <summary>The period's mean of a rate.</summary>
    public Fact Integrated(Func<HeldReserve, decimal> rate) => new(Period.Integrated(Intervals, interval => rate(interval.Event)), Intervals[^1].Sequence);
}

/// <summary>A day's real-time reserve: each zone's prices, and what each resource held.</summary>
internal sealed class ReserveDay(OperatingDay day, Stored<PriceCorrectionRow>?[] corrections)
{
    private readonly Stored<ReservesDispatched>?[] _dispatched = new Stored<ReservesDispatched>?[day.IntervalCount];

    /// <summary>By resource and interval.</summary>
    public OrderedDictionary<string, Stored<HeldReserve>?[]> Held { get; } = [];

    /// <summary>The sequence of the day's last dispatch.</summary>
    public long LastEvent { get; private set; }

    public static async Task<ReserveDay> ReadAsync(OperatingDay day, History history)
    {
        var corrections = await PricesCorrected.ByIntervalAsync(day, history);
        var reserves = new ReserveDay(day, corrections);
        foreach (var dispatched in await history.ScanStoredAsync<ReservesDispatched>([ReservesDispatched.Stream(day.Date)]))
        {
            var interval = day.IntervalOf(dispatched.Event.Start);
            var current = dispatched.Event with { Zones = Array.ConvertAll(dispatched.Event.Zones, row => row.As(corrections[interval]?.Event)) };
            (reserves._dispatched[interval], reserves.LastEvent) = (dispatched with { Event = current }, dispatched.Sequence);

            // Most units hold only Tier 1 that does not bind, and are paid nothing for it.
            foreach (var held in dispatched.Event.Resources.Where(held => held.ObligationMw() + held.NonSynchronizedMw > 0))
            {
                if (!reserves.Held.TryGetValue(held.Resource, out var intervals))
                    reserves.Held[held.Resource] = intervals = new Stored<HeldReserve>?[day.IntervalCount];
                intervals[interval] = new(dispatched.Sequence, held);
            }
        }

        return reserves;
    }

    /// <summary>The periods in which a resource held reserve that is paid for.</summary>
    public IEnumerable<HeldPeriod> PeriodsOf(string resource) => !Held.TryGetValue(resource, out var held) ? [] :
        ServicePeriod.Of(day).Select(period => new HeldPeriod(period, period.Within(held))).Where(period => period.Intervals.Length > 0);

    public Stored<ReservesDispatched>[] RunsOf(ServicePeriod period) => period.Within(_dispatched);

    /// <summary>The period's mean price in the resource's zone.</summary>
    public Fact Price(HeldPeriod held, Func<ReservePriceRow, decimal> price) => new(
        Mean.Of(RunsOf(held.Period).Select(run => price(PricesIn(run.Event, held.Last.Zone)))),
        held.Period.Within(corrections).LastOrDefault(last => last.Event.ReservePrices is not null)?.Sequence ?? held.Intervals[^1].Sequence);

    public PriceArea AreasBy(Func<ReservePriceRow, decimal> price, ReserveZones zones)
    {
        Dictionary<(int Hour, string Zone), string> known = [];
        return AreaOf;

        string AreaOf(int hour, string zone) => known.TryGetValue((hour, zone), out var area) ? area : known[(hour, zone)] =
            zones.Find(zone) is not { Parent: var parent } ? ReserveZones.Rto
            : Array.Exists(RunsOf(ServicePeriod.OfHour(hour)), run => Separates(run.Event, zone, parent)) ? zone
            : AreaOf(hour, parent);

        bool Separates(ReservesDispatched run, string zone, string parent) =>
            Array.Find(run.Zones, row => row.ReserveZone == zone) is { } own && price(own) != price(PricesIn(run, parent));
    }

    // A sub-zone that had not been defined yet had the whole market's prices.
    private static ReservePriceRow PricesIn(ReservesDispatched run, string zone) => Array.Find(run.Zones, row => row.ReserveZone == zone) ?? run.Zones[0];
}

internal static class ReserveSheets
{
    /// <summary>A generator's sheet names its bus, as its sheets of energy do.</summary>
    public static Sheet SheetOf(this Ledger ledger, Form form, string participant, string resource, DayRecord record) =>
        ledger.Sheet(form, participant, resource, record.Members.Resources.GetValueOrDefault(resource)?.Bus);
}
