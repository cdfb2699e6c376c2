using static MarketOps.Engine.Tests.Cases;

namespace MarketOps.Engine.Tests;

public class RelaxedUnitTests
{
    internal static readonly Unit Turbine = Startable(50, 10, 20, startCost: 200, noLoadCost: 100) with { MinRunHours = 1, Relaxed = true };

    [Fact]
    public void A_fast_start_turbine_sets_the_price_with_its_fixed_costs()
    {
        var result = Hours([105], Running(20, 100), Turbine).Solve();

        Near([100, 5, 65, 0.25], [.. result.Outputs(), .. result.Lmps(), .. result.Units[1].OnShare!]);
    }

    [Fact]
    public void It_stays_partly_on_while_other_units_are_committed_whole()
    {
        var result = Hours([105], Startable(20, 50, 100, startCost: 300), Turbine).Solve();

        Near([65, 300 + 100 * 20 + 5 * 65], [.. result.Lmps(), result.Objective]);
    }

    [Fact]
    public void Its_start_is_priced_into_the_hour_that_needs_most_of_it()
    {
        var result = Hours([105, 110], Running(20, 100), Turbine).Solve();

        Near([55, 65], [.. result.Lmps(0), .. result.Lmps(1)]);
    }

    [Fact]
    public void A_minimum_run_that_it_carries_in_does_not_keep_it_from_setting_the_price() =>
        Near([55], Hours([105], Running(20, 100), Turbine with { Initial = new(true, 0.25, 10) }).Solve().Lmps());

    [Fact]
    public void A_sloped_offer_runs_its_share_at_the_lowest_average_cost()
    {
        // (100 + 10 p + p * p / 4) / p is least at 20 MW, where it is $20.
        var sloped = Startable(0, 0, 40, noLoadCost: 100).Offering(period => period with { Curve = new([new(0, 40, 10, 30)]) });

        var result = Hours([5], sloped with { Relaxed = true }).Solve();

        Near([20, 0.25, 100], [.. result.Lmps(), .. result.Units[0].OnShare!, result.Objective]);
    }
}
