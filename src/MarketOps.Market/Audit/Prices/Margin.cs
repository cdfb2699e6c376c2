using MarketOps.Engine;
using MarketOps.Engine.Network;
using MarketOps.Market.Registry;
using MarketOps.Market.Runs;
using static MarketOps.Market.Audit.MarginalUnit;

namespace MarketOps.Market.Audit;

/// <summary>The units, bids and penalties that set the prices of a node's islands in one period.</summary>
internal sealed class Margin
{
    private readonly PricedPeriod _priced;
    private readonly PeriodNetwork _grid;
    private readonly HashSet<int> _islands;

    /// <param name="factors">By binding limit and then bus.</param>
    public Margin(PricedPeriod priced, UnitLimits[] limits, PeriodNetwork grid, double[][] factors, PricingNode node)
    {
        (_priced, _grid) = (priced, grid);
        _islands = IslandsOf(node);
        BindingLimit[] binding = [.. Period.BindingLimits.Where((_, i) => factors[i].Where((factor, bus) => Math.Abs(factor) > 1e-9 && Reaches(bus)).Any())];
        PricePenalty[] penalties = [.. Imbalances(), .. Overloads(binding)];
        Bids = [.. Enumerable.Range(0, Problem.Bids.Length).Where(i => IsMarginal(Problem.Bids[i]))];

        // Prices take one setter for each island and one for each limit. Where offers alone supply those, a unit that is held by its ramp or its reserve only follows.
        MarginalUnit[] units = [.. limits.Select((unit, i) => Reaches(unit.Unit.Bus) ? Of(priced.Pricing, i, unit, priced.Index) : null).OfType<MarginalUnit>()];
        var byOffer = Array.FindAll(units, unit => unit.Opportunity is null);
        var setters = byOffer.DistinctBy(unit => Problem.Units[unit.Index].Bus).Count() + Bids.DistinctBy(i => (Problem.Bids[i].Source, Problem.Bids[i].Sink)).Count() + penalties.Length;
        Units = setters >= _islands.Count + binding.Length - FreeDcLines().Count(line => Reaches(line.From)) ? byOffer : units;
        Penalties = [.. penalties, .. Array.Exists(Units, unit => unit.Opportunity == OpportunityKind.Reserve) ? ReserveShortages() : []];
    }

    public MarginalUnit[] Units { get; }

    /// <summary>Their places in the problem.</summary>
    public int[] Bids { get; }

    public PricePenalty[] Penalties { get; }

    private ClearingProblem Problem => _priced.Pricing.Problem;

    private PeriodResult Period => _priced.Pricing.Result.Periods[_priced.Index];

    private int IslandOf(int bus) => _grid.IslandOf[_grid.PricedAt[bus]];

    private bool Reaches(int bus) => _islands.Contains(IslandOf(bus));

    private IEnumerable<DcLine> FreeDcLines() => Problem.Grid.DcLines.Where((line, i) => Period.DcLineMw[i] > line.MinMw + RoomMw && Period.DcLineMw[i] < line.MaxMw - RoomMw);

    /// <summary>A DC line with room carries a price from one island to another.</summary>
    private HashSet<int> IslandsOf(PricingNode node)
    {
        var islands = node.Buses.Select(IslandOf).ToHashSet();
        int[][] links = [.. FreeDcLines().Select(line => new[] { IslandOf(line.From), IslandOf(line.To) })];
        while (Array.Find(links, ends => islands.Overlaps(ends) && !islands.IsSupersetOf(ends)) is { } link)
            islands.UnionWith(link);
        return islands;
    }

    private bool IsMarginal(Bid bid)
    {
        return bid.Period == _priced.Index && bid.MaxMw > RoomMw && IsSame(LmpAt(bid.Source) - LmpAt(bid.Sink), bid.Cost) && (Touches(bid.Source) || Touches(bid.Sink));

        double LmpAt(int? place) => place is { } i ? Problem.Locations[i].Buses.Zip(Problem.Locations[i].Weights, (bus, weight) => weight * Period.Lmp(bus)).Sum() : 0;

        bool Touches(int? place) => place is { } i && Array.Exists(Problem.Locations[i].Buses, Reaches);
    }

    private IEnumerable<PricePenalty> Imbalances()
    {
        var (penalty, prices) = (Problem.ImbalancePenalty, Period.EnergyPrice.Where((_, bus) => Reaches(bus)).Distinct().ToArray());
        if (Array.Exists(prices, price => IsSame(price, penalty)))
            yield return new(PenaltyKind.UnservedLoad, null, Recorded.Mw(Period.UnservedMw), Recorded.Price(penalty));
        if (Array.Exists(prices, price => IsSame(price, -penalty)))
            yield return new(PenaltyKind.Surplus, null, Recorded.Mw(Period.SurplusMw), Recorded.Price(-penalty));
    }

    // A facility pays for its worst overload only, however many contingencies share it.
    private IEnumerable<PricePenalty> Overloads(BindingLimit[] binding) =>
        from limit in binding
        group Math.Abs(limit.FlowMw) - limit.LimitMw by limit.NameIn(Problem.Grid) into overloads
        where overloads.Max() > RoomMw
        select new PricePenalty(PenaltyKind.Overload, overloads.Key, Recorded.Mw(overloads.Max()), Recorded.Price(Problem.OverloadPenalty));

    // The MW are the dispatch run's: an emergency action makes the pricing run short whatever is held.
    private IEnumerable<PricePenalty> ReserveShortages() =>
        from requirement in Problem.ReserveRequirements.Index()
        where Period.ReserveShortMw[requirement.Index] > RoomMw
            && Array.Exists(Units, unit => unit.Opportunity == OpportunityKind.Reserve && requirement.Item.Buses?.Contains(Problem.Units[unit.Index].Bus) != false)
        let dispatched = Array.FindIndex(_priced.Dispatch.Problem.ReserveRequirements, other => other.Name == requirement.Item.Name)
        let shortMw = dispatched < 0 ? 0 : _priced.Dispatch.Result.Periods[_priced.Index].ReserveShortMw[dispatched]
        select new PricePenalty(PenaltyKind.ReserveShortage, requirement.Item.Name, Recorded.Mw(shortMw), Recorded.Price(Period.ReservePrice[requirement.Index]));
}
