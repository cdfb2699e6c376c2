using static MarketOps.Engine.Checking.Findings;
using static MarketOps.Engine.Checking.OfferedCost;

namespace MarketOps.Engine.Checking;

/// <summary>
/// One unit's output and reserve are within its limits, and are what it would choose at the prices. The ramps' shadow prices cut
/// the day into periods. Within one the limits nest, so a schedule is best when no single rise, drop or swap pays.
/// </summary>
/// <param name="waterCost">By period, the $/MWh that its output takes from a reservoir; null when it has none.</param>
internal sealed class UnitCheck(ClearingProblem problem, ClearingResult result, int index, double[]? waterCost, ReserveCheck reserves, Findings findings)
{
    private readonly Unit unit = problem.Units[index];
    private readonly UnitSchedule schedule = result.Units[index];
    private readonly OfferedLimits limits = new(problem, problem.Units[index]);
    private readonly double[] risePrice = new double[problem.PeriodCount + 1], fallPrice = new double[problem.PeriodCount + 1];
    private readonly List<Use> uses = [];

    public void Run()
    {
        foreach (var (t, up, price) in schedule.BindingRamps)
            (up ? risePrice : fallPrice)[t] += price;
        for (var t = 0; t < problem.PeriodCount; t++)
        {
            if (schedule.On[t])
                CheckOnline(t);
            else
                CheckOffline(t);
        }

        foreach (var (t, up, price) in schedule.BindingRamps)
        {
            var slackMw = up ? schedule.Mw[t - 1] + limits.RiseMw(t) - schedule.Mw[t] - RampedReserveMw(t) : schedule.Mw[t] + limits.FallMw(t) - schedule.Mw[t - 1];
            if (price < 0 || !schedule.On[t] || !schedule.On[t - 1] || slackMw > ToleranceMw)
                Add(FaultKind.Price, t, $"has a price of ${price:0.####} on a ramp that does not bind");
        }
    }

    private void CheckOffline(int t)
    {
        if (Math.Abs(schedule.Mw[t]) > ToleranceMw)
            Add(FaultKind.Limit, t, $"is off, but makes {schedule.Mw[t]:0.###} MW");
        var stopsFromMw = Math.Max(Math.Min(unit.ShutdownMw, unit.ShutdownWithReserveMw), limits.MinMw(0));
        if (t == 0 && unit.Initial.On && unit.Periods[0].Commitment != Commitment.Off && unit.Initial.Mw > stopsFromMw + ToleranceMw)
            Add(FaultKind.Limit, t, $"stops from {unit.Initial.Mw:0.###} MW, above its shut-down limit");
        ListReserveUses(t);
        CheckUses(t, double.PositiveInfinity, Math.Max(limits.MaxMw(t), 0));
    }

    private void CheckOnline(int t)
    {
        var (offer, mw, hours) = (unit.Periods[t], schedule.Mw[t], problem.PeriodHours[t]);
        var (lowMw, highMw, rampedMw) = (limits.MinMw(t), limits.MaxMw(t), limits.MaxMw(t));
        if (!(t > 0 ? schedule.On[t - 1] : unit.Initial.On))
            rampedMw = Math.Max(unit.StartupMw, limits.MinMw(t));
        else if (t == 0 && unit.Initial.Mw is { } initialMw)
            (lowMw, rampedMw) = (Math.Max(lowMw, initialMw - limits.FallMw(0)), initialMw + limits.RiseMw(0));
        else if (t > 0 && (mw + RampedReserveMw(t) > schedule.Mw[t - 1] + limits.RiseMw(t) + ToleranceMw || mw < schedule.Mw[t - 1] - limits.FallMw(t) - ToleranceMw))
            Add(FaultKind.Limit, t, $"goes from {schedule.Mw[t - 1]:0.###} to {mw:0.###} MW, beyond its ramp");

        if (t + 1 < problem.PeriodCount && !schedule.On[t + 1] && unit.Periods[t + 1].Commitment != Commitment.Off)
        {
            highMw = Math.Min(highMw, Math.Max(unit.ShutdownMw, limits.MinMw(t)));
            rampedMw = Math.Min(rampedMw, Math.Max(unit.ShutdownWithReserveMw, limits.MinMw(t)));
        }

        var rampValue = risePrice[t + 1] - fallPrice[t + 1] - risePrice[t] + fallPrice[t];
        var value = result.Periods[t].Lmp(unit.Bus) + rampValue / hours - (waterCost?[t] ?? 0);
        var (above, below) = (PriceAt(offer.Curve, mw + ToleranceMw), PriceAt(offer.Curve, mw - ToleranceMw));
        ListReserveUses(t);
        uses.Add(new Use("energy", mw, lowMw, highMw, SharesRamp: true, value - above, value - below));
        CheckUses(t, rampedMw, limits.MaxMw(t));
        findings.Charge(hours * (offer.NoLoadCost + Area(offer.Curve, mw)), hours * Math.Max(Math.Abs(above), Math.Abs(below)));
    }

    private void ListReserveUses(int t)
    {
        uses.Clear();
        var hours = problem.PeriodHours[t];
        for (var product = 0; product < problem.ReserveProducts.Length; product++)
        {
            var ((name, sharesRamp), offer, mw) = (problem.ReserveProducts[product], limits.Reserve(product, t), schedule.ReserveMw[product][t]);
            var profit = reserves.Price(product, unit.Bus, t) - offer.Price - (sharesRamp ? risePrice[t] / hours : 0);
            uses.Add(new Use(name, mw, 0, schedule.On[t] ? offer.OnlineMw : offer.OfflineMw, sharesRamp, profit, profit));
            findings.Charge(hours * offer.Price * mw, mw == 0 ? 0 : hours * offer.Price);
        }
    }

    /// <param name="rampedMw">The limit on the uses that share the ramp.</param>
    /// <param name="capacityMw">The limit on all of them.</param>
    private void CheckUses(int t, double rampedMw, double capacityMw)
    {
        var toleranceMw = ToleranceMw + ToleranceMw / 4 * uses.Count;
        var (rampLeftMw, leftMw) = (rampedMw, capacityMw);
        foreach (var use in uses)
            (rampLeftMw, leftMw) = (rampLeftMw - (use.SharesRamp ? use.Mw : 0), leftMw - use.Mw);
        if (Math.Min(rampLeftMw, leftMw) < -toleranceMw)
            Add(FaultKind.Limit, t, $"has {-Math.Min(rampLeftMw, leftMw):0.###} MW more output and reserve than it can reach");
        foreach (var use in uses)
        {
            if (use.Mw < use.LowMw - ToleranceMw || use.Mw > use.HighMw + ToleranceMw)
                Add(FaultKind.Limit, t, $"has {use.Mw:0.###} MW of {use.Name}, outside {use.LowMw:0.###} to {use.HighMw:0.###}");
            if (use.CanDrop && Exceeds(0, use.ProfitOfLast))
                Add(FaultKind.Price, t, $"loses ${-use.ProfitOfLast:0.####} on its last MWh of {use.Name}");
            if (use.Mw >= use.HighMw - ToleranceMw)
                continue;

            // One more MW is free where there is room, and otherwise displaces the least profitable MW under the same limit.
            var rampIsFull = use.SharesRamp && rampLeftMw <= toleranceMw;
            var forgone = rampIsFull || leftMw <= toleranceMw ? double.MaxValue : 0;
            foreach (var other in uses)
                forgone = forgone != 0 && other.CanDrop && (other.SharesRamp || !rampIsFull) ? Math.Min(forgone, other.ProfitOfLast) : forgone;
            if (Exceeds(use.ProfitOfNext, forgone))
                Add(FaultKind.Price, t, $"would gain ${use.ProfitOfNext - forgone:0.####} on one more MWh of {use.Name}");
        }
    }

    private double RampedReserveMw(int t)
    {
        var mw = 0.0;
        for (var product = 0; product < schedule.ReserveMw.Length; product++)
            mw += problem.ReserveProducts[product].SharesRamp ? schedule.ReserveMw[product][t] : 0;
        return mw;
    }

    private void Add(FaultKind kind, int t, string what) => findings.Add(kind, t, $"unit {unit.Name} {what}");

    /// <summary>A claim on the unit's capacity, with its profit in $/MWh at the margin.</summary>
    private readonly record struct Use(string Name, double Mw, double LowMw, double HighMw, bool SharesRamp, double ProfitOfNext, double ProfitOfLast)
    {
        public bool CanDrop => Mw > LowMw + ToleranceMw;
    }
}
