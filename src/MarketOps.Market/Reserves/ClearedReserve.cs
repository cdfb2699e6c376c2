using MarketOps.Market.Runs;

namespace MarketOps.Market.Reserves;

/// <summary>A solve's first period as what each resource and zone holds.</summary>
internal sealed class ClearedReserve
{
    private readonly ReserveHour _hour;
    private readonly Solved _solved;
    private readonly ReserveAwards _awards;

    /// <param name="zoneOfBus">By pricing node id.</param>
    public ClearedReserve(ReserveHour hour, ResourcePeriod[] fleet, Solved solved, Func<long, string> zoneOfBus)
    {
        (_hour, _solved, _awards) = (hour, solved, ReserveAwards.Of(solved));
        Resources =
        [
            .. fleet.Select((unit, i) => Generator(unit, i, zoneOfBus(unit.Resource.Bus))),
            .. hour.Fleet.Loads.Select(load => new HeldReserve(load.Participant, load.Resource, zoneOfBus(load.Bus), 0, false, Load(load.Resource), 0)),
        ];
    }

    /// <summary>The fleet in its order, then load response. They have no obligations or opportunity costs yet, as those need prices.</summary>
    public HeldReserve[] Resources { get; }

    public ReserveTotals Totals(ReserveRequirementRow required)
    {
        var inside = _hour.Zones.Names.Where(zone => _hour.Zones.IsWithin(zone, required.ReserveZone)).ToHashSet();
        var held = Array.FindAll(Resources, row => inside.Contains(row.Zone));
        var tier2 = held.Select(row => row.Tier2).OfType<Tier2Assignment>().ToArray();
        var (tier1Mw, tier2Mw, offlineMw) = (held.Sum(row => row.Tier1Mw), tier2.Sum(row => row.Mw), held.Sum(row => row.NonSynchronizedMw));
        var (synchronizedMw, primaryMw) = (required.SynchronizedMw + required.ExtendedMw, required.PrimaryMw + required.ExtendedMw);
        int[] units = [.. held.SelectMany(row => _awards.UnitsOf(row.Resource))];
        return new(
            synchronizedMw,
            primaryMw,
            tier1Mw,
            tier2Mw,
            tier2.Where(row => row.SelfScheduled).Sum(row => row.Mw),
            tier2.Where(row => !row.SelfScheduled && row.Source != Tier2Source.Generator).Sum(row => row.Mw),
            offlineMw,
            AvailableMw(units, ReserveProducts.Synchronized),
            AvailableMw(units, [ReserveProducts.NonSynchronized]),
            ShortMw(primary: false, synchronizedMw - tier1Mw - tier2Mw),
            ShortMw(primary: true, primaryMw - tier1Mw - tier2Mw - offlineMw));

        // The engine's figure has no rounding in it, and the other allows for condensers that were committed whole.
        decimal ShortMw(bool primary, decimal leftMw) =>
            Math.Clamp(leftMw, 0, Math.Max(0, Recorded.Mw(DemandCurves.ShortMw(required.ReserveZone, primary, _solved.Problem, _solved.Result.Periods[0]))));
    }

    private decimal AvailableMw(int[] units, int[] products) => Recorded.Mw(units.Sum(i =>
    {
        var (period, isOn) = (_solved.Problem.Units[i].Periods[0], _solved.Result.Units[i].On[0]);
        return Math.Min(products.Sum(product => ReserveAwards.OfferedMw(period, isOn, product)), Math.Max(0, period.MaxMw - _solved.Result.Units[i].Mw[0]));
    }));

    private HeldReserve Generator(ResourcePeriod unit, int i, string zone)
    {
        var (id, period, isOn) = (unit.Resource.Resource, _solved.Problem.Units[i].Periods[0], _solved.Result.Units[i].On[0]);
        var (offer, mw) = (_hour.OfferOf(id), _awards.Mw(id, ReserveProducts.Flexible, ReserveProducts.Firm));

        // A condenser spins or does not, so any need for it commits it whole.
        if (_awards.Mw(id, ReserveProducts.Inflexible) > 0)
            mw = Recorded.Mw(ReserveAwards.OfferedMw(period, isOn, ReserveProducts.Inflexible));
        var tier2 =
            mw == 0 ? null
            : isOn ? new(mw, Tier2Source.Generator, offer.IsSelfScheduled, offer.Price)
            : Inflexible(id, mw, Tier2Source.Condenser) with { EnergyUseMw = offer.Daily!.Condenser!.EnergyUseMw, HourlyCost = offer.Daily.Condenser.HourlyCost };
        var offlineMw = Math.Min(_awards.Mw(id, ReserveProducts.NonSynchronized), Math.Max(0, Recorded.Mw(period.MaxMw) - mw));
        return new(unit.Resource.Owner, id, zone, _awards.Mw(id, ReserveProducts.Tier1), false, tier2, offlineMw)
        {
            Regulating = isOn && unit.RegulationMw > 0 ? new(unit.RegulationMw, Math.Min(unit.Limits.MaxMw, Recorded.Mw(period.MaxMw) + unit.RegulationMw)) : null,
        };
    }

    private Tier2Assignment? Load(string id) => _awards.Mw(id, ReserveProducts.Synchronized) is > 0 and var mw
        ? Inflexible(id, mw, _hour.Fleet.Terms.Of(id).BatchLoad ? Tier2Source.BatchLoad : Tier2Source.DemandResource)
        : null;

    private Tier2Assignment Inflexible(string id, decimal mw, Tier2Source source) => _hour.OfferOf(id) is var offer && _hour.Locked?.FirstOrDefault(row => row.Resource == id) is { } locked
        ? new(mw, locked.Source, locked.SelfScheduled, offer.Price)
        : new(mw, source, offer.IsSelfScheduled, offer.Price);
}
