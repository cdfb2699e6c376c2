using MarketOps.Engine;
using MarketOps.Market.Offers;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.DayAhead;

/// <summary>The pumped storage plants that the market schedules. Each one's pumps are a unit of their own, after all the resources.</summary>
internal sealed class Pumps(Outlook outlook, bool isPlanned)
{
    private readonly (int Index, ResourceOutlook Plant, PumpedStorageOffer Offer)[] _plants =
    [
        .. from plant in outlook.Resources.Index()
           let offer = plant.Item.OfferAt(outlook.Day.Start)?.Pumps
           where isPlanned && offer is not null
           select (plant.Index, plant.Item, offer),
    ];

    public ClearingProblem AddTo(ClearingProblem problem)
    {
        var pumps = Array.ConvertAll(_plants, plant => PumpOf(plant.Plant, plant.Offer));
        return problem with
        {
            Units = [.. problem.Units, .. pumps],
            Reservoirs = [.. _plants.Select((plant, i) => ReservoirOf(plant.Offer, plant.Index, problem.Units.Length + i, pumps[i]))],
        };
    }

    /// <summary>The result with each plant's pumping taken from its output.</summary>
    public ClearingResult Netted(ClearingResult result)
    {
        UnitSchedule[] units = [.. result.Units];
        foreach (var (i, (index, _, _)) in _plants.Index())
            units[index] = units[index] with { Mw = [.. units[index].Mw.Zip(units[outlook.Resources.Length + i].Mw, (generated, pumped) => generated + pumped)] };
        return result with { Units = units };
    }

    public IEnumerable<PendingEvent> Schedules(ClearingResult result)
    {
        var (date, units) = (outlook.Day.Date, Netted(result).Units);
        return _plants.Select(plant => StandingOffer.Stream(date, plant.Plant.Resource.Resource)
            .Append(new PumpedStorageScheduled(date, plant.Plant.Resource.Resource, Array.ConvertAll(units[plant.Index].Mw, Recorded.Mw))));
    }

    // An outage can put the final level out of reach, and then the plant fills as far as it can.
    private static Reservoir ReservoirOf(PumpedStorageOffer offer, int generator, int pumpIndex, Unit pump)
    {
        var reachableMwh = (double)offer.InitialMwh - ((double)offer.Efficiency * pump.Periods.Sum(period => period.MinMw));
        var minMwh = Array.ConvertAll(pump.Periods, _ => (double)offer.MinMwh);
        minMwh[^1] = Math.Min((double)offer.FinalMwh, reachableMwh);
        return new(pump.Name, generator, pumpIndex, (double)offer.Efficiency, (double)offer.InitialMwh, minMwh, Array.ConvertAll(minMwh, _ => (double)offer.MaxMwh));
    }

    private Unit PumpOf(ResourceOutlook plant, PumpedStorageOffer offer) => new()
    {
        Name = $"{plant.Resource.Resource}/pumps",
        Bus = outlook.Network.IndexOf(plant.Resource.Bus),
        Initial = new(false, 0, 0),
        Periods =
        [
            .. from hour in outlook.Day.Hours
               let mostMw = Math.Min(offer.PumpMaxMw, plant.CapacityMw(hour, OperatingDay.Hour))
               select plant.Limits(hour, OperatingDay.Hour).Status == CommitStatus.Unavailable || mostMw < offer.PumpMinMw
                   ? Units.Off
                   : new UnitPeriod(Commitment.Free, -(double)mostMw, -(double)offer.PumpMinMw, 0, CostCurve.Free, []),
        ],
    };
}
