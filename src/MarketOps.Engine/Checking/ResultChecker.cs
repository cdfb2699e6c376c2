namespace MarketOps.Engine.Checking;

/// <summary>
/// Proves a result from its problem alone. The schedule must be feasible, and the prices must meet the optimality conditions of the
/// dispatch at that commitment: no unit, bid or DC line would rather do something else, and only what is scarce has a price.
/// This folder restates every rule on purpose, and uses nothing of the formulation.
/// </summary>
internal static class ResultChecker
{
    public static List<Fault> Check(ClearingProblem problem, ClearingResult result)
    {
        if (ResultShape.Misfit(problem, result) is { } misfit)
            return [new Fault(FaultKind.Shape, $"The result's {misfit} are of the wrong size or not finite.")];

        var findings = new Findings();
        CommitmentCheck[] commitments = [.. problem.Units.Select((unit, i) => new CommitmentCheck(problem, unit, result.Units[i].On))];
        var reserves = new ReserveCheck(problem, result, findings);
        var waterCosts = ReservoirCheck.Run(problem, result, findings);
        for (var i = 0; i < problem.Units.Length; i++)
        {
            if (problem.Units[i].Relaxed)
            {
                new RelaxedUnitCheck(problem, result, i, reserves, findings).Run();
                continue;
            }

            if (problem.Commitment?[i].SequenceEqual(result.Units[i].On) == false)
                findings.Faults.Add(new Fault(FaultKind.Commitment, $"Unit {problem.Units[i].Name} does not keep the commitment that it was given."));
            commitments[i].Run(findings);
            new UnitCheck(problem, result, i, waterCosts[i], reserves, findings).Run();
        }

        var bids = Enumerable.Range(0, problem.Bids.Length).ToLookup(bid => problem.Bids[bid].Period);
        for (var t = 0; t < problem.PeriodCount; t++)
        {
            reserves.Run(t);
            var islands = new PeriodIslands(problem, t, commitments);
            var injections = new InjectionCheck(problem, result, t, islands, findings);
            injections.Run(bids[t]);
            var flowMw = islands.Flows(injections.NetMw);
            new BalanceCheck(problem, result.Periods[t], t, islands, injections.ToleranceMw, findings).Run(injections.NetMw, flowMw);
            new FlowCheck(problem, result.Periods[t], t, islands, injections.ToleranceMw, findings).Run(flowMw);
        }

        if (Math.Abs(result.Objective - findings.Cost) > findings.CostDoubt)
            findings.Faults.Add(new Fault(FaultKind.Cost, $"The objective is ${result.Objective:0.00}, but the schedule costs ${findings.Cost:0.00}."));
        if (result.Bound > result.Objective + 0.01)
            findings.Faults.Add(new Fault(FaultKind.Cost, $"The bound, ${result.Bound:0.00}, is above the objective."));
        return findings.Faults;
    }
}
