using MarketOps.Engine.Formulation;
using MarketOps.Engine.Network;
using MarketOps.Engine.Solver;

namespace MarketOps.Engine.Solving;

/// <summary>About what a dispatch will come to. A good guess makes the solve quick, and a bad one only makes it slow.</summary>
internal abstract class DispatchGuess
{
    /// <summary>An offer within this share of its expected price may well be marginal, and goes to the solver at once.</summary>
    private const double NearShare = 0.01;
    private const double ToleranceMw = 1e-6;

    public void Apply(MarketModel model)
    {
        var (problem, program) = (model.Prepared.Problem, model.Program);
        foreach (var (index, unit) in model.Units.Index())
        {
            for (var t = 0; t < unit.On.Length; t++)
            {
                if (unit.On[t].IsFixed)
                    Apply(program, index, unit, t);
            }
        }

        foreach (var (index, bid) in problem.Bids.Index())
        {
            var (price, scale) = BidPrice(index);
            var mw = BidMw(index) ?? (price > bid.Cost ? bid.MaxMw : 0);
            program.Guess(model.Bids[index].Column, mw, IsSettled(mw, bid.MaxMw, price - bid.Cost, scale));
        }

        foreach (var (t, period) in model.Periods.Index())
        {
            foreach (var limit in Limits(t))
                period.Limits.Add(limit);
            var flowMw = problem.MarginalLosses ? period.FlowMw() : [];
            foreach (var (island, balance) in period.Islands.Index())
                balance.Losses?.Add(period.Network.LossTangent(island, flowMw));
        }
    }

    /// <summary>$/MWh at a unit's bus.</summary>
    protected abstract double UnitPrice(int unit, int t);

    /// <summary>The price at a bid's source less that at its sink, and the size of the prices involved.</summary>
    protected abstract (double Price, double Scale) BidPrice(int bid);

    protected abstract IEnumerable<FlowLimit> Limits(int t);

    /// <summary>Null to go by the price.</summary>
    protected virtual double? UnitMw(int unit, int t) => null;

    protected virtual double? ReserveMw(int unit, int t, int product) => null;

    protected virtual double? BidMw(int bid) => null;

    private static bool IsSettled(double mw, double widthMw, double margin, double scale) =>
        margin > NearShare * scale ? mw >= widthMw - ToleranceMw : margin < -NearShare * scale && mw <= ToleranceMw;

    private void Apply(LinearProgram program, int index, UnitVariables unit, int t)
    {
        var (price, output) = (UnitPrice(index, t), unit.Output[t]);
        var leftMw = UnitMw(index, t) - output.Constant;
        var (headroomMw, settled) = (unit.Limits.MaxMw(t) - output.Constant, true);
        foreach (var (column, _) in output.Terms)
        {
            var (widthMw, margin) = (program.Bounds(new Variable(column, 0)).Upper, price - program.Cost(column) / unit.Limits.Hours(t));
            var mw = Math.Clamp(leftMw ?? (margin > 0 ? widthMw : 0), 0, widthMw);
            var park = IsSettled(mw, widthMw, margin, Math.Abs(price));
            program.Guess(column, mw, park);
            (leftMw, headroomMw, settled) = (leftMw - mw, headroomMw - mw, settled && park);
        }

        foreach (var (offer, held) in unit.Limits.Unit.Periods[t].Reserves.Zip(unit.Reserve[t]))
        {
            foreach (var (column, _) in held.Terms)
            {
                program.Guess(column, ReserveMw(index, t, offer.Product) ?? (offer.Price > 0 ? 0 : headroomMw), settled);
                headroomMw -= program.Value(new Variable(column, 0));
            }
        }
    }
}

/// <summary>A guess from the prices and limits of an earlier run.</summary>
internal sealed class WarmGuess(PreparedProblem prepared, WarmStart start) : DispatchGuess
{
    protected override double UnitPrice(int unit, int t) => start.Lmp[prepared.Problem.Units[unit].Bus];

    protected override (double Price, double Scale) BidPrice(int bid)
    {
        var (source, sink) = (PriceAt(prepared.Problem.Bids[bid].Source), PriceAt(prepared.Problem.Bids[bid].Sink));
        return (source - sink, Math.Max(Math.Abs(source), Math.Abs(sink)));
    }

    protected override IEnumerable<FlowLimit> Limits(int t) =>
        start.Limits.Select(limit => new FlowLimit(limit.Branch, limit.Contingency, limit.FlowMw < 0 ? -1 : 1)).Where(prepared.Networks[t].Enforces);

    private double PriceAt(int? location) =>
        location is { } index && prepared.Problem.Locations[index] is var (buses, weights) ? buses.Select((bus, i) => weights[i] * start.Lmp[bus]).Sum() : 0;
}
