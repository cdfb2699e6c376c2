using System.Text.Json;
using static MarketOps.Engine.Tests.Cases;
using static MarketOps.Engine.Tests.RandomProblems;

namespace MarketOps.Engine.Tests;

public class DispatchPropertyTests
{
    [Theory]
    [InlineData(false, false, 200)]
    [InlineData(true, false, 200)]
    [InlineData(false, true, 40)]
    [InlineData(true, true, 25)]
    public void Any_market_clears_and_still_passes_the_checker_once_rounded(bool losses, bool commit, int seeds)
    {
        Assert.All(Enumerable.Range(0, seeds), seed =>
        {
            var problem = Market(new Random(seed), losses, commit);

            Assert.Empty(Clearing.Check(problem, Rounded(Clearing.Solve(problem, new SolveOptions()))));
        });
    }

    [Fact]
    public void An_lmp_lies_between_the_saving_of_a_little_less_load_and_the_cost_of_a_little_more()
    {
        const double StepMw = 0.5;
        for (var seed = 0; seed < 100; seed++)
        {
            var random = new Random(seed);
            var problem = Market(random, losses: false, commit: false) with { BranchesOut = null };
            var (t, bus) = (random.Next(problem.PeriodCount), random.Next(problem.Grid.BusCount));

            // The change comes as a bid that always clears, because more load would also move the reference.
            var (result, dollarsPerPrice) = (problem.Solve(), StepMw * problem.PeriodHours[t]);
            var more = (problem with { Bids = [.. problem.Bids, new Bid(t, null, bus, StepMw, -1e5)] }).Solve().Objective + 1e5 * dollarsPerPrice;
            var less = (problem with { Bids = [.. problem.Bids, new Bid(t, bus, null, StepMw, -1e5)] }).Solve().Objective + 1e5 * dollarsPerPrice;

            Assert.InRange(result.Periods[t].Lmp(bus), (result.Objective - less) / dollarsPerPrice - 0.01, (more - result.Objective) / dollarsPerPrice + 0.01);
        }
    }

    [Fact]
    public void Flows_and_overloads_are_those_of_a_dense_solve_of_each_outage()
    {
        for (var seed = 0; seed < 100; seed++)
        {
            var random = new Random(seed);
            var grid = Grid(random, 8);
            grid = grid.Secured(Many<int[]>(20, _ => [random.Next(grid.Branches.Length), random.Next(grid.Branches.Length)]));
            var problem = Hour(grid, Many(8, _ => random.Between(0, 60)), Many(4, _ => Running(random.Between(10, 50), 200, random.Next(8))));

            var result = (problem with { OverloadPenalty = 100 }).Solve();

            var netMw = Many(8, bus => problem.Units.Select((unit, i) => unit.Bus == bus ? result.Units[i].Mw[0] : 0).Sum() - problem.LoadMw[0][bus]);
            var flowMw = DenseFlows(grid, [], netMw)!;
            var after = grid.Contingencies.Select(contingency => DenseFlows(grid, contingency.Branches, netMw)).OfType<double[]>().ToList();
            var overloadMw = grid.Branches.Select((branch, i) =>
                after.Select(mw => Math.Abs(mw[i]) - branch.EmergencyMw).Append(Math.Abs(flowMw[i]) - branch.NormalMw).Append(0).Max()).Sum();
            var offered = problem.Units.Select((unit, i) => unit.Periods[0].Curve.Segments[0].FromPrice * result.Units[i].Mw[0]).Sum();
            Near(flowMw, result.Periods[0].FlowMw, 1e-6);
            Near([20 - after.Count, offered + 100 * overloadMw], [result.Periods[0].SplittingContingencies, result.Objective], 0.01);
        }
    }

    [Fact]
    public void A_grid_that_is_screened_on_several_cores_is_secure_with_each_branch_really_out()
    {
        var random = new Random(1);
        var grid = GridOf(900, Many(1300, i => Line(i % 899 + 1, Math.Max(i % 899 - random.Next(12), 0), random.Between(25, 60), random.Between(0.03, 0.3))));
        var secured = grid.Secured(Many<int[]>(1300, branch => [branch]));
        var problem = Hour(secured, Many(900, _ => 1.0), Many(90, i => Running(random.Between(10, 50), 60, 10 * i)));

        var result = problem.Solve();

        var netMw = Many(900, bus => (bus % 10 == 0 ? result.Units[bus / 10].Mw[0] : 0) - 1);
        var highest = Enumerable.Range(0, 1300).Select(lost => Network.Topology.Of(grid, [lost])).Where(topology => topology.Forest.Roots.Count == 1)
            .Max(topology => new Network.PeriodNetwork(topology, problem.LoadMw[0], []).Flows(netMw).Zip(grid.Branches, (mw, b) => Math.Abs(mw) - b.EmergencyMw).Max());
        Assert.Equal(0, highest, 1e-4);
        Assert.Contains(result.Periods[0].BindingLimits, limit => limit.Contingency is not null);
    }

    [Fact]
    public void The_same_problem_gives_the_same_bits_on_any_thread()
    {
        var runs = Enumerable.Range(0, 24).AsParallel().AsOrdered().Select(run =>
        {
            var problem = Market(new Random(run / 3), losses: true, commit: true);
            return ProblemDigest.Of(problem) + JsonSerializer.Serialize(Clearing.Solve(problem, new SolveOptions { NodeLimit = 5 }));
        });

        Assert.All(runs.Chunk(3), same => Assert.Single(same.Distinct()));
    }

    private static ClearingResult Rounded(ClearingResult result)
    {
        return result with
        {
            BidMw = Round(result.BidMw, 3),
            Units = [.. result.Units.Select(unit => unit with { Mw = Round(unit.Mw, 3), ReserveMw = [.. unit.ReserveMw.Select(mw => Round(mw, 3))] })],
            Periods = Array.ConvertAll(result.Periods, period => period with
            {
                EnergyPrice = Round(period.EnergyPrice, 6),
                CongestionPrice = Round(period.CongestionPrice, 6),
                LossPrice = Round(period.LossPrice, 6),
                FlowMw = Round(period.FlowMw, 3),
                DcLineMw = Round(period.DcLineMw, 3),
                UnservedMw = Math.Round(period.UnservedMw, 3),
            }),
        };

        static double[] Round(double[] values, int digits) => Array.ConvertAll(values, value => Math.Round(value, digits));
    }

    /// <summary>Gauss-Jordan elimination on the bus angles; null when the network has split.</summary>
    private static double[]? DenseFlows(Grid grid, int[] lost, double[] netMw)
    {
        var n = grid.BusCount;
        var rows = Many<double[]>(n, bus => [.. new double[n], netMw[bus] / grid.BaseMva]);
        foreach (var branch in grid.Branches.Where((_, i) => !lost.Contains(i)))
        {
            foreach (var (bus, sign) in new[] { (branch.From, 1), (branch.To, -1) })
            {
                rows[bus][branch.From] += sign / branch.Reactance;
                rows[bus][branch.To] -= sign / branch.Reactance;
                rows[bus][n] += sign * branch.ShiftRadians / branch.Reactance;
            }
        }

        rows[0] = [1, .. new double[n]];
        for (var k = 0; k < n; k++)
        {
            if (Math.Abs(rows[k][k]) < 1e-9)
                return null;
            var pivot = Array.ConvertAll(rows[k], value => value / rows[k][k]);
            rows = Many(n, i => i == k ? pivot : Many(n + 1, j => rows[i][j] - rows[i][k] * pivot[j]));
        }

        return [.. grid.Branches.Select((b, i) => lost.Contains(i) ? 0 : grid.BaseMva * (rows[b.From][n] - rows[b.To][n] - b.ShiftRadians) / b.Reactance)];
    }
}
