using MarketOps.Engine.Formulation;

namespace MarketOps.Engine.Solving;

/// <summary>
/// Blocks of one price at one place share what they cleared in proportion to their size, as far as ramps and reserve awards allow.
/// That moves no injection and no cost, so flows and prices stand. Only a block at the margin can move either way, so no other is listed.
/// </summary>
internal static class ProRata
{
    private const double ToleranceMw = 1e-7, PriceTolerance = 0.01;
    private const int MostSweeps = 50, Nowhere = -1;

    /// <summary>Rewrites the result's outputs and cleared bids.</summary>
    public static void Share(PreparedProblem prepared, ClearingResult result)
    {
        Block[][] ties =
        [
            .. BidBlocks(prepared.Problem, result).Concat(UnitBlocks(prepared, result))
                .GroupBy(block => block.Tie).Select(tie => tie.ToArray()).Where(tie => tie.Length > 1),
        ];

        // Evening out one period can free a ramp into the next.
        var moved = true;
        for (var sweep = 0; moved && sweep < MostSweeps; sweep++)
        {
            moved = false;
            foreach (var tie in ties)
                moved |= Level(tie);
        }
    }

    private static bool Level(Block[] tie)
    {
        // A unit that its ramp holds outside the block takes no part.
        var blocks = Array.FindAll(tie, block => block.TakenMw >= -ToleranceMw && block.TakenMw <= block.WidthMw + ToleranceMw);
        var totalMw = blocks.Sum(block => block.TakenMw);
        if (blocks.Length < 2 || totalMw <= ToleranceMw || totalMw >= blocks.Sum(block => block.WidthMw) - ToleranceMw)
            return false;

        var rooms = Array.ConvertAll(blocks, block => block.Room());
        var (low, high) = (0.0, 1.0);
        for (var halving = 0; halving < 60; halving++)
        {
            var (share, takenMw) = ((low + high) / 2, 0.0);
            for (var i = 0; i < blocks.Length; i++)
                takenMw += TakenAt(i, share);
            (low, high) = takenMw <= totalMw ? (share, high) : (low, share);
        }

        var moved = false;
        foreach (var (i, block) in blocks.Index())
        {
            moved |= Math.Abs(TakenAt(i, low) - block.TakenMw) > ToleranceMw;
            block.Cleared[block.Index] = block.FromMw + TakenAt(i, low);
        }

        return moved;

        double TakenAt(int i, double share)
        {
            var (block, (downMw, upMw)) = (blocks[i], rooms[i]);
            return Math.Clamp(share * block.WidthMw, block.TakenMw - Math.Max(downMw, 0), block.TakenMw + Math.Max(upMw, 0));
        }
    }

    private static IEnumerable<Block> BidBlocks(ClearingProblem problem, ClearingResult result)
    {
        var prices = new Dictionary<(int Period, int Location), double>();
        for (var i = 0; i < problem.Bids.Length; i++)
        {
            var (t, source, sink, maxMw, cost) = problem.Bids[i];
            if (Math.Abs(Price(t, source) - Price(t, sink) - cost) <= PriceTolerance)
                yield return new Block(new Tie(t, Place(source), Place(sink), cost), result.BidMw, i, 0, maxMw, () => (maxMw, maxMw));
        }

        double Price(int t, int? location)
        {
            if (location is not { } index)
                return 0;
            if (prices.TryGetValue((t, index), out var price))
                return price;
            var (buses, weights) = problem.Locations[index];
            for (var i = 0; i < buses.Length; i++)
                price += weights[i] * result.Periods[t].Lmp(buses[i]);
            return prices[(t, index)] = price;
        }

        // A location of one bus is that bus, so an increment there ties with a unit.
        int Place(int? location) =>
            location is not { } index ? Nowhere : problem.Locations[index].Buses is [var bus] ? bus : problem.Grid.BusCount + index;
    }

    // Moving a reservoir's unit would change its charge, and moving a relaxed one its share.
    private static IEnumerable<Block> UnitBlocks(PreparedProblem prepared, ClearingResult result)
    {
        var stored = prepared.Problem.Reservoirs.SelectMany(reservoir => new[] { reservoir.Generator, reservoir.Pump }).ToHashSet();
        foreach (var (i, limits) in prepared.Units.Index().Where(unit => !stored.Contains(unit.Index) && !unit.Item.Unit.Relaxed))
        {
            var (schedule, bus) = (result.Units[i], limits.Unit.Bus);
            for (var t = 0; t < limits.PeriodCount; t++)
            {
                var (curve, lmp) = (limits.Unit.Periods[t].Curve, result.Periods[t].Lmp(bus));
                if (!schedule.On[t] || !HasCornerAt(curve, lmp))
                    continue;
                foreach (var step in curve.Between(limits.MinMw(t), limits.MaxMw(t)))
                {
                    if (step.FromPrice == step.ToPrice && Math.Abs(step.FromPrice - lmp) <= PriceTolerance)
                        yield return UnitBlock(prepared.Problem.ReserveProducts, limits, schedule, t, step);
                }
            }
        }
    }

    private static Block UnitBlock(ReserveProduct[] products, UnitLimits limits, UnitSchedule schedule, int t, CostSegment step) => new(
        new Tie(t, limits.Unit.Bus, Nowhere, step.FromPrice), schedule.Mw, t, step.FromMw, step.ToMw - step.FromMw, () => Room(products, limits, schedule, t));

    private static bool HasCornerAt(CostCurve curve, double price)
    {
        foreach (var segment in curve.Segments)
        {
            if (Math.Abs(segment.FromPrice - price) <= PriceTolerance || Math.Abs(segment.ToPrice - price) <= PriceTolerance)
                return true;
        }

        return curve.Segments.Length == 0;
    }

    /// <summary>How far a unit's output can move in one period, with the rest of its schedule as it is.</summary>
    private static (double DownMw, double UpMw) Room(ReserveProduct[] products, UnitLimits limits, UnitSchedule unit, int t)
    {
        var (lowMw, highMw) = (limits.MinMw(t), limits.MaxMw(t) - unit.ReserveMw.Sum(mw => mw[t]));
        if (!(t > 0 ? unit.On[t - 1] : limits.Unit.Initial.On))
            Narrow(lowMw, limits.StartupMw(t) - RampedReserveMw(t));
        else if ((t > 0 ? unit.Mw[t - 1] : limits.InitialMw) is { } beforeMw)
            Narrow(beforeMw - limits.FallMw(t), beforeMw + limits.RiseMw(t) - RampedReserveMw(t));

        if (t + 1 < limits.PeriodCount && unit.On[t + 1])
            Narrow(unit.Mw[t + 1] + RampedReserveMw(t + 1) - limits.RiseMw(t + 1), unit.Mw[t + 1] + limits.FallMw(t + 1));
        else
            Narrow(lowMw, Math.Min(limits.ShutdownMw(t), limits.ShutdownWithReserveMw(t) - RampedReserveMw(t)));
        return (unit.Mw[t] - lowMw, highMw - unit.Mw[t]);

        void Narrow(double fromMw, double toMw) => (lowMw, highMw) = (Math.Max(lowMw, fromMw), Math.Min(highMw, toMw));

        double RampedReserveMw(int period) => unit.ReserveMw.Where((_, product) => products[product].SharesRamp).Sum(mw => mw[period]);
    }

    private readonly record struct Tie(int Period, int Source, int Sink, double Price);

    /// <summary>A step of a unit's curve, or a bid, whose MW stand at <c>Cleared[Index]</c>.</summary>
    private sealed record Block(Tie Tie, double[] Cleared, int Index, double FromMw, double WidthMw, Func<(double DownMw, double UpMw)> Room)
    {
        public double TakenMw => Cleared[Index] - FromMw;
    }
}
