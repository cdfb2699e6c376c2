using static MarketOps.Engine.Tests.Cases;

namespace MarketOps.Engine.Tests;

public class HardNetworkTests
{
    [Fact]
    public void A_phase_shifter_pushes_flow_onto_the_line_beside_it()
    {
        // 0.04 rad around a loop of 0.2 p.u. drives 20 MW.
        var result = Hour(GridOf(2, Line(0, 1), Line(0, 1) with { ShiftRadians = 0.04 }), [0, 100], Running(20, 500)).Solve();

        Near([70, 30], result.Periods[0].FlowMw);
    }

    [Fact]
    public void Parallel_branches_with_swapped_ends_share_the_flow()
    {
        var result = Hour(GridOf(2, Line(0, 1), Line(1, 0, 30)), [0, 100], Running(20, 500), Running(50, 500, 1)).Solve();

        Near([30, -30], result.Periods[0].FlowMw);
        Near([20, 50], result.Lmps());
    }

    [Fact]
    public void A_series_capacitor_draws_flow_to_its_path()
    {
        var grid = GridOf(3, Line(0, 1), Line(1, 2, reactance: -0.075), Line(0, 2));

        Near([80, 80, 20], Hour(grid, [0, 0, 100], Running(20, 500)).Solve().Periods[0].FlowMw);
    }

    [Fact]
    public void Each_island_has_its_own_price()
    {
        var result = Hour(GridOf(4, Line(0, 1), Line(2, 3)), [0, 10, 0, 30], Running(20, 500), Running(50, 500, 2)).Solve();

        Near([10, 30], result.Outputs());
        Near([20, 20, 50, 50], result.Periods[0].EnergyPrice);
    }

    [Fact]
    public void A_dead_bus_loses_its_load_and_takes_its_neighbours_price()
    {
        var problem = Hour(GridOf(3, Line(0, 1, 10), Line(1, 2)), [0, 40, 7], Running(20, 500), Running(50, 500, 1));

        var result = (problem with { BranchesOut = [[1]], ImbalancePenalty = 5000 }).Solve();

        Near([20, 50, 50, 7], [.. result.Lmps(), result.Periods[0].UnservedMw]);
    }

    [Fact]
    public void A_contingency_that_cuts_off_a_radial_bus_is_counted_and_left_out()
    {
        var result = Hour(GridOf(2, Line(0, 1, 100)).Secured([0]), [0, 80], Running(20, 500)).Solve();

        Near([20, 20, 1], [.. result.Lmps(), result.Periods[0].SplittingContingencies]);
    }

    [Fact]
    public void Positive_offers_can_give_a_negative_lmp()
    {
        // A MW more at bus 0 lets the $10 unit make two more and the $50 unit one less.
        var result = Hour(GridOf(3, Line(0, 1), Line(1, 2), Line(0, 2, 20)), [0, 0, 100], Running(10, 500, 1), Running(50, 500, 2)).Solve();

        Near([-30, 10, 50], result.Lmps());
    }

    [Fact]
    public void An_overload_that_nothing_can_relieve_is_priced_at_the_penalty()
    {
        var result = (Hour(GridOf(2, Line(0, 1, 50)), [0, 80], Running(20, 500)) with { OverloadPenalty = 2000 }).Solve();

        Near([20, 2020, 80 * 20 + 30 * 2000], [.. result.Lmps(), result.Objective]);
    }

    [Theory]
    [InlineData(1, 45, 60)]
    [InlineData(-1, -30, 40)]
    public void An_interface_holds_a_weighted_sum_of_flows_each_way(int sign, double flowMw, double importMw)
    {
        // Each line carries half of the import, so the sum is three quarters of it.
        var grid = GridOf(2, Line(0, 1), Line(1, 0)).Watching(new("East", [0, 1], [sign, -0.5 * sign], 45, 30));

        var result = Hour(grid, [0, 100], Running(20, 500), Running(50, 500, 1)).Solve();

        var limit = Assert.Single(result.Periods[0].BindingLimits);
        Assert.Equal("East", limit.NameIn(grid));
        Near([importMw, 20, 50, flowMw, 30 / 0.75], [result.Outputs()[0], .. result.Lmps(), limit.FlowMw, limit.ShadowPrice]);
    }

    [Fact]
    public void An_overloaded_interface_pays_the_penalty()
    {
        var problem = Hour(GridOf(2, Line(0, 1)).Watching(new("East", [0], [1], 50, 50)), [0, 80], Running(20, 500));

        Assert.Equal(80 * 20 + 30 * 2000, (problem with { OverloadPenalty = 2000 }).Solve().Objective, 1e-6);
    }

    [Fact]
    public void A_negative_offer_cannot_waste_power_as_false_losses()
    {
        var result = (Hour(GridOf(2, Line(0, 1, resistance: 0.02)), [0, 100], Running(-20, 500)) with { MarginalLosses = true }).Solve();

        Assert.InRange(result.Outputs()[0], 102.0, 102.1);
        Assert.InRange(result.Lmps()[1], -20.86, -20.80);
    }
}
