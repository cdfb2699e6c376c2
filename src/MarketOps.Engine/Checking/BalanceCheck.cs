using static MarketOps.Engine.Checking.Findings;

namespace MarketOps.Engine.Checking;

/// <summary>Each island's injections cover its losses in one period, and the energy and loss components are what that implies.</summary>
internal sealed class BalanceCheck(ClearingProblem problem, PeriodResult period, int t, PeriodIslands islands, double toleranceMw, Findings findings)
{
    // Prices come from tangents near the flows, not at them, and a slope converges as the square root of a value.
    private const double LossFactorTolerance = 0.003, ShareOfLosses = 1e-5;

    public void Run(double[] netMw, double[] flowMw)
    {
        var (spareMw, lossMw, lossPerMw) = (islands.Sums(netMw), 0.0, new double[flowMw.Length]);
        for (var i = 0; problem.MarginalLosses && i < flowMw.Length; i++)
        {
            var branch = problem.Grid.Branches[i];
            lossPerMw[i] = 2 * Math.Max(branch.Resistance, 0) / problem.Grid.BaseMva * flowMw[i];
            lossMw += lossPerMw[i] * flowMw[i] / 2;
            spareMw[islands.Of(branch.From)] -= lossPerMw[i] * flowMw[i] / 2;
        }

        var allowedMw = toleranceMw + ShareOfLosses * lossMw;
        CheckImbalance(spareMw, allowedMw);
        if (Math.Abs(lossMw - period.LossMw) > allowedMw)
            findings.Add(FaultKind.Balance, t, $"losses are {lossMw:0.###} MW, not {period.LossMw:0.###}");
        CheckPrices(spareMw, allowedMw, islands.Sensitivities(lossPerMw));
    }

    private void CheckImbalance(double[] spareMw, double allowedMw)
    {
        var (unservedMw, surplusMw) = (spareMw.Sum(mw => Math.Max(-mw, 0)), spareMw.Sum(mw => Math.Max(mw, 0)));
        var hard = double.IsInfinity(problem.ImbalancePenalty);
        if (Math.Abs(unservedMw - period.UnservedMw) > allowedMw || Math.Abs(surplusMw - period.SurplusMw) > allowedMw
            || (hard && unservedMw + surplusMw > allowedMw))
        {
            findings.Add(FaultKind.Balance, t, $"{unservedMw:0.###} MW is unserved and {surplusMw:0.###} MW is surplus");
        }

        var (dollarsPerMw, reportedMw) = (problem.PeriodHours[t] * problem.ImbalancePenalty, period.UnservedMw + period.SurplusMw);
        if (!hard && reportedMw != 0)
            findings.Charge(dollarsPerMw * reportedMw, dollarsPerMw);
    }

    private void CheckPrices(double[] spareMw, double allowedMw, double[] lossFactors)
    {
        for (var bus = 0; bus < lossFactors.Length; bus++)
        {
            var live = islands.LiveBus[bus];
            var (island, penalty) = (islands.Of(live), problem.ImbalancePenalty);
            var energy = Math.Abs(spareMw[island]) > allowedMw && double.IsFinite(penalty)
                ? -Math.Sign(spareMw[island]) * penalty
                : Math.Clamp(period.EnergyPrice[islands.FirstBus(island)], -penalty, penalty);
            if (Differs(period.EnergyPrice[bus], energy))
                findings.Add(FaultKind.Price, t, $"the energy component at bus {bus} is ${period.EnergyPrice[bus]:0.####}, not ${energy:0.####}");
            var loss = -energy * lossFactors[live];
            if (Exceeds(Math.Abs(period.LossPrice[bus] - loss), problem.MarginalLosses ? LossFactorTolerance * Math.Abs(energy) : 0))
                findings.Add(FaultKind.Price, t, $"the loss component at bus {bus} is ${period.LossPrice[bus]:0.####}, not ${loss:0.####}");
        }
    }
}
