using MarketOps.Engine.Network;
using MarketOps.Engine.Solver;

namespace MarketOps.Engine.Formulation;

/// <summary>A valid problem with what every model of it shares.</summary>
internal sealed class PreparedProblem
{
    public PreparedProblem(ClearingProblem problem)
    {
        Problem = problem;
        Units = Array.ConvertAll(problem.Units, unit => new UnitLimits(unit, problem.PeriodHours));
        Networks = PeriodNetwork.Of(problem, Units);
    }

    public ClearingProblem Problem { get; }

    public UnitLimits[] Units { get; }

    public PeriodNetwork[] Networks { get; }
}

/// <summary>The whole formulation. With a commitment given, or none to choose, it is the dispatch LP.</summary>
internal sealed class MarketModel : IDisposable
{
    private const int MostRounds = 1000;

    /// <param name="commitment">By unit and period; null leaves it to the model.</param>
    public MarketModel(PreparedProblem prepared, bool[][]? commitment, CancellationToken cancellation)
    {
        Prepared = prepared;
        var problem = prepared.Problem;
        Program = new LinearProgram(cancellation);
        Slopes = new SlopedCosts(Program);
        Units = [.. prepared.Units.Select((limits, index) => UnitFormulation.Add(Program, Slopes, limits, problem.ReserveProducts, commitment?[index]))];
        Stored = Array.ConvertAll(problem.Reservoirs, reservoir => Reservoirs.Add(Program, reservoir, Units[reservoir.Generator], Units[reservoir.Pump]));
        var injections = Array.ConvertAll(problem.LoadMw, loadMw => new Injections(loadMw));
        Bids = Array.ConvertAll(problem.Bids, bid => AddBid(bid, injections[bid.Period]));
        Periods = [.. prepared.Networks.Select((network, t) => new PeriodModel(Program, problem, t, network, Units, injections[t]))];
    }

    public PreparedProblem Prepared { get; }

    public LinearProgram Program { get; }

    public SlopedCosts Slopes { get; }

    public UnitVariables[] Units { get; }

    public ReservoirVariables[] Stored { get; }

    public Variable[] Bids { get; }

    public PeriodModel[] Periods { get; }

    /// <summary>The highest objective that <see cref="Converge"/> reached while the model was a relaxation.</summary>
    public double Bound { get; private set; } = double.NegativeInfinity;

    public IEnumerable<IslandLosses> Losses => Periods.SelectMany(period => period.Islands).Select(island => island.Losses).OfType<IslandLosses>();

    /// <summary>Whether the model admits every true schedule, at no more than its true cost.</summary>
    public bool IsRelaxation => !Losses.Any(losses => losses.IsPinned);

    /// <summary>Solves the linear program and adds the rows that it calls for, until it calls for none. False if it is infeasible.</summary>
    public bool Converge(Accuracy accuracy)
    {
        for (var round = 1; round <= MostRounds; round++)
        {
            if (Program.Solve() != SolveStatus.Optimal)
                return false;
            if (IsRelaxation)
                Bound = Math.Max(Bound, Program.Objective);

            // Pinning waits until all else has settled, so that the bound is the best that the relaxation gives.
            if (!Refine(accuracy, mayPin: !IsRelaxation) && !(Prepared.Problem.MarginalLosses && Refine(accuracy, mayPin: true)))
                return true;
        }

        throw new SolverFailedException($"Flow limits, losses and sloped costs did not settle in {MostRounds} rounds.");
    }

    /// <summary>Adds the rows that the last solution calls for. True if there were any.</summary>
    public bool Refine(Accuracy accuracy, bool mayPin)
    {
        var refined = Slopes.Refine(accuracy.PriceTolerance);
        foreach (var period in Periods)
            refined |= period.Refine(accuracy, mayPin);
        return refined;
    }

    public void LearnFrom(MarketModel other, bool withLosses)
    {
        foreach (var (period, others) in Periods.Zip(other.Periods))
            period.LearnFrom(others, withLosses);
    }

    /// <summary>The last solution's commitment, by unit and period.</summary>
    public bool[][] Commitment() => Array.ConvertAll(Units, unit => Array.ConvertAll(unit.On, on => Program.Value(on) > 0.5));

    public void Dispose() => Program.Dispose();

    private Variable AddBid(Bid bid, Injections injections)
    {
        var mw = Program.AddColumn(0, bid.MaxMw, Prepared.Problem.PeriodHours[bid.Period] * bid.Cost);
        Inject(bid.Source, 1);
        Inject(bid.Sink, -1);
        return mw;

        void Inject(int? location, int sign)
        {
            if (location is not { } index)
                return;
            var (buses, weights) = Prepared.Problem.Locations[index];
            for (var i = 0; i < buses.Length; i++)
                injections.Add(Prepared.Networks[bid.Period].PricedAt[buses[i]], mw, sign * weights[i]);
        }
    }
}
