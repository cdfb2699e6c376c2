using MarketOps.Engine.Decomposition;
using MarketOps.Engine.Formulation;

namespace MarketOps.Engine.Tests;

public sealed class DecompositionTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 4)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_decomposition_and_the_compact_MIP_agree_within_their_gaps(int seed)
    {
        var random = new Random(seed);
        for (var trial = 0; trial < 8; trial++)
        {
            var problem = RandomProblems.Market(random, losses: trial % 4 == 0, commit: true, mostPeriods: 6, mostUnits: 10);
            var compact = Clearing.Solve(problem, new SolveOptions { Gap = 1e-4, Method = CommitmentMethod.Compact }, TestContext.Current.CancellationToken);

            // Not through Clearing, which would fall back on the compact MIP and hold the bound to the cost.
            var prepared = new PreparedProblem(problem);
            using var found = new Solving.Incumbent(prepared, new SolveOptions { Gap = 0.002, NodeLimit = 3 }, TestContext.Current.CancellationToken);
            DecomposedSearch.Run(prepared, found);

            var slack = 1e-6 * Math.Abs(compact.Objective) + 0.01;
            Assert.True(found.Model is not null, $"Trial {trial}: no schedule");
            Assert.True(found.Bound <= compact.Objective + slack, $"Trial {trial}: the bound {found.Bound} is above a cost of {compact.Objective}");
            Assert.True(found.Cost >= compact.Bound - slack, $"Trial {trial}: the cost {found.Cost} is below a bound of {compact.Bound}");
            Assert.Empty(Clearing.Check(problem, Solving.Dispatch.Read(found.Model, found.Bound)));
        }
    }

    [Fact]
    public void The_dynamic_program_finds_what_a_units_own_MIP_does()
    {
        var random = new Random(7);
        ReserveProduct[] products = [new("ramped", SharesRamp: true), new("unramped"), new("slower")];
        for (var trial = 0; trial < 400; trial++)
        {
            var periods = random.Next(1, 11);
            ReserveOffer[] reserves = random.Next(2) == 0 ? [new(0, 1000, random.OneOf(0, 9), random.Next(3))] : [new(1, random.Next(40), 0, 1), new(2, random.Next(200), 20)];
            var curve = new CostCurve([new(10, 50, 20, 20), new(50, 120, 32, 32)]);
            var unit = RandomProblems.Unit(random, "u", 0, periods, commit: true);
            unit = unit with { Relaxed = false, StartLimits = [], Periods = Array.ConvertAll(unit.Periods, period => period with { Curve = curve, Reserves = reserves }) };
            var limits = new UnitLimits(unit, RandomProblems.Many(periods, _ => random.OneOf(1, 1, 0.5)));
            var prices = RandomProblems.Many(4 * periods, i => i % 4 == 0 ? random.Between(-10, 60) : random.OneOf(0, random.Between(0, 15)));
            int[] goods = [.. Enumerable.Range(0, prices.Length)];
            var (terms, byProgram, byMip) = (new UnitTerms(limits, products), new Plan(new double[goods.Length], new bool[periods]), new Plan(new double[goods.Length], new bool[periods]));
            using var mip = new OwnProgram([limits], null, products, TestContext.Current.CancellationToken);

            Assert.True(mip.Respond(goods, prices, null, whole: true, byMip));
            Assert.True(new UnitProgram(periods, 4, terms.MostPieces).Solve(terms, null, goods, prices, byProgram));
            Assert.Equal(Net(byMip), Net(byProgram), 1e-3);

            double Net(Plan plan) => plan.Cost - plan.Amounts.Zip(prices, (amount, price) => amount * price).Sum();
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_warm_start_from_any_earlier_run_leaves_the_cost_as_it_is(int seed)
    {
        var random = new Random(100 + seed);
        for (var trial = 0; trial < 20; trial++)
        {
            var problem = RandomProblems.Market(random, losses: false, commit: false);
            var other = (problem with { LoadMw = [.. problem.LoadMw.Select(loads => Array.ConvertAll(loads, mw => mw * random.Between(0.3, 2)))], BranchesOut = null }).Solve();

            var warm = Clearing.Solve(problem, new SolveOptions { Gap = 0, WarmStart = WarmStart.After(other) }, TestContext.Current.CancellationToken);

            Assert.Equal(problem.Solve().Objective, warm.Objective, 0.01);
        }
    }
}
