using MarketOps.Engine;
using MarketOps.Market.Runs;

namespace MarketOps.Market.Mitigation;

/// <summary>The test of one binding constraint in one period.</summary>
/// <param name="Failing">The resources that could relieve it, and whose owners fail.</param>
internal sealed record ConstraintTest(
    DateTimeOffset Start, string Facility, string? Contingency, decimal ReliefMw, decimal ReliefPrice, SupplierTest[] Suppliers, string[] Failing);

/// <param name="Start">The beginning of the run's first period.</param>
[StoredAs("energy_pivotal_tests_run_v1")]
internal sealed record EnergyPivotalTestsRun(DateOnly Day, RunKind Run, DateTimeOffset Start, IReadOnlyList<ConstraintTest> Tests)
{
    public static StreamId<Latest<EnergyPivotalTestsRun>> Stream(DateOnly day) => new($"energy-pivotal-tests/{day.Iso()}");
}

/// <summary>The three pivotal supplier test of each constraint that binds in a run. Manual 11, section 2.3.6.1.</summary>
internal sealed record EnergyTps(Outlook Outlook, RunKind Run, DateTimeOffset Start, ConstraintTest[] Tests)
{
    private const double NoticeableMw = 0.001, NoticeablePrice = 1e-4;

    /// <summary>The resources that failed in any period.</summary>
    public IReadOnlySet<string> Failing { get; } = Tests.SelectMany(test => test.Failing).ToHashSet();

    public IEnumerable<PendingEvent> Events =>
        Tests.Length == 0 ? [] : [EnergyPivotalTestsRun.Stream(Outlook.Day.Date).Append(new EnergyPivotalTestsRun(Outlook.Day.Date, Run, Start, Tests))];

    /// <param name="solved">Its first units are the outlook's resources.</param>
    public static EnergyTps Of(Outlook outlook, RunKind run, DateTimeOffset start, Solved solved)
    {
        List<ConstraintTest> tests = [];
        var at = start;
        for (var t = 0; t < solved.Problem.PeriodCount; at += TimeSpan.FromMinutes(Math.Round(60 * solved.Problem.PeriodHours[t++])))
        {
            var limits = solved.Result.Periods[t].BindingLimits;
            foreach (var (limit, factors) in limits.Zip(Clearing.ShiftFactors(solved.Problem, t, limits)))
            {
                if (Test(outlook, solved, t, at, limit, factors) is { } test)
                    tests.Add(test);
            }
        }

        return new(outlook, run, start, [.. tests]);
    }

    /// <summary>A cap for a span, on the schedule that the capped outlook uses at its start.</summary>
    public static OfferCapRow Cap(ResourceOutlook capped, RunKind run, DateTimeOffset start, DateTimeOffset end) =>
        new(capped.Resource.Owner, capped.Resource.Resource, start, end, run, capped.OfferAt(start)?.Schedule.Kind == ScheduleKind.Cost);

    private static ConstraintTest? Test(Outlook outlook, Solved solved, int t, DateTimeOffset start, BindingLimit limit, double[] factors)
    {
        var (problem, result, rules) = (solved.Problem, solved.Result, outlook.Day.Rules);

        // Relief displaces the output that is running, so factors are counted from its centre. From the load's, a unit at the only load would have none.
        var outputs = problem.Units.Zip(result.Units, (unit, schedule) => (unit.Bus, Mw: Math.Max(0, schedule.Mw[t]))).ToArray();
        var centre = outputs.Sum(output => output.Mw * factors[output.Bus]) / Math.Max(NoticeableMw, outputs.Sum(output => output.Mw));

        List<Block> blocks = [];
        var reliefMw = Math.Max(0, Math.Abs(limit.FlowMw) - limit.LimitMw);
        foreach (var (i, resource) in outlook.Resources.Index())
        {
            var unit = problem.Units[i];
            var factor = centre - factors[unit.Bus];
            if (factor < (double)rules.PivotalFactorPercent / 100 || unit.Periods[t].Commitment == Commitment.Off)
                continue;

            // What it would make at the price without this constraint is no relief.
            var basePrice = result.Periods[t].Lmp(unit.Bus) - (limit.ShadowPrice * factor);
            var offered = Offered(unit, t, problem.PeriodHours[t]).Where(part => part.Price > basePrice + NoticeablePrice).ToArray();
            reliefMw += factor * Math.Max(0, result.Units[i].Mw[t] - (unit.Periods[t].MaxMw - offered.Sum(part => part.Mw)));
            blocks.AddRange(offered.Select(part => new Block(resource.Resource, factor * part.Mw, (part.Price - basePrice) / factor)));
        }

        if (reliefMw < NoticeableMw || blocks.Count == 0)
            return null;

        var clearedMw = 0.0;
        var stack = blocks.OrderBy(block => block.Price).ToArray();
        var price = (Array.Find(stack, block => (clearedMw += block.Mw) >= reliefMw - NoticeableMw) ?? stack[^1]).Price;
        var supply = Array.FindAll(stack, block => block.Price <= (price * (double)rules.PivotalPriceFactor) + NoticeablePrice);
        var suppliers = PivotalSuppliers.Test(supply.Select(block => (block.Resource.Owner, Recorded.Mw(block.Mw))), Recorded.Mw(reliefMw));
        var pivotal = suppliers.Where(supplier => supplier.Fails).Select(supplier => supplier.Participant).ToHashSet();
        return new(
            start,
            limit.NameIn(problem.Grid),
            limit.Contingency is { } contingency ? problem.Grid.Contingencies[contingency].Name : null,
            Recorded.Mw(reliefMw),
            Recorded.Price(price),
            suppliers,
            [.. blocks.Where(block => pivotal.Contains(block.Resource.Owner)).Select(block => block.Resource.Resource).Distinct()]);
    }

    /// <summary>The MW that a run may choose, at their prices. A unit that may be off spreads its no-load and start costs over them.</summary>
    private static IEnumerable<(double Mw, double Price)> Offered(Unit unit, int t, double hours)
    {
        var period = unit.Periods[t];
        var mayBeOff = period is { Commitment: Commitment.Free, MaxMw: > 0 };
        var startCost = unit.Initial.On || unit.StartCosts.Length == 0 ? 0 : unit.StartCosts[^1].Cost;
        var adder = mayBeOff ? (period.NoLoadCost + (startCost / Math.Max(unit.MinRunHours, hours))) / period.MaxMw : 0;
        return period.Curve.Between(mayBeOff ? 0 : period.MinMw, period.MaxMw).Select(part => (part.ToMw - part.FromMw, ((part.FromPrice + part.ToPrice) / 2) + adder));
    }

    /// <summary>MW of relief, at a price for each.</summary>
    private sealed record Block(RegisterResource Resource, double Mw, double Price);
}
