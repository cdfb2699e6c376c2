namespace MarketOps.Engine.Checking;

/// <summary>Adds up one period's net injections, and tests each bid and DC line against its limits and its price spread.</summary>
internal sealed class InjectionCheck(ClearingProblem problem, ClearingResult result, int t, PeriodIslands islands, Findings findings)
{
    private readonly PeriodResult period = result.Periods[t];
    private readonly Dictionary<int, (double Price, double Mw)> atLocation = [];
    private int quantities;

    public double[] NetMw { get; } = Array.ConvertAll(problem.LoadMw[t], mw => -mw);

    /// <summary>On anything that follows from the injections.</summary>
    public double ToleranceMw => Findings.SumToleranceMw(quantities);

    public void Run(IEnumerable<int> bids)
    {
        foreach (var (unit, schedule) in problem.Units.Zip(result.Units))
        {
            NetMw[unit.Bus] += schedule.Mw[t];
            quantities += schedule.On[t] ? 1 : 0;
        }

        foreach (var (line, mw) in problem.Grid.DcLines.Zip(period.DcLineMw))
        {
            NetMw[line.From] -= mw;
            NetMw[line.To] += mw;
            CheckChoice("DC line", line.Name, mw, line.MinMw, line.MaxMw, period.Lmp(line.To), period.Lmp(line.From));
        }

        foreach (var index in bids)
        {
            var (bid, mw, hours) = (problem.Bids[index], result.BidMw[index], problem.PeriodHours[t]);
            CheckChoice("bid", index, mw, 0, bid.MaxMw, Inject(bid.Source, mw), Inject(bid.Sink, -mw) + bid.Cost);
            findings.Charge(hours * bid.Cost * mw, mw == 0 ? 0 : hours * bid.Cost);
        }

        foreach (var (index, (_, mw)) in atLocation)
        {
            var (buses, weights) = problem.Locations[index];
            for (var i = 0; i < buses.Length; i++)
                NetMw[islands.LiveBus[buses[i]]] += weights[i] * mw;
        }
    }

    /// <summary>Injects at a location, and returns its price.</summary>
    private double Inject(int? location, double mw)
    {
        if (location is not { } index)
            return 0;
        if (!atLocation.TryGetValue(index, out var soFar))
        {
            var (buses, weights) = problem.Locations[index];
            for (var i = 0; i < buses.Length; i++)
                soFar.Price += weights[i] * period.Lmp(buses[i]);
        }

        atLocation[index] = (soFar.Price, soFar.Mw + mw);
        return soFar.Price;
    }

    private void CheckChoice<TName>(string kind, TName name, double mw, double lowMw, double highMw, double earns, double pays)
    {
        quantities += mw == 0 ? 0 : 1;
        if (mw < lowMw - Findings.ToleranceMw || mw > highMw + Findings.ToleranceMw)
            findings.Add(FaultKind.Limit, t, $"{kind} {name} is at {mw:0.###} MW, outside {lowMw:0.###} to {highMw:0.###}");
        if ((mw < highMw - Findings.ToleranceMw && Findings.Exceeds(earns, pays)) || (mw > lowMw + Findings.ToleranceMw && Findings.Exceeds(pays, earns)))
            findings.Add(FaultKind.Price, t, $"{kind} {name} is at {mw:0.###} MW, though each MWh gains it ${earns - pays:0.####}");
    }
}
