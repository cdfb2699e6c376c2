using ArchUnitNET.Loader;
using static MarketOps.Engine.Tests.Cases;

namespace MarketOps.Engine.Tests;

public class CheckerTests
{
    private static readonly ClearingProblem TwoLines =
        Hour(GridOf(2, Line(0, 1, 120), Line(0, 1, 120)), [0, 200], Running(20, 500), Running(50, 500, 1));

    private static readonly ClearingProblem Reserve = Hours(
        [120], Running(20, 100, reserves: new ReserveOffer(0, 30)), Running(50, 100, reserves: new ReserveOffer(0, 10))) with
    {
        ReserveProducts = [new("spin")],
        ReserveRequirements = [Requirement(30, Unlimited, 0)],
    };

    [Fact]
    public void Changing_any_one_number_of_a_result_is_caught()
    {
        for (var seed = 0; seed < 20; seed++)
        {
            var problem = RandomProblems.Market(new Random(seed), losses: false, commit: false);
            var result = problem.Solve();
            double[][] arrays =
            [
                .. result.Units.Select(unit => unit.Mw),
                .. result.Reservoirs.Select(stored => stored.Mwh),
                .. result.Periods.SelectMany(p => new[] { p.EnergyPrice, p.CongestionPrice, p.LossPrice, p.FlowMw, p.DcLineMw, p.ReserveShortMw }),
            ];
            foreach (var (values, i) in arrays.SelectMany(values => values.Select((_, i) => (values, i))).ToList())
            {
                var honest = values[i];
                values[i] += 0.1;
                Assert.NotEmpty(Clearing.Check(problem, result));
                values[i] = double.NaN;
                Assert.Equal(FaultKind.Shape, Assert.Single(Clearing.Check(problem, result)).Kind);
                values[i] = honest;
            }
        }
    }

    [Theory]
    [InlineData(0.05, "would gain $0.05 on one more MWh of energy")]
    [InlineData(-0.05, "loses $0.05 on its last MWh of energy")]
    public void Prices_that_all_move_together_are_caught(double change, string fault) =>
        Tampered(FiveBus(), fault, period => period with { EnergyPrice = [.. period.EnergyPrice.Select(price => price + change)] });

    [Fact]
    public void A_wrong_shadow_price_is_caught() =>
        Tampered(FiveBus(), "congestion component", period => period with { BindingLimits = [period.BindingLimits[0] with { ShadowPrice = 63 }] });

    [Fact]
    public void A_wrong_loss_component_is_caught() => Tampered(
        Hour(GridOf(2, Line(0, 1, resistance: 0.02)), [0, 100], Running(20, 500)) with { MarginalLosses = true },
        "loss component at bus 0",
        period => period with { EnergyPrice = [20, 20], LossPrice = [0, 0] });

    [Theory]
    [InlineData(29, "would gain $1 on one more MWh of energy")]
    [InlineData(31, "would gain $1 on one more MWh of spin")]
    public void A_reserve_price_that_is_not_the_opportunity_cost_is_caught(double price, string fault) =>
        Tampered(Reserve, fault, period => period with { ReservePrice = [price] });

    [Fact]
    public void Too_little_reserve_is_caught() =>
        Refused(Reserve with { ReserveRequirements = [Requirement(35, Unlimited, 0)] }, Reserve.Solve(), "5 MW short of a hard step");

    [Fact]
    public void A_price_on_spare_reserve_is_caught() =>
        Refused(Reserve with { ReserveRequirements = [Requirement(25, Unlimited, 0)] }, Reserve.Solve(), "off its demand curve");

    [Fact]
    public void A_dispatch_that_ignores_a_contingency_is_caught() =>
        Refused(TwoLines with { Grid = TwoLines.Grid.Secured([1]) }, TwoLines.Solve(), "80 MW over its rating after loss of 1");

    [Fact]
    public void Congestion_on_a_line_with_room_is_caught()
    {
        var result = (TwoLines with { Grid = GridOf(2, Line(0, 1, 60), Line(0, 1)) }).Solve();
        result.Periods[0].BindingLimits[0] = result.Periods[0].BindingLimits[0] with { LimitMw = 120 };

        Refused(TwoLines, result, "on a limit that does not bind");
    }

    [Fact]
    public void A_dispatch_out_of_merit_is_caught() =>
        Refused(Hours([50], Running(30, 100), Running(25, 100)), Hours([50], Running(20, 100), Running(25, 100)).Solve(), "loses $10");

    [Fact]
    public void A_bid_in_the_money_that_did_not_clear_is_caught() =>
        Refused(TwoLines with { Bids = [new(0, null, 0, 5, -45)] }, TwoLines.Solve() with { BidMw = [0] }, "bid 0 is at 0 MW");

    [Fact]
    public void A_false_objective_or_bound_is_caught()
    {
        Refused(TwoLines, TwoLines.Solve() with { Objective = 4001 }, "the schedule costs $4000.00");
        Refused(TwoLines, TwoLines.Solve() with { Bound = 4001 }, "above the objective");
    }

    [Fact]
    public void A_schedule_that_breaks_a_units_rules_is_caught()
    {
        double[] loadMw = [40, 80, 0, 40];
        var unit = Startable(10, 20, 100, noLoadCost: 5);
        var result = Hours(loadMw, unit).Solve();

        Refused(Hours(loadMw, unit with { MinRunHours = 3 }), result, "Period 3: unit $10 unit stops after 2 hours on");
        Refused(Hours(loadMw, unit with { MinDownHours = 2 }), result, "Period 4: unit $10 unit starts after 1 hours off");
        Refused(Hours(loadMw, unit with { MaxRunHours = 1 }), result, "Period 2: unit $10 unit stays on after 1 hours");
        Refused(Hours(loadMw, unit with { StartLimits = [new(0, 3, 1)] }), result, "2 starts since period 1, against a limit of 1");
        Refused(Hours([0], unit with { MaxDownHours = 9 }), Hours([0], unit).Solve(), "beyond its maximum down time");
        Refused(Hours(loadMw, unit with { RampUpMwPerHour = 39 }), result, "beyond its ramp");
        Refused(Hours(loadMw, unit with { StartupMw = 39 }), result, "1 MW more output and reserve than it can reach");
        Refused(Hours(loadMw, unit with { ShutdownMw = 79 }), result, "outside 20 to 79");
        Refused(Hours(loadMw, unit.Offering(period => period with { Commitment = Commitment.On })), result, "must run");
        Refused(Hours(loadMw, unit.Offering(period => period with { Commitment = Commitment.Off })), result, "not available");
        Refused(Hours(loadMw, unit), result with { Units = [result.Units[0] with { BindingRamps = [new(1, true, 5)] }] }, "ramp that does not bind");
    }

    [Fact]
    public void A_price_on_a_lifted_interface_is_caught()
    {
        var limited = TwoLines with { Grid = TwoLines.Grid.Watching(new("East", [0, 1], [1, 1], 150, 999)) };

        Refused(limited with { InterfacesLifted = [[0]] }, limited.Solve(), "on a limit that does not bind");
    }

    [Fact]
    public void A_dispatch_that_ignores_an_interface_is_caught() =>
        Refused(TwoLines with { Grid = TwoLines.Grid.Watching(new("East", [0, 1], [1, 1], 150, 999)) }, TwoLines.Solve(), "interface East is 50 MW over");

    [Fact]
    public void A_contingency_that_adds_little_to_a_full_branch_is_caught()
    {
        // The weak line carries 1 MW, which is under 3% of the other's rating.
        var problem = TwoLines with { Grid = GridOf(2, Line(0, 1, 199.5), Line(0, 1, 2, reactance: 19.9)) };
        var secured = problem with { Grid = problem.Grid.Secured([1]) };

        Refused(secured, problem.Solve(), "0.5 MW over its rating after loss of 1");
        Near([199.5, 0.5], secured.Solve().Outputs());
    }

    [Fact]
    public void Storage_that_breaks_its_rules_or_wastes_its_water_is_caught()
    {
        Unit[] others = [Running(20, 100), Running(90, 100)];
        var (problem, small) = (StorageTests.Stored([40, 120], 100, others), StorageTests.Stored([40, 120], 8, others));
        var result = problem.Solve();

        Refused(small, result, "holds 20 MWh, outside 0 to 8");
        Refused(problem, small.Solve(), "water value that goes from $25 to $90");
        Refused(problem, result with { Reservoirs = [result.Reservoirs[0] with { WaterValue = [24, 24] }] }, "Turbine would gain $1 ");
        Refused(problem, result with { Units = [result.Units[0] with { On = [true, true] }, .. result.Units[1..]] }, "generates and pumps at once");
    }

    [Fact]
    public void A_relaxed_unit_off_its_price_or_its_share_is_caught()
    {
        var problem = Hours([105], Running(20, 100), RelaxedUnitTests.Turbine);
        var result = problem.Solve();

        Tampered(problem, "would gain $15.00 on another schedule", period => period with { EnergyPrice = [66] });
        Tampered(problem, "would gain $5.00 on another schedule", period => period with { EnergyPrice = [64] });
        Refused(problem, result with { Units = [result.Units[0], result.Units[1] with { OnShare = [0.2] }] }, "1 MW outside the limits of its share");
    }

    [Fact]
    public void The_checker_uses_nothing_of_the_formulation()
    {
        string[] others = ["Formulation.", "Network.", "Solver.", "Solving.", "UnitLimits", "CostCurveGeometry"];
        var types = new ArchLoader().LoadAssembly(typeof(Clearing).Assembly).Build().Types;

        var used = types.Where(type => type.FullName.StartsWith("MarketOps.Engine.Checking.", StringComparison.Ordinal))
            .SelectMany(type => type.Dependencies).Select(dependency => dependency.Target.FullName).Distinct().ToList();

        Assert.Contains("MarketOps.Engine.ClearingResult", used);
        Assert.DoesNotContain(used, name => others.Any(other => name.StartsWith($"MarketOps.Engine.{other}", StringComparison.Ordinal)));
    }

    private static void Tampered(ClearingProblem problem, string fault, Func<PeriodResult, PeriodResult> change)
    {
        var result = problem.Solve();
        Refused(problem, result with { Periods = [change(result.Periods[0])] }, fault);
    }

    private static void Refused(ClearingProblem problem, ClearingResult result, string fault) =>
        Assert.Contains(Clearing.Check(problem, result), found => found.Message.Contains(fault, StringComparison.Ordinal));
}
