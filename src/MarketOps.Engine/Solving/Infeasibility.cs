using MarketOps.Engine.Formulation;

namespace MarketOps.Engine.Solving;

/// <summary>Says why a problem has no schedule, by finding the one that breaks its hard limits least.</summary>
internal static class Infeasibility
{
    // Reserve gives way before a branch limit, and a branch limit before load.
    private const double ReservePenalty = 1, OverloadPenalty = 10, ImbalancePenalty = 1000, NoticeableMw = 1e-6;

    public static InfeasibleProblemException Explain(PreparedProblem prepared, SolveOptions options, CancellationToken cancellation)
    {
        var problem = prepared.Problem;
        var nearest = CommitmentSearch.Solve(new PreparedProblem(Softened(problem)), options with { Gap = 0.01, Progress = null }, cancellation);
        for (var t = 0; nearest is not null && t < problem.PeriodCount; t++)
        {
            if ((Imbalance(prepared, nearest, t) ?? Overload(problem, nearest.Periods[t]) ?? Shortage(problem, nearest.Periods[t], t)) is { } cause)
                return new InfeasibleProblemException($"Period {t + 1}: {cause}.");
        }

        var storage = problem.Reservoirs.Select(reservoir => Storage(Softened(problem), reservoir, cancellation)).FirstOrDefault(cause => cause is not null);
        return new InfeasibleProblemException(storage ?? "No schedule meets the hard limits.");
    }

    // No penalty softens a reservoir's limits. It is tried alone, with them held for one more period each time.
    private static string? Storage(ClearingProblem softened, Reservoir reservoir, CancellationToken cancellation)
    {
        var (generator, pump) = (softened.Units[reservoir.Generator], softened.Units[reservoir.Pump]);
        var alone = new ClearingProblem
        {
            PeriodHours = softened.PeriodHours,
            Grid = new Grid { BusCount = 1 },
            LoadMw = Array.ConvertAll(softened.PeriodHours, _ => new double[1]),
            Units = [generator with { Bus = 0 }, pump with { Bus = 0 }],
            ReserveProducts = softened.ReserveProducts,
            ImbalancePenalty = 0,
        };
        if (Holds(alone.PeriodCount))
            return null;
        var held = Enumerable.Range(0, alone.PeriodCount + 1).First(periods => !Holds(periods));
        return held == 0
            ? $"Reservoir {reservoir.Name}: the rules of {generator.Name} and {pump.Name} keep both on at once."
            : $"Period {held}: reservoir {reservoir.Name} cannot end it with {reservoir.MinMwh[held - 1]:0.###} to {reservoir.MaxMwh[held - 1]:0.###} MWh.";

        bool Holds(int periods)
        {
            var loosened = reservoir with
            {
                Generator = 0,
                Pump = 1,
                MinMwh = [.. reservoir.MinMwh.Select((mwh, t) => t < periods ? mwh : double.NegativeInfinity)],
                MaxMwh = [.. reservoir.MaxMwh.Select((mwh, t) => t < periods ? mwh : double.PositiveInfinity)],
            };
            var options = new SolveOptions { Method = CommitmentMethod.Compact };
            return CommitmentSearch.Solve(new PreparedProblem(alone with { Reservoirs = [loosened] }), options, cancellation) is not null;
        }
    }

    // Only a hard limit costs anything here, so none is broken merely to save money.
    private static ClearingProblem Softened(ClearingProblem problem) => problem with
    {
        ImbalancePenalty = IfHard(problem.ImbalancePenalty, ImbalancePenalty),
        OverloadPenalty = IfHard(problem.OverloadPenalty, OverloadPenalty),
        Bids = Array.ConvertAll(problem.Bids, bid => bid with { Cost = 0 }),
        Units = Array.ConvertAll(problem.Units, unit => unit with { StartCosts = [], Periods = Array.ConvertAll(unit.Periods, Costless) }),
        ReserveRequirements = Array.ConvertAll(problem.ReserveRequirements, requirement => requirement with
        {
            Steps = [.. requirement.Steps.Select(steps => Array.ConvertAll(steps, step => step with { Penalty = IfHard(step.Penalty, ReservePenalty) }))],
        }),
    };

    private static UnitPeriod Costless(UnitPeriod offer) =>
        offer with { NoLoadCost = 0, Curve = CostCurve.Free, Reserves = Array.ConvertAll(offer.Reserves, reserve => reserve with { Price = 0 }) };

    private static double IfHard(double penalty, double softened) => double.IsInfinity(penalty) ? softened : 0;

    private static string? Imbalance(PreparedProblem prepared, ClearingResult nearest, int t)
    {
        var (problem, period, network) = (prepared.Problem, nearest.Periods[t], prepared.Networks[t]);
        if (double.IsFinite(problem.ImbalancePenalty) || period.UnservedMw + period.SurplusMw == 0)
            return null;
        foreach (var (bus, mw) in problem.LoadMw[t].Index())
        {
            if (mw != 0 && !network.IsLive[network.IslandOf[bus]])
                return $"no available unit can reach the {mw:0.###} MW of load at bus {bus}";
        }

        return period.UnservedMw > 0
            ? $"{period.UnservedMw:0.###} MW of load cannot be served" + Naming(
                "held below their maximum", (offer, mw) => offer.Commitment != Commitment.Off && mw < offer.MaxMw - NoticeableMw)
            : $"{period.SurplusMw:0.###} MW of output cannot be backed down" + Naming("that cannot go lower", (_, mw) => mw > NoticeableMw);

        string Naming(string kind, Func<UnitPeriod, double, bool> matches)
        {
            string[] names = [.. problem.Units.Where((unit, i) => matches(unit.Periods[t], nearest.Units[i].Mw[t])).Select(unit => unit.Name)];
            return names.Length == 0 ? "" : $"; units {kind}: {string.Join(", ", names.Take(5))}{(names.Length > 5 ? " and others" : "")}";
        }
    }

    private static string? Overload(ClearingProblem problem, PeriodResult period) =>
        period.BindingLimits
            .Where(limit => double.IsInfinity(problem.OverloadPenalty) && Math.Abs(limit.FlowMw) > limit.LimitMw + NoticeableMw)
            .Select(limit => $"{problem.Grid.Describe(limit.Branch)} must carry {Math.Abs(limit.FlowMw):0.###} MW against a limit of "
                + $"{limit.LimitMw:0.###}{(limit.Contingency is { } lost ? $" after contingency {problem.Grid.Contingencies[lost].Name}" : "")}")
            .FirstOrDefault();

    private static string? Shortage(ClearingProblem problem, PeriodResult period, int t) =>
        problem.ReserveRequirements
            .Select((requirement, i) =>
                (requirement.Name, Mw: period.ReserveShortMw[i] - requirement.Steps[t].Where(step => double.IsFinite(step.Penalty)).Sum(step => step.Mw)))
            .Where(shortage => shortage.Mw > NoticeableMw)
            .Select(shortage => $"reserve requirement {shortage.Name} is {shortage.Mw:0.###} MW short")
            .FirstOrDefault();
}
