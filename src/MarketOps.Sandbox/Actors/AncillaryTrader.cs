using MarketOps.Contracts;

namespace MarketOps.Sandbox.Actors;

/// <summary>Each owner offers regulation and scheduling reserve every day, and Tier 2 once, since that offer is carried over.</summary>
internal sealed class AncillaryTrader(PowerSystem system, Horizon horizon, Draws draws) : IActor
{
    private const decimal ReserveMinutes = 10, RegulationMarkup = 1.5m, DemandReservePrice = 2;

    private IEnumerable<Generator> Flexible => system.Generators.Where(unit => unit.IsFlexible);

    public IEnumerable<Move> MovesFor(MarketDay day) =>
        [new(day.Previous.At(system.Rules.DayAheadClose.AddMinutes(-90)), desk => desk.SendByOwnerAsync($"ancillary/{day}", Offers(day)))];

    private IEnumerable<(string Owner, ICommand Offer)> Offers(MarketDay day)
    {
        foreach (var unit in system.Regulators)
            yield return (unit.Owner, Regulation(unit, day));
        foreach (var unit in Flexible)
            yield return (unit.Owner, new SubmitSchedulingReserveOffer { OperatingDay = day.Date, Resource = unit.Id, Revision = 1, Price = Price("scheduling", unit.Id, day, 0.05, 1) });

        if (day != horizon.Days[0])
            yield break;

        foreach (var unit in Flexible)
        {
            var mw = Math.Min(ReserveMinutes * unit.RampMwPerMinute, unit.Condenser is null ? unit.MaxMw - unit.MinMw : unit.MaxMw);
            yield return (unit.Owner, Tier2(unit.Id, day, mw, Price("tier-2", unit.Id, day, 1, 7)) with { Condenser = unit.Condenser });
        }

        // A battery keeps its range for regulation.
        foreach (var unit in system.Storage.Where(unit => unit.Pumps is null))
            yield return (unit.Owner, Tier2(unit.Id, day, 0, 0) with { Status = ReserveOfferStatus.Unavailable });
        foreach (var site in system.ReserveLoads)
            yield return (site.Provider, Tier2(site.Id, day, site.Mw, DemandReservePrice));
    }

    private static SubmitReserveOffer Tier2(string resource, MarketDay day, decimal mw, decimal price) =>
        new() { OperatingDay = day.Date, Resource = resource, Revision = 1, OfferMw = Math.Round(mw, 1, MidpointRounding.ToZero), Price = price };

    // Within the margin that needs no cost basis, at any mileage that the signals reach.
    private SubmitRegulationOffer Regulation(Regulator unit, MarketDay day)
    {
        var cost = new RegulationPrice(Price("regulation", unit.Resource, day, 3, 8), unit.Signal == RegulationSignal.RegA ? 0.3m : 0.06m);
        var priced = new SignalOffer { Signal = unit.Signal, CostBased = cost, PriceBased = cost with { Capability = Math.Round(RegulationMarkup * cost.Capability, 2) } };
        return new() { OperatingDay = day.Date, Resource = unit.Resource, Revision = 1, Offer = new() { CapabilityMw = unit.Mw, Signals = [priced] } };
    }

    private decimal Price(string product, string resource, MarketDay day, double least, double most) =>
        Math.Round((decimal)double.Lerp(least, most, draws.Uniform($"{product}-price/{resource}", day.Start)), 2);
}
