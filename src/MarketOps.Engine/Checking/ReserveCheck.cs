using static MarketOps.Engine.Checking.Findings;

namespace MarketOps.Engine.Checking;

/// <summary>Each requirement's shortage is as reported, and its price lies on its demand curve at the reserve held.</summary>
internal sealed class ReserveCheck(ClearingProblem problem, ClearingResult result, Findings findings)
{
    private readonly HashSet<int>?[] zones = Array.ConvertAll(problem.ReserveRequirements, requirement => requirement.Buses?.ToHashSet());

    /// <summary>What a MWh of a product earns at a bus.</summary>
    public double Price(int product, int bus, int t)
    {
        var price = 0.0;
        for (var requirement = 0; requirement < zones.Length; requirement++)
            price += Counts(requirement, product, bus) ? result.Periods[t].ReservePrice[requirement] : 0;
        return price;
    }

    public void Run(int t)
    {
        foreach (var (i, requirement) in problem.ReserveRequirements.Index())
        {
            var (heldMw, awards) = Held(i, t);
            var (toleranceMw, price, hours) = (SumToleranceMw(awards), result.Periods[t].ReservePrice[i], problem.PeriodHours[t]);
            var (endMw, lowest, highest) = (0.0, 0.0, double.PositiveInfinity);
            foreach (var (mw, penalty) in requirement.Steps[t].Where(step => step.Mw > 0))
            {
                var shortMw = (endMw += mw) - heldMw;
                if (shortMw > toleranceMw && double.IsInfinity(penalty))
                    findings.Add(FaultKind.Reserve, t, $"requirement {requirement.Name} is {shortMw:0.###} MW short of a hard step");
                else if (shortMw > -toleranceMw && double.IsFinite(penalty))
                    findings.Charge(hours * penalty * Math.Clamp(shortMw, 0, mw), hours * penalty, toleranceMw);
                lowest = shortMw > toleranceMw ? Math.Max(lowest, penalty) : lowest;
                highest = shortMw < mw - toleranceMw ? penalty : highest;
            }

            highest = heldMw > endMw + toleranceMw ? 0 : highest;
            if (Math.Abs(Math.Max(endMw - heldMw, 0) - result.Periods[t].ReserveShortMw[i]) > toleranceMw)
                findings.Add(FaultKind.Reserve, t, $"requirement {requirement.Name} has {heldMw:0.###} of {endMw:0.###} MW, which is not the shortage reported");
            if (Exceeds(lowest, price) || Exceeds(price, highest))
                findings.Add(FaultKind.Price, t, $"requirement {requirement.Name} is priced at ${price:0.####}, off its demand curve");
        }
    }

    private (double Mw, int Awards) Held(int requirement, int t)
    {
        var (heldMw, awards) = (0.0, 0);
        foreach (var (unit, schedule) in problem.Units.Zip(result.Units))
        {
            for (var product = 0; product < schedule.ReserveMw.Length; product++)
            {
                if (schedule.ReserveMw[product][t] != 0 && Counts(requirement, product, unit.Bus))
                    (heldMw, awards) = (heldMw + schedule.ReserveMw[product][t], awards + 1);
            }
        }

        return (heldMw, awards);
    }

    private bool Counts(int requirement, int product, int bus) =>
        problem.ReserveRequirements[requirement].Products.Contains(product) && (zones[requirement]?.Contains(bus) ?? true);
}
