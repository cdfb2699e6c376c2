using MarketOps.Engine.Formulation;
using MarketOps.Engine.Solving;

namespace MarketOps.Engine.Decomposition;

/// <summary>
/// Finds prices for the coupling rows at which the blocks' own choices nearly meet them. What the blocks would pay at any prices is a
/// lower bound. The master proposes prices within a box around the best so far (Marsten, Hogan and Blankenship, 1975).
/// </summary>
internal sealed class PriceSearch : IDisposable
{
    /// <summary>The half-width of a box, as a share of the typical price, before its row's reach widens it.</summary>
    private const double Box = 0.02;
    private const int SignSteps = 35;

    private readonly Master master;
    private readonly Incumbent incumbent;
    private readonly double[] prices;

    public PriceSearch(PreparedProblem prepared, Incumbent incumbent)
    {
        (Prepared, this.incumbent, Goods) = (prepared, incumbent, new Goods(prepared.Problem));
        var problem = prepared.Problem;
        Auction = new Auction(prepared, Goods, incumbent.Cancellation);
        prices = new double[Goods.Count];
        var bidMw = problem.Bids.Sum(bid => bid.MaxMw) + problem.Grid.DcLines.Sum(line => Math.Max(line.MaxMw, -line.MinMw));
        Periods = [.. problem.LoadMw.Select((loadMw, t) => new PeriodCoupling(
            prepared, Goods, t, 10 * (1000 + bidMw + loadMw.Sum(Math.Abs) + prepared.Units.Sum(unit => Math.Max(unit.MaxMw(t), -unit.MinMw(t))))))];
        master = new Master(Auction.Blocks, Periods, Goods, incumbent.Cancellation);
    }

    public PreparedProblem Prepared { get; }

    public Goods Goods { get; }

    public Auction Auction { get; }

    public PeriodCoupling[] Periods { get; }

    /// <summary>The cost of the master's last mix.</summary>
    public double MixCost { get; private set; }

    /// <summary>Whether nothing has been fixed, so that every set of prices proves a bound.</summary>
    public bool IsRelaxation { get; set; } = true;

    /// <summary>A typical price of energy, in $/MWh.</summary>
    public double PriceScale { get; private set; }

    /// <summary>The bound that the center gives, under the fixings of the moment.</summary>
    public double CenterValue { get; private set; }

    public bool IsOutOfTime => incumbent.IsOutOfTime;

    /// <summary>Whether time is up, with a schedule in hand.</summary>
    public bool MustStop => incumbent.Model is not null && incumbent.IsOutOfTime;

    private IEnumerable<CouplingRow> Rows => Periods.SelectMany(period => period.Rows);

    /// <summary>Finds the first prices. False if some block has no schedule at all.</summary>
    public bool Begin()
    {
        FirstPrices.Set(Prepared, Periods, incumbent.Cancellation);
        PriceScale = Math.Max(Periods.Average(period => period.Rows.Where(row => row.Kind == RowKind.Balance).Max(row => Math.Abs(row.Center)) / period.Hours), 1e-3);
        CenterValue = double.NegativeInfinity;
        StepBySigns();
        Recenter();
        return CenterValue < double.PositiveInfinity;
    }

    /// <summary>The prices of the goods at some prices of the rows. They last until the next are asked for.</summary>
    public double[] PricesOf(Func<CouplingRow, double> priceOf)
    {
        foreach (var row in Rows)
            row.Price = priceOf(row);
        SetPrices();
        return prices;
    }

    /// <summary>Returns a way back to the fixings and the center of the moment.</summary>
    public Action Remember()
    {
        var fixings = Array.ConvertAll(Auction.Committable, block => block.Fixings);
        var rows = Array.ConvertAll(Periods, period => period.Rows.Where(row => row.Center != 0).ToDictionary(row => row, row => row.Center));
        return () =>
        {
            foreach (var (block, fixing) in Auction.Committable.Zip(fixings))
                block.Fix(fixing);
            foreach (var (period, centers) in Periods.Zip(rows))
                period.Restore(centers);
        };
    }

    /// <summary>Values the center again, after fixings have changed.</summary>
    public void Recenter()
    {
        CenterValue = double.NegativeInfinity;
        Try(row => row.Center);
    }

    /// <summary>Solves the master and prices the blocks in turn, until the two agree within a share of the cost, or the bound reaches a cutoff.</summary>
    /// <param name="exactly">Whether the mix is about to be dispatched, so that it must meet the hard rows without the edges of their boxes.</param>
    public void Converge(double tolerance, int mostRounds, double cutoff, bool exactly = false)
    {
        for (var round = 0; round < mostRounds && CenterValue < cutoff; round++)
        {
            var faults = Mix();
            var (before, allowed) = (CenterValue, tolerance * Math.Abs(CenterValue));
            var edgeCost = Rows.Sum(row => (row.Bought.Mw * MendingPrice(row.Kind, exactly) + row.Sold.Mw * PriceScale) * Periods[row.Period].Hours);
            var faultCost = faults.OverloadMwh * MendingPrice(RowKind.FlowLimit, exactly) + faults.LossMwh * PriceScale;

            // When the master's prices prove no more, those halfway back to the center often do, and give useful plans besides.
            if (MixCost - CenterValue > allowed && !Try(row => row.Dual))
                Try(row => (row.Center + row.Dual) / 2);

            var agrees = MixCost - CenterValue <= allowed;
            if (agrees && edgeCost + faultCost <= 2 * allowed && !(exactly && Rows.Any(row => row.IsAtEdge && row.IsHard)))
                return;
            if (agrees && MixCost - before <= allowed)
                Try(row => row.Dual);

            var growth = agrees ? 3 : CenterValue - before > 0.3 * (MixCost - before) ? 2 : 1;
            foreach (var row in Rows)
                row.Reach = row.IsAtEdge ? Math.Min(row.Reach * growth, 1e9) : Math.Max(row.Reach * 0.8, 1);
            if (incumbent.IsOutOfTime && !exactly)
                return;
        }
    }

    public void Dispose() => Auction.Dispose();

    /// <summary>Solves the master, and adds the rows that its mix calls for. Returns by how much it broke them.</summary>
    private (double OverloadMwh, double LossMwh) Mix()
    {
        foreach (var period in Periods)
        {
            period.DropIdleRows();
            foreach (var row in period.Rows)
                SetBox(row, period);
        }

        MixCost = master.Solve();
        var faults = new (double OverloadMwh, double LossMwh)[Periods.Length];
        Stripes.ForEach(Periods.Length, t => faults[t] = Periods[t].Refine(master.Supply, capLosses: !IsRelaxation), incumbent.Cancellation);
        return (faults.Sum(fault => fault.OverloadMwh), faults.Sum(fault => fault.LossMwh));
    }

    /// <summary>What a MWh by which a mix misses a row may cost. Once every unit is decided, nothing may be left that can mend it cheaply.</summary>
    private double MendingPrice(RowKind kind, bool isLast) =>
        !isLast || kind == RowKind.LossTangent ? PriceScale
        : Math.Min(kind == RowKind.FlowLimit ? Prepared.Problem.OverloadPenalty : double.PositiveInfinity, 50 * PriceScale);

    private void SetBox(CouplingRow row, PeriodCoupling period)
    {
        var (center, halfWidth) = (row.Center, row.Reach * Box * PriceScale * period.Hours);
        var (low, high) = row.Kind switch
        {
            RowKind.Balance => (period.CanWastePower(row.Island) ? Math.Max(center - halfWidth, 0) : center - halfWidth, center + halfWidth),
            RowKind.FlowLimit => (center - FlowHalfWidth(), center + FlowHalfWidth()),
            RowKind.LossTangent => (0, Math.Max(period.Rows[row.Island].Bought.Cost, 0) + halfWidth),
            _ => (center - halfWidth, center + halfWidth),
        };
        (row.Bought.Cost, row.Sold.Cost) = (high, -low);
        row.Sold.MostMw = row.Kind == RowKind.Balance || low > 0 ? double.PositiveInfinity : 0;

        // A line's price is spread thinly over the buses, so it may move further.
        double FlowHalfWidth() => 5 * halfWidth + 10 * row.Reach * Box * center;
    }

    /// <summary>Moves each balance and reserve price toward its row's shortfall, by steps that grow while its sign holds.</summary>
    private void StepBySigns()
    {
        CouplingRow[] stepped = [.. Rows.Where(row => row.Kind is RowKind.Balance or RowKind.Reserve)];
        double[] steps = [.. stepped.Select(row => Periods[row.Period].Hours * PriceScale * (row.Kind == RowKind.Balance ? 0.05 : 0.01))];
        var signs = new int[stepped.Length];
        foreach (var row in Rows)
            row.Dual = row.Center;
        for (var step = 0; step < SignSteps; step++)
        {
            // One tangent carries an island's whole price.
            foreach (var row in Rows.Where(row => row.Kind == RowKind.LossTangent))
                row.Dual = Periods[row.Period].Rows[row.Island].Dual;
            Try(row => row.Dual, keepPlans: false);
            var supply = Auction.RespondedSupply(Goods.Count);
            foreach (var (i, row) in stepped.Index())
            {
                var period = Periods[row.Period];
                var tangent = row.Kind == RowKind.Balance ? period.Rows.Find(other => other.Kind == RowKind.LossTangent && other.Island == row.Island) : null;
                var sign = Math.Sign(row.Target - row.Activity(supply) + (tangent?.Target - tangent?.Activity(supply) ?? 0));
                (steps[i], signs[i]) = (steps[i] * (sign == -signs[i] ? 0.6 : row.Dual != 0 ? 1.15 : 1), sign);
                row.Dual = Math.Max(row.Dual + sign * steps[i], row.Kind == RowKind.Reserve || tangent is not null ? 0 : double.NegativeInfinity);
            }
        }
    }

    /// <summary>Prices the blocks, and makes these prices the center if they prove more. True if they did.</summary>
    private bool Try(Func<CouplingRow, double> priceOf, bool keepPlans = true)
    {
        var value = 0.0;
        foreach (var row in Rows)
        {
            row.Price = row.Kind == RowKind.Balance ? priceOf(row) : Math.Max(priceOf(row), 0);
            value += row.Price * row.Target;
        }

        foreach (var slack in Periods.SelectMany(period => period.Slacks))
            value += slack.MostMw * Math.Min(slack.Cost - slack.Rows.Sum(entry => entry.Coefficient * entry.Row.Price), 0);
        SetPrices();
        value += Auction.Call(prices, keepPlans ? 1e-3 * PriceScale : null);
        if (IsRelaxation)
            incumbent.RaiseBound(value);
        if (value <= CenterValue)
            return false;

        CenterValue = value;
        foreach (var row in Rows)
            row.Center = row.Price;
        return true;
    }

    private void SetPrices()
    {
        Array.Clear(prices);
        foreach (var row in Rows.Where(row => row.Price != 0))
            row.AddPriceTo(prices);
    }
}
