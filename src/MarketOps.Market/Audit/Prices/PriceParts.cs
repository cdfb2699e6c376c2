using MarketOps.Engine;
using MarketOps.Engine.Network;
using MarketOps.Market.Forecasts;
using MarketOps.Market.Registry;
using MarketOps.Market.Runs;

namespace MarketOps.Market.Audit;

/// <summary>Takes a node's price apart, from the duals of the run that made it.</summary>
internal static class PriceParts
{
    /// <summary>More than the rounding of a thousand constraints. A larger gap is a fault, and is never shown as rounding.</summary>
    private const decimal MostRounding = 0.001m;

    /// <param name="posted">The first version of the price.</param>
    /// <exception cref="ReplayException">The run does not give that price.</exception>
    public static async Task<WhyPriceRow> AddAsync(WhyPriceRow row, PriceRow posted, PricedPeriod priced)
    {
        var network = await Distribution.NetworkAsync(priced.Posted.Day, priced.Input);
        var node = network.Find(row.PnodeId) ?? throw new ReplayException($"{priced.Case.Cause} has no node {row.PnodeId}.");
        var replayed = priced.Posted.Prices.At(network.IndexOf(row.PnodeId));
        if (replayed != new NodePrice(posted.PnodeId, posted.Energy, posted.Congestion, posted.Loss))
            throw new ReplayException($"{priced.Case.Cause} gives {Text.Of(replayed.Energy + replayed.Congestion + replayed.Loss)}, but {Text.Of(posted.Lmp)} is posted.");

        var (problem, t, period) = (priced.Pricing.Problem, priced.Index, priced.Pricing.Result.Periods[priced.Index]);
        var limits = Array.ConvertAll(problem.Units, unit => new UnitLimits(unit, problem.PeriodHours));
        var grid = PeriodNetwork.Of(problem, limits)[t];
        var factors = Clearing.ShiftFactors(problem, t, period.BindingLimits).ToArray();
        var constraints = Contributions(priced, Array.ConvertAll(factors, byBus => AtNode(node, bus => byBus[grid.PricedAt[bus]])));
        var rounding = posted.Congestion - constraints.Sum(constraint => constraint.Contribution);
        if (Math.Abs(rounding) > MostRounding)
            throw new ReplayException($"The shadow prices of {priced.Case.Cause} leave {Text.Of(rounding)} of the congestion component unexplained.");

        var margin = new Margin(priced, limits, grid, factors, node);
        var energy = Recorded.Price(AtNode(node, bus => period.EnergyPrice[bus]));
        var mainIsland = grid.IslandOf.CountBy(island => island).Where(island => grid.IsLive[island.Key]).MaxBy(island => island.Value).Key;
        return row with
        {
            Source = priced.Posted.Start == row.Start ? PriceSource.Run : PriceSource.StandingCase,
            Energy = energy,
            CapOrFloor = posted.Energy - energy,
            Constraints = constraints,
            Loss = posted.Loss,
            Rounding = rounding,
            Penalties = margin.Penalties,
            Marginal = await MarginalOffers.NameAsync(margin, priced, network),
            DeadBuses = [.. node.Buses.Where(bus => grid.PricedAt[bus] != bus).Select(bus => new DeadBus(IdOf(bus), IdOf(grid.PricedAt[bus])))],
            IslandedBuses = [.. node.Buses.Where(bus => grid.PricedAt[bus] == bus && grid.IslandOf[bus] != mainIsland).Select(IdOf)],
            Run = priced.Case,
        };

        long IdOf(int bus) => network.Nodes[bus].Row.PnodeId;
    }

    private static double AtNode(PricingNode node, Func<int, double> atBus) => node.Buses.Zip(node.Weights, (bus, weight) => weight * atBus(bus)).Sum();

    private static ConstraintContribution[] Contributions(PricedPeriod priced, double[] factors) =>
    [
        .. from bound in priced.Posted.Constraints.Zip(priced.Pricing.Result.Periods[priced.Index].BindingLimits, factors)
           let row = bound.First
           let contribution = Recorded.Price(-bound.Second.ShadowPrice * bound.Third)
           orderby Math.Abs(contribution) descending
           select new ConstraintContribution(row.Facility, row.Contingency, row.FlowMw, row.LimitMw, row.ShadowPrice, Recorded.Factor(bound.Third), contribution),
    ];
}
