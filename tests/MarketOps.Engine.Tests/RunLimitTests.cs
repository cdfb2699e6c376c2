using static MarketOps.Engine.Tests.Cases;
using static MarketOps.Engine.Tests.RandomProblems;

namespace MarketOps.Engine.Tests;

/// <summary>Maximum run and down times, and limits on starts.</summary>
public class RunLimitTests
{
    private static readonly Unit Backstop = Running(50, 500), Cheap = Startable(10, 10, 100), Dear = Startable(90, 10, 100);

    [Fact]
    public void A_cheap_unit_rests_in_the_lightest_hour_when_its_maximum_run_is_up() =>
        Near([50, 50, 0, 50, 50], Hours([50, 50, 20, 50, 50], Cheap with { MaxRunHours = 3 }, Backstop).Solve().Units[0].Mw);

    [Fact]
    public void A_dear_unit_starts_when_its_maximum_down_time_is_up() =>
        Near([0, 10, 0, 0], Hours([50, 50, 50, 50], Dear with { MaxDownHours = 2, Initial = new(false, 1, 0) }, Backstop).Solve().Units[0].Mw);

    [Fact]
    public void A_minimum_run_wins_over_a_shorter_maximum() =>
        Near([50, 50, 50, 0], Hours([50, 50, 50, 20], Cheap with { MinRunHours = 3, MaxRunHours = 1 }, Backstop).Solve().Units[0].Mw);

    [Fact]
    public void A_unit_past_its_maximum_run_first_ramps_down_to_where_it_can_stop()
    {
        var unit = Cheap with { MaxRunHours = 4, MinDownHours = 9, RampDownMwPerHour = 30, ShutdownMw = 10, Initial = new(true, 4, 100) };

        Near([70, 40, 10, 0], Hours([100, 100, 100, 100], unit, Backstop).Solve().Units[0].Mw);
    }

    [Fact]
    public void One_start_a_day_goes_to_the_higher_peak() =>
        Near([0, 0, 80], Hours([50, 0, 80], Cheap with { StartLimits = [new(0, 2, 1)] }, Backstop).Solve().Units[0].Mw);

    [Fact]
    public void A_start_that_must_be_made_is_allowed_and_uses_up_the_limit()
    {
        var unit = Cheap.Offering(period => period with { Commitment = Commitment.On }, period => period, period => period);

        Near([50, 0, 0], Hours([50, 0, 80], unit with { StartLimits = [new(0, 2, 0)] }, Backstop).Solve().Units[0].Mw);
    }

    [Fact]
    public void Any_unit_has_a_schedule_and_the_search_finds_the_best_that_the_checker_allows()
    {
        const int Periods = 6;
        for (var seed = 0; seed < 150; seed++)
        {
            var random = new Random(seed);
            var unit = Unit(random, "u", 0, Periods, commit: true) with { Relaxed = false, MaxRunHours = random.Next(1, 4), MaxDownHours = random.Next(1, 5) };
            var problem = Hours(new double[Periods], unit) with
            {
                PeriodHours = Many(Periods, _ => random.OneOf(1, 1, 0.5)),
                Bids = Many(Periods, t => new Bid(t, null, 0, 500, random.Next(-60, 30))),
                ReserveProducts = [new("spinning", SharesRamp: true), new("standby")],
            };

            var result = problem.Solve();

            var least = Enumerable.Range(0, 1 << Periods).Select(bits => Many(Periods, t => (bits >> t & 1) == 1))
                .Where(on => IsAllowed(problem, result, on)).Min(on => DispatchCost(problem, on));
            Near([seed, least], [seed, result.Objective], 0.5);
            Assert.True(new UnitLimits(unit, problem.PeriodHours).KeepsStartLimits(result.Units[0].On));
        }
    }

    private static bool IsAllowed(ClearingProblem problem, ClearingResult result, bool[] on) =>
        Clearing.Check(problem, result with { Units = [result.Units[0] with { On = on }] }).All(fault => fault.Kind != FaultKind.Commitment)
        && (on[0] || new UnitLimits(problem.Units[0], problem.PeriodHours).CommitmentAt(0) != Commitment.On);

    private static double DispatchCost(ClearingProblem problem, bool[] on)
    {
        using var model = new Formulation.MarketModel(new Formulation.PreparedProblem(problem), [on], CancellationToken.None);
        return model.Converge(Formulation.Accuracy.Dispatch) ? Solving.Dispatch.Cost(model) : Unlimited;
    }
}
