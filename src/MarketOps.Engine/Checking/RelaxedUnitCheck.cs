using static MarketOps.Engine.Checking.Findings;
using static MarketOps.Engine.Checking.OfferedCost;

namespace MarketOps.Engine.Checking;

/// <summary>
/// A relaxed unit keeps its limits, scaled by the share that is on, and earns as much at the prices as any schedule could. Every such
/// schedule is a blend of whole ones, so the best is found by choosing on or off, period by period.
/// </summary>
internal sealed class RelaxedUnitCheck(ClearingProblem problem, ClearingResult result, int index, ReserveCheck reserves, Findings findings)
{
    private const double Never = double.NegativeInfinity;

    private readonly Unit unit = problem.Units[index];
    private readonly UnitSchedule schedule = result.Units[index];
    private readonly OfferedLimits limits = new(problem, problem.Units[index]);

    public void Run()
    {
        var (startCost, shareBefore) = (unit.StartCosts is [var only] ? only.Cost : 0, unit.Initial.On ? 1.0 : 0);
        var (bestOn, bestOff) = unit.Initial.On ? (0.0, Never) : (Never, 0.0);
        var (earned, doubt) = (0.0, 0.01);
        foreach (var (t, share) in schedule.OnShare!.Index())
        {
            var (offer, hours, mw, lmp) = (unit.Periods[t], problem.PeriodHours[t], schedule.Mw[t], result.Periods[t].Lmp(unit.Bus));
            CheckLimits(t, share);
            var fullMw = share > 0 ? Math.Clamp(mw / share, limits.MinMw(t), limits.MaxMw(t)) : 0;
            var cost = hours * share * (offer.NoLoadCost + Area(offer.Curve, fullMw)) + startCost * Math.Max(share - shareBefore, 0);
            var (revenue, pricesAtStake) = (lmp * mw, Math.Abs(PriceAt(offer.Curve, fullMw)));
            foreach (var reserve in offer.Reserves)
            {
                cost += hours * reserve.Price * schedule.ReserveMw[reserve.Product][t];
                revenue += reserves.Price(reserve.Product, unit.Bus, t) * schedule.ReserveMw[reserve.Product][t];
                pricesAtStake += Math.Abs(reserve.Price);
                doubt += hours * ToleranceMw * reserves.Price(reserve.Product, unit.Bus, t);
            }

            findings.Charge(cost, hours * pricesAtStake);
            (earned, shareBefore) = (earned + hours * revenue - cost, share);
            doubt += hours * (0.01 * Math.Max(Math.Abs(limits.MinMw(t)), Math.Abs(limits.MaxMw(t))) + ToleranceMw * (Math.Abs(lmp) + pricesAtStake));

            ReserveOffer[] bestFirst = [.. offer.Reserves.OrderByDescending(reserve => Profit(reserve, t))];
            (bestOn, bestOff) = (
                offer.Commitment == Commitment.Off ? Never : Math.Max(bestOn, bestOff - startCost) + hours * BestOnline(t, lmp, bestFirst),
                offer.Commitment == Commitment.On ? Never : Math.Max(bestOn, bestOff) + hours * BestOffline(t, bestFirst));
        }

        if (Math.Max(bestOn, bestOff) - earned is var forgone && forgone > doubt)
            findings.Faults.Add(new Fault(FaultKind.Price, $"Unit {unit.Name} would gain ${forgone:0.00} on another schedule."));
    }

    private void CheckLimits(int t, double share)
    {
        var (offer, mw, (lowMw, rampedMw)) = (unit.Periods[t], schedule.Mw[t], Reach(t));
        if (share < (offer.Commitment == Commitment.On ? 1 : 0) || share > (offer.Commitment == Commitment.Off ? 0 : 1) || schedule.On[t] != share > 0)
            findings.Add(FaultKind.Commitment, t, $"unit {unit.Name} is on by a share of {share:0.####}, against its status");

        // The share that is off holds all the reserve that it can. The rest must fit above the output.
        var (excessMw, standbyMw) = (share * lowMw - mw, (1 - share) * Math.Max(limits.MaxMw(t), 0));
        var (heldMw, onlineMw, rampedHeldMw, rampedOnlineMw) = (0.0, 0.0, 0.0, 0.0);
        foreach (var (product, kind) in problem.ReserveProducts.Index())
        {
            var (reserve, held) = (limits.Reserve(product, t), schedule.ReserveMw[product][t]);
            var online = Math.Max(held - (1 - share) * Math.Min(reserve.OfflineMw, Math.Max(limits.MaxMw(t), 0)), 0);
            excessMw = Math.Max(excessMw, Math.Max(-held, online - share * Math.Min(reserve.OnlineMw, limits.MaxMw(t) - lowMw)));
            (heldMw, onlineMw) = (heldMw + held, onlineMw + online);
            if (kind.SharesRamp)
                (rampedHeldMw, rampedOnlineMw) = (rampedHeldMw + held, rampedOnlineMw + online);
        }

        excessMw = Math.Max(excessMw, mw + Math.Max(onlineMw, heldMw - standbyMw) - share * limits.MaxMw(t));
        excessMw = Math.Max(excessMw, mw + Math.Max(rampedOnlineMw, rampedHeldMw - standbyMw) - share * rampedMw);
        if (excessMw > SumToleranceMw(problem.ReserveProducts.Length))
            findings.Add(FaultKind.Limit, t, $"unit {unit.Name} is {excessMw:0.###} MW outside the limits of its share of {share:0.####}");
    }

    /// <summary>The least output while wholly on, and the most with the reserve that shares the ramp.</summary>
    private (double LowMw, double RampedMw) Reach(int t) => t == 0 && unit.Initial is { On: true, Mw: { } initialMw }
        ? (Math.Max(limits.MinMw(0), initialMw - limits.FallMw(0)), Math.Min(limits.MaxMw(0), initialMw + limits.RiseMw(0)))
        : (limits.MinMw(t), limits.MaxMw(t));

    // Profit is concave in output, so each step can drop a third of the range.
    private double BestOnline(int t, double lmp, ReserveOffer[] bestFirst)
    {
        var (lowMw, rampedMw) = Reach(t);
        var (highMw, profits) = (rampedMw, Array.ConvertAll(bestFirst, reserve => Profit(reserve, t)));
        for (var step = 0; step < 60 && highMw - lowMw > 1e-5; step++)
        {
            var (leftMw, rightMw) = (double.Lerp(lowMw, highMw, 1.0 / 3), double.Lerp(lowMw, highMw, 2.0 / 3));
            (lowMw, highMw) = ProfitAt(leftMw) < ProfitAt(rightMw) ? (leftMw, highMw) : (lowMw, rightMw);
        }

        return Math.Max(ProfitAt(lowMw), ProfitAt(highMw));

        double ProfitAt(double mw)
        {
            var (profit, leftMw, rampLeftMw) = (lmp * mw - unit.Periods[t].NoLoadCost - Area(unit.Periods[t].Curve, mw), limits.MaxMw(t) - mw, rampedMw - mw);
            for (var i = 0; i < bestFirst.Length && profits[i] > 0; i++)
            {
                var sharesRamp = problem.ReserveProducts[bestFirst[i].Product].SharesRamp;
                var heldMw = Math.Min(bestFirst[i].OnlineMw, sharesRamp ? Math.Min(leftMw, rampLeftMw) : leftMw);
                (profit, leftMw, rampLeftMw) = (profit + profits[i] * heldMw, leftMw - heldMw, rampLeftMw - (sharesRamp ? heldMw : 0));
            }

            return profit;
        }
    }

    private double BestOffline(int t, ReserveOffer[] bestFirst)
    {
        var (profit, leftMw) = (0.0, Math.Max(limits.MaxMw(t), 0));
        foreach (var reserve in bestFirst)
        {
            var heldMw = Math.Min(reserve.OfflineMw, leftMw);
            (profit, leftMw) = (profit + Math.Max(Profit(reserve, t), 0) * heldMw, leftMw - heldMw);
        }

        return profit;
    }

    private double Profit(ReserveOffer reserve, int t) => reserves.Price(reserve.Product, unit.Bus, t) - reserve.Price;
}
