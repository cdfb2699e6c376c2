using MarketOps.Engine.Formulation;
using MarketOps.Engine.Solving;
using static MarketOps.Engine.Tests.Cases;

namespace MarketOps.Engine.Tests;

public sealed class FallbackTests
{
    /// <summary>The $10 unit makes 50 and 100 MW, and the $30 unit starts, for $100, to make the last 40: $2,800.</summary>
    private static readonly ClearingProblem TwoHours = Hours([50, 140], Startable(10, 20, 100), Startable(30, 20, 100, startCost: 100));

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_result_that_the_checker_refuses_is_made_again(bool commitmentIsWrong)
    {
        var spoilt = TwoHours.Solve();
        (spoilt.Units[1].On[1], spoilt.Units[1].Mw[1]) = (!commitmentIsWrong, 0);

        var result = Release.Checked(new PreparedProblem(TwoHours), spoilt, new SolveOptions(), Token);

        Near([100, 40], result.Outputs(1));
        Assert.Equal(2_800, result.Objective, 1e-3);
    }

    [Fact]
    public void The_compact_MIP_takes_over_when_the_decomposition_breaks_down()
    {
        var reports = 0;
        var options = new SolveOptions
        {
            Method = CommitmentMethod.Decomposition,
            Progress = _ => _ = reports++ > 0 ? _ : throw new SolverFailedException("Broken."),
        };

        Assert.Equal(2_800, Clearing.Solve(TwoHours, options, Token).Objective, 1e-3);
    }

    [Fact]
    public void A_failure_on_another_thread_is_thrown_as_itself() =>
        Assert.Throws<SolverFailedException>(() => Stripes.ForEach(4, _ => throw new SolverFailedException("Broken."), Token));

    [Fact]
    public void A_time_limit_never_stops_the_search_for_a_first_schedule()
    {
        var random = new Random(3);
        for (var trial = 0; trial < 6; trial++)
        {
            var problem = RandomProblems.Market(random, losses: false, commit: true, mostPeriods: 6, mostUnits: 10);
            var method = trial % 3 == 0 ? CommitmentMethod.Decomposition : CommitmentMethod.Compact;

            Assert.Empty(Clearing.Check(problem, Clearing.Solve(problem, new SolveOptions { TimeLimit = TimeSpan.FromTicks(1), Method = method }, Token)));
        }
    }

    [Theory]
    [InlineData(4_100, 0, "Period 20: at least 100 MW of load cannot be served; supply can reach only 4000 MW.")]
    [InlineData(10, 0, "Period 20: at least 20 MW of output cannot be backed down; the units that must run make 30 MW.")]
    [InlineData(3_900, 150, "Period 20: reserve requirement spin is at least 50 MW short.")]
    public void A_large_problem_names_a_period_that_is_out_of_reach(double loadMw, double reserveMw, string message)
    {
        var peaker = Startable(30, 20, 100).Offering(period => period with { Reserves = [new(0, 80)] });
        var problem = Hours([.. Enumerable.Range(1, 24).Select(hour => hour == 20 ? loadMw : 500)], [Running(10, 100, minMw: 30), .. Enumerable.Repeat(peaker, 39)]) with
        {
            ReserveProducts = [new("spin")],
            ReserveRequirements = [new("spin", [0], null, [.. Enumerable.Repeat<DemandStep[]>([new(reserveMw, Unlimited)], 24)])],
        };

        Assert.Equal(message, Assert.Throws<InfeasibleProblemException>(problem.Solve).Message);
    }

    [Fact]
    public void Prices_prove_that_a_dip_in_load_cannot_be_followed()
    {
        // All 40 are needed before and after the dip, and in it none may stop or fall below 90 MW.
        var slow = Startable(30, 90, 100) with { MinDownHours = 4 };
        var problem = Hours([.. Enumerable.Range(1, 24).Select(hour => hour == 20 ? 100.0 : 3_950)], [.. Enumerable.Repeat(slow, 40)]);

        Assert.StartsWith("Period 20: output cannot be backed down", Assert.Throws<InfeasibleProblemException>(problem.Solve).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void The_capacity_screen_passes_a_load_that_some_schedule_serves()
    {
        var random = new Random(5);
        for (var trial = 0; trial < 150; trial++)
        {
            // A dear imbalance takes a unit to the edge of its reach, upward or downward.
            var periods = random.Next(1, 6);
            var unit = RandomProblems.Unit(random, "u", 0, periods, commit: true);
            var pushed = Hours(RandomProblems.Many(periods, _ => random.OneOf(0, 1000.0))) with
            {
                Units = [unit with { Periods = Array.ConvertAll(unit.Periods, period => period with { Reserves = [] }) }],
                ImbalancePenalty = 10_000,
            };
            var served = pushed with { LoadMw = [.. pushed.Solve().Units[0].Mw.Select(mw => new[] { mw })], ImbalancePenalty = Unlimited };

            Assert.Null(CapacityScreen.Shortfall(new PreparedProblem(served)));
        }
    }
}
