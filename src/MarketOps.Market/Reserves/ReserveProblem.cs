using MarketOps.Engine;
using MarketOps.Market.Registry;
using MarketOps.Market.Runs;

namespace MarketOps.Market.Reserves;

/// <summary>The last real-time prices, which stand in for those that a run has yet to find.</summary>
internal sealed class LastPrices(PeriodPriced? priced, Network network)
{
    private readonly NodePrices? _prices = priced?.Prices.PnodeIds.SequenceEqual(network.Nodes.Select(node => node.Row.PnodeId)) == true ? priced.Prices : null;

    public double LossMw => (double)(priced?.Totals.LossMw ?? 0);

    /// <summary>A bus's congestion and loss components.</summary>
    public double Basis(int bus) => _prices is null ? 0 : (double)(_prices.Congestion[bus] + _prices.Loss[bus]);

    public double Lmp(int bus) => Basis(bus) + (double)(_prices?.Energy[bus] ?? 0);
}

/// <summary>Gives an energy problem's units their reserve offers, and adds a unit that never runs for each holder that is not one of them.</summary>
internal sealed class ReserveProblem(ClearingProblem energy, Network network, string[] zoneOfBus, LastPrices last)
{
    private readonly UnitPeriod[][] _periods = Array.ConvertAll(energy.Units, unit => unit.Periods.ToArray());
    private readonly SortedDictionary<string, Unit> _extras = new(StringComparer.Ordinal);

    public Unit[] Units => [.. energy.Units.Select((unit, i) => unit with { Periods = _periods[i] }), .. _extras.Values];

    public void Offer(int t, ResourcePeriod[] fleet, ReserveHour hour, IReadOnlySet<string> regulating)
    {
        var economic = EconomicDispatch.Of(energy, t, Runs, last.LossMw, last.Basis, hour.Rules);
        var offered = EachUnit.Of(energy.Units.Length, i =>
        {
            var generator = new GeneratorReserve(fleet[i], energy.Units[i].Periods[t], hour);
            return generator.Offered(economic.Mw[i], InflexibleReserve.Condenser(generator, economic.Price + last.Basis(energy.Units[i].Bus)));
        });
        foreach (var (i, (period, aboveMaxMw)) in offered.Index())
        {
            _periods[i][t] = period;
            AddExtra(fleet[i].Resource.Resource, energy.Units[i].Bus, t, new(ReserveProducts.Tier1, 0, aboveMaxMw));
        }

        foreach (var (load, offer) in InflexibleReserve.Loads(hour, regulating, bus => zoneOfBus[network.IndexOf(bus)]))
            AddExtra(load.Resource, network.IndexOf(load.Bus), t, offer);

        bool Runs(int i) => energy.Units[i].Periods[t].Commitment is var commitment
            && (commitment == Commitment.On || (commitment == Commitment.Free && (fleet[i].State.On || energy.Units[i].Initial.On)));
    }

    private void AddExtra(string resource, int bus, int t, ReserveOffer offer)
    {
        if (offer.OfflineMw <= 0)
            return;
        var off = new UnitPeriod(Commitment.Off, 0, 0, 0, CostCurve.Free, []);
        if (!_extras.TryGetValue(resource, out var unit))
            _extras[resource] = unit = new() { Name = ReserveProducts.ExtraUnit(resource), Bus = bus, Initial = default, Periods = Array.ConvertAll(energy.PeriodHours, _ => off) };
        unit.Periods[t] = off with { MaxMw = offer.OfflineMw, Reserves = [offer] };
    }
}
