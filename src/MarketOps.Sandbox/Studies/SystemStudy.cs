using MarketOps.Contracts;
using MarketOps.Engine;
using MarketOps.Shared;

namespace MarketOps.Sandbox.Studies;

/// <summary>Puts a system's load and units straight to the engine, at cost, with no market between.</summary>
internal sealed class SystemStudy
{
    /// <summary>$/MWh.</summary>
    public const double OverloadPenalty = 2_000, ImbalancePenalty = 10_000;

    /// <summary>What a lossless study adds to the load in place of losses.</summary>
    private const double LossAllowance = 1.02;

    private const double ReserveMinutes = 10, ReservePenalty = 850;

    private readonly Dictionary<long, int> _busIndex;

    public SystemStudy(PowerSystem system)
    {
        (System, _busIndex) = (system, NetworkGrid.BusIndices(system.Network));
        var loaded = system.Network.Buses.Where(bus => bus.LoadWeight > 0).ToLookup(bus => bus.Zone, bus => new BusWeight(bus.PnodeId, bus.LoadWeight));
        Zones = [.. system.Loads.Select(load => LocationOf([.. loaded[load.Zone]]))];
    }

    public PowerSystem System { get; }

    /// <summary>In the order of the system's loads.</summary>
    public Location[] Zones { get; }

    public Location LocationOf(IReadOnlyList<BusWeight> buses)
    {
        var total = (double)buses.Sum(bus => bus.Weight);
        return new([.. buses.Select(bus => _busIndex[bus.Bus])], [.. buses.Select(bus => (double)bus.Weight / total)]);
    }

    public double ForecastLoadMw(DateTimeOffset hour) => (double)System.Loads.Sum(load => load.Mw.ForecastMw(hour));

    /// <summary>One hour with no commitment: a unit that may be off runs anywhere from zero, at its average cost at full load.</summary>
    public ClearingProblem RelaxedHour(Grid grid, DateTimeOffset hour) => new()
    {
        PeriodHours = [1],
        Grid = grid,
        LoadMw = [BusLoadMw(load => LossAllowance * (double)load.ForecastMw(hour))],
        Units =
        [
            .. from unit in System.Generators
               let price = (double)MeritOrder.FullLoadCost(unit)
               let curve = new CostCurve([new(0, (double)unit.MaxMw, price, price)])
               select new Unit
               {
                   Name = unit.Id,
                   Bus = _busIndex[unit.Bus],
                   Periods = [new(Commitment.On, unit.SelfScheduled ? (double)unit.MinMw : 0, (double)unit.ForecastMaxMw(hour), 0, curve, [])],
                   Initial = new(On: true, Hours: 0, Mw: null),
               },
        ],
        OverloadPenalty = OverloadPenalty,
        ImbalancePenalty = ImbalancePenalty,
    };

    /// <summary>Periods with every rule: unit limits and costs, N-1, synchronized reserve and losses.</summary>
    /// <param name="mwAt">Reads the forecast or the actual MW from a profile.</param>
    public ClearingProblem Periods(Grid grid, DateTimeOffset[] starts, TimeSpan length, Func<Profile, DateTimeOffset, decimal> mwAt) => new()
    {
        PeriodHours = Array.ConvertAll(starts, _ => length.TotalHours),
        Grid = grid,
        LoadMw = Array.ConvertAll(starts, start => BusLoadMw(load => (double)mwAt(load, start))),
        Units = [.. System.Generators.Select(unit => UnitOf(unit, starts, mwAt))],
        ReserveProducts = [new("Synchronized")],
        ReserveRequirements =
            [new("Synchronized", [0], null, Array.ConvertAll(starts, _ => new DemandStep[] { new((double)System.Rules.SynchronizedReserveMw, ReservePenalty) }))],
        MarginalLosses = true,
        OverloadPenalty = OverloadPenalty,
        ImbalancePenalty = ImbalancePenalty,
    };

    public double[] BusLoadMw(Func<Profile, double> zoneMw)
    {
        var loadMw = new double[_busIndex.Count];
        foreach (var (load, zone) in System.Loads.Zip(Zones))
        {
            var mw = zoneMw(load.Mw);
            foreach (var (bus, weight) in zone.Buses.Zip(zone.Weights))
                loadMw[bus] = weight * mw;
        }

        return loadMw;
    }

    private Unit UnitOf(Generator unit, DateTimeOffset[] starts, Func<Profile, DateTimeOffset, decimal> mwAt)
    {
        var (costs, minMw, rampMwPerMinute) = (unit.Costs, (double)unit.MinMw, (double)unit.RampMwPerMinute);
        var curve = new CostCurve([.. costs.Curve.Select((point, step) =>
            new CostSegment(step > 0 ? (double)costs.Curve[step - 1].Mw : 0, (double)point.Mw, (double)point.Price, (double)point.Price))]);
        ReserveOffer[] reserves = unit.Available is null && !unit.SelfScheduled ? [new(0, ReserveMinutes * rampMwPerMinute)] : [];
        var offer = new UnitPeriod(unit.SelfScheduled ? Commitment.On : Commitment.Free, minMw, (double)unit.MaxMw, (double)costs.NoLoadCost, curve, reserves);
        return new()
        {
            Name = unit.Id,
            Bus = _busIndex[unit.Bus],
            Periods = Array.ConvertAll(starts, start => unit.Available is { } available ? offer with { MaxMw = (double)mwAt(available, start) } : offer),
            Initial = unit.Initial is { } initial ? new(initial.Online, (starts[0] - initial.Since).TotalHours, (double)initial.Mw) : new(On: false, Hours: 1_000, Mw: 0),
            StartCosts = unit.Available is not null ? [] :
            [
                new(0, (double)costs.HotStart.Cost),
                new((double)costs.HotToWarmHours, (double)costs.WarmStart.Cost),
                new((double)costs.HotToColdHours, (double)costs.ColdStart.Cost),
            ],
            MinRunHours = (double)costs.MinRunHours,
            MinDownHours = (double)costs.MinDownHours,
            RampUpMwPerHour = 60 * rampMwPerMinute,
            RampDownMwPerHour = 60 * rampMwPerMinute,
            StartupMw = minMw + (30 * rampMwPerMinute),
            ShutdownMw = minMw + (30 * rampMwPerMinute),
        };
    }
}
