using MarketOps.Engine;
using MarketOps.Market.Regulation;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.Reserves;

/// <summary>Real-time reserves, as ASO, IT SCED and SCED use them. Manual 11 (2015), sections 2.5 and 4.2.</summary>
internal sealed class ReserveMarket
{
    private readonly Outlook _outlook;
    private readonly DateTimeOffset _from;
    private readonly ReserveHour[] _hours;
    private readonly string[] _zoneOfBus;
    private readonly DemandCurves _curves;
    private readonly LastPrices _last;

    private ReserveMarket(Outlook outlook, DateTimeOffset from, ReserveHour[] hours, PeriodPriced? priced)
    {
        (_outlook, _from, _hours, _last) = (outlook, from, hours, new(priced, outlook.Network));
        _zoneOfBus = Hour.Zones.ByBus(outlook.Network);
        _curves = new(Hour.Zones, _zoneOfBus, Hour.Rules);
    }

    private ReserveHour Hour => _hours[0];

    private DateOnly Date => _outlook.Day.Date;

    private ReservesDispatched? LastDispatch { get; init; }

    private Dictionary<string, WaterTerms> WaterOf { get; init; } = [];

    /// <summary>The zones that are under a voltage reduction or a manual load dump.</summary>
    private string[] ZonesInAction { get; init; } = [];

    /// <param name="until">The end of the run's last period, which for IT SCED may be tomorrow.</param>
    public static async Task<ReserveMarket> ReadAsync(Outlook outlook, RunKind run, DateTimeOffset from, DateTimeOffset until, History history)
    {
        var day = outlook.Day;
        List<ReserveHour> hours = [];
        for (var hour = day.HourStart(day.HourOf(from)); hour < until; hour += OperatingDay.Hour)
            hours.Add(await ReserveHour.ReadAsync(hour, isLocked: run != RunKind.Aso && (hour <= from || hour.AddMinutes(-day.Rules.AsoLeadMinutes) < from), history));
        var priced = (await history.ReadAsync(PeriodPriced.Stream(day.Date, MarketKind.RealTime))).Event
            ?? (await history.ReadAsync(PeriodPriced.Stream(day.Date.AddDays(-1), MarketKind.RealTime))).Event;
        var actions = run == RunKind.Sced ? await EmergencyActions.ReadAsync(day.Date, history) : [];
        return new(outlook, from, [.. hours], priced)
        {
            LastDispatch = run == RunKind.Sced ? await ReservesDispatched.LastAsync(day.Date, history) : null,
            WaterOf = run == RunKind.Sced ? await HydroWater.ReadAsync(outlook, hours[0].Start, history) : [],
            ZonesInAction = [.. actions.Select(known => known.Action).Where(action => action.Start <= from && !(action.End <= from)).Select(action => action.ReserveZone)],
        };
    }

    /// <summary>The synchronized reserve that a resource's instruction shows.</summary>
    public static decimal HeldMw(Solved solved, int unit) => ReserveAwards.Of(solved).Mw(solved.Problem.Units[unit].Name, ReserveProducts.Synchronized);

    /// <summary>Adds the products, the requirements and what each unit may hold. The problem's units are the fleet's, with no reserve yet.</summary>
    /// <param name="fleet">By period, then resource.</param>
    /// <param name="regulation">By period.</param>
    public ClearingProblem AddTo(ClearingProblem energy, ResourcePeriod[][] fleet, RegulationMarket[] regulation)
    {
        var problem = new ReserveProblem(energy, _outlook.Network, _zoneOfBus, _last);
        var (start, required) = (_from, new ReserveRequirementRow[fleet.Length][]);
        for (var t = 0; t < fleet.Length; start = start.AddMinutes(Math.Round(60 * energy.PeriodHours[t++])))
        {
            var hour = _hours.Last(hour => hour.Start <= start);
            problem.Offer(t, fleet[t], hour, regulation[t].Assigned);
            required[t] = hour.Required;
        }

        return energy with { Units = problem.Units, ReserveProducts = ReserveProducts.All, ReserveRequirements = _curves.Of(required) };
    }

    /// <summary>
    /// SCED's problem for its pricing run; the same instance where nothing differs. Reserve that the pool locked for the hour may set the price
    /// at its merit order price, and a zone under an action is short of both requirements whatever it holds.
    /// </summary>
    public ClearingProblem ForPricing(ClearingProblem dispatch)
    {
        var pool = Hour.Locked!.Where(row => !row.SelfScheduled).SelectMany(row => new[] { row.Resource, ReserveProducts.ExtraUnit(row.Resource) }, (row, unit) => (unit, row.Resource)).ToDictionary();
        var pricing = pool.Count == 0 ? dispatch : dispatch with { Units = Array.ConvertAll(dispatch.Units, unit => pool.TryGetValue(unit.Name, out var id) ? AtMeritPrice(unit, id) : unit) };
        if (ZonesInAction.Length == 0)
            return pricing;
        var beyondReachMw = 1 + dispatch.Units.Sum(unit => unit.Periods[0].Reserves.Sum(offer => offer.OnlineMw + offer.OfflineMw));
        return pricing with { ReserveRequirements = _curves.Of([Hour.Required], zone => ZonesInAction.Contains(zone) ? beyondReachMw : null) };
    }

    /// <summary>That of the whole market.</summary>
    public decimal SynchronizedPrice(Solved pricing) => _curves.Prices(DefineReserveZone.Rto, pricing.Problem, pricing.Result.Periods[0]).Synchronized;

    /// <summary>ASO's results.</summary>
    public IEnumerable<PendingEvent> Assign(ResourcePeriod[] fleet, Solved hour)
    {
        var cleared = new ClearedReserve(Hour, fleet, hour, ZoneOf);
        var assignments =
            from held in cleared.Resources
            where held.Tier2 is { Source: not Tier2Source.Generator }
            select new ReserveAssignmentRow(_from, held.Participant, held.Resource, held.Tier2!.Mw, held.Tier2.Source, held.Tier2.SelfScheduled);
        return [Assigned([.. assignments], Array.ConvertAll(Hour.Required, row => new ReservePostingRow(_from, row.ReserveZone, cleared.Totals(row))))];
    }

    /// <summary>SCED's results: MW from the dispatch run, and prices from the pricing run.</summary>
    public IEnumerable<PendingEvent> Dispatch(ResourcePeriod[] fleet, Solved dispatch, Solved pricing)
    {
        var (cleared, priced) = (new ClearedReserve(Hour, fleet, dispatch, ZoneOf), pricing.Result.Periods[0]);
        var zones = Array.ConvertAll(Hour.Required, row =>
        {
            var (synchronized, nonSynchronized, isShort) = _curves.Prices(row.ReserveZone, pricing.Problem, priced);
            return new ReservePriceRow(_from, row.ReserveZone, synchronized, nonSynchronized, isShort, cleared.Totals(row));
        });
        var binding = zones.Where(zone => zone.NonSynchronizedPrice > 0).Select(zone => zone.ReserveZone).ToHashSet();
        var condensing = (LastDispatch?.Resources ?? []).Where(held => held.Tier2?.Source == Tier2Source.Condenser).Select(held => held.Resource).ToHashSet();
        var resources = cleared.Resources.Select((held, i) => i >= fleet.Length ? held : held with
        {
            Tier1Obligation = held.Tier1Mw > 0 && binding.Contains(held.Zone) && Hour.OfferOf(held.Resource).Tier1Available,
            Tier2 = held.Tier2 is not { } tier2 ? null : tier2 with
            {
                OpportunityCost = Forgone(i, tier2),
                StartupCost = tier2.Source == Tier2Source.Condenser && !condensing.Contains(held.Resource) ? Hour.OfferOf(held.Resource).Daily!.Condenser!.StartupCost : 0,
            },
        });
        return [Dispatched(zones, resources.Where(held => held.SynchronizedMw() + held.NonSynchronizedMw > 0 || held.Regulating is not null))];

        decimal Forgone(int i, Tier2Assignment tier2)
        {
            var (lmp, water) = (PostedLmp(priced, dispatch.Problem.Units[i].Bus), WaterOf.GetValueOrDefault(fleet[i].Resource.Resource));
            return tier2.Source == Tier2Source.Condenser ? OpportunityCost.OfCondenser(fleet[i], lmp, water) : OpportunityCost.OfRunning(dispatch, i, tier2.Mw, lmp, water);
        }
    }

    /// <summary>ASO has failed: the last hour's assignments go on.</summary>
    public IEnumerable<PendingEvent> Continue() => [Assigned(Array.ConvertAll(Hour.Before, row => row with { HourBeginning = _from }), [])];

    /// <summary>SCED has no approved case: what each resource held in the last interval, where it still can.</summary>
    public HeldReserve[] StillHeld(ResourcePeriod[] fleet, RegulationMarket regulation)
    {
        var units = fleet.ToDictionary(unit => unit.Resource.Resource);
        return
        [
            .. from held in LastDispatch?.Resources ?? []
               let wasRunning = held.Tier1Mw > 0 || held.Tier2?.Source == Tier2Source.Generator || held.Regulating is not null
               where units.TryGetValue(held.Resource, out var unit) ? unit is { IsAvailable: true, ManualMw: null } && unit.State.On == wasRunning : !regulation.Assigned.Contains(held.Resource)
               select held with { Tier2 = held.Tier2 is null || Hour.OfferOf(held.Resource).OfferMw == 0 ? null : held.Tier2 with { StartupCost = 0 } },
        ];
    }

    /// <summary>The last interval's prices and totals again, with the reserve that is <see cref="StillHeld"/>.</summary>
    public IEnumerable<PendingEvent> Repeat(HeldReserve[] held) =>
        LastDispatch is { } last ? [Dispatched(Array.ConvertAll(last.Zones, row => row with { Start = _from }), held)] : [];

    private string ZoneOf(long bus) => _zoneOfBus[_outlook.Network.IndexOf(bus)];

    private double PostedLmp(PeriodResult period, int bus) =>
        period.Lmp(bus) - period.EnergyPrice[bus] + Math.Clamp(period.EnergyPrice[bus], (double)Hour.Rules.EnergyPriceFloor, (double)Hour.Rules.EnergyPriceCap);

    private Unit AtMeritPrice(Unit unit, string resource)
    {
        var offers = Array.ConvertAll(unit.Periods[0].Reserves, offer => offer is { Product: ReserveProducts.Firm, OnlineMw: 0 }
            ? offer with { Price = InflexibleReserve.MeritPrice(Hour.OfferOf(resource), offer.OfflineMw, _last.Lmp(unit.Bus), starts: false) }
            : offer);
        return unit with { Periods = [unit.Periods[0] with { Reserves = offers }] };
    }

    private PendingEvent Assigned(ReserveAssignmentRow[] assignments, ReservePostingRow[] postings) =>
        ReservesAssigned.Stream(Date).Append(new ReservesAssigned(Date, _from, assignments, postings));

    private PendingEvent Dispatched(ReservePriceRow[] zones, IEnumerable<HeldReserve> resources) =>
        ReservesDispatched.Stream(Date).Append(new ReservesDispatched(Date, _from, zones, [.. resources]));
}
