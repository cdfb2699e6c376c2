using static MarketOps.Engine.Tests.Cases;

namespace MarketOps.Engine.Tests;

public class WorkedPriceTests
{
    [Fact]
    public void The_five_bus_system_has_its_published_dispatch_and_prices()
    {
        var result = FiveBus().Solve();

        Near([40, 170, 323.495, 0, 466.505], result.Outputs());
        Near([16.9774, 26.3845, 30, 39.9427, 10], result.Lmps(), 1e-4);
        Assert.Equal(32.8924, result.Periods[0].EnergyPrice[0], 1e-4);
        var limit = Assert.Single(result.Periods[0].BindingLimits);
        Near([5, -240, 62.3220], [limit.Branch, limit.FlowMw, limit.ShadowPrice]);
        Near([17_479.90, 17_479.90], [result.Objective, result.Bound], 0.01);
    }

    [Fact]
    public void Imports_stop_at_what_one_line_can_carry_after_losing_the_other()
    {
        var line = Line(0, 1, 100) with { EmergencyMw = 120 };

        var result = Hour(GridOf(2, line, line).Secured([0], [1]), [0, 200], Running(20, 500), Running(50, 500, 1)).Solve();

        Near([120, 80], result.Outputs());
        Near([20, 50], result.Lmps());
    }

    [Fact]
    public void Losses_are_generated_once_and_priced_at_the_margin()
    {
        var result = (Hour(GridOf(2, Line(0, 1, resistance: 0.02)), [0, 100], Running(20, 500)) with { MarginalLosses = true }).Solve();

        Assert.InRange(result.Outputs()[0], 102.0, 102.1);
        Assert.Equal(20, result.Lmps()[0], 1e-6);
        Assert.InRange(result.Lmps()[1], 20.80, 20.86);
    }

    [Fact]
    public void An_up_to_congestion_bid_sets_the_spread()
    {
        var problem = Hour(GridOf(2, Line(0, 1, 100)), [0, 80], Running(20, 500), Running(50, 500, 1));

        var result = (problem with { Bids = [new Bid(0, Source: 0, Sink: 1, MaxMw: 50, Cost: -12)] }).Solve();

        Near([20], result.BidMw);
        Near([20, 32], result.Lmps());
    }

    [Fact]
    public void A_binding_ramp_makes_the_hour_before_it_negative()
    {
        var slow = Running(18, 400) with { RampUpMwPerHour = 25, RampDownMwPerHour = 25, Initial = new InitialState(true, 9, 190) };

        var result = Hours([200, 300], slow, Running(60, 400)).Solve();

        Near([200, 225], result.Units[0].Mw);
        Near([-24, 60], [result.Lmps(0)[0], result.Lmps(1)[0]]);
    }

    [Fact]
    public void A_turbine_at_its_minimum_does_not_set_the_price()
    {
        var result = Hours([105], Running(20, 100), Startable(50, 10, 20, startCost: 200, noLoadCost: 100) with { MinRunHours = 1 }).Solve();

        Near([95, 10], result.Outputs());
        Near([20], result.Lmps());
        Assert.Equal(95 * 20 + 10 * 50 + 300, result.Objective, 1e-6);
    }

    [Fact]
    public void Reserve_is_priced_at_the_energy_profit_that_it_forgoes()
    {
        var problem = Hours([120], Running(20, 100, reserves: new ReserveOffer(0, 30)), Running(50, 100, reserves: new ReserveOffer(0, 10)));

        var result = (problem with { ReserveProducts = [new("spin")], ReserveRequirements = [Requirement(30, Unlimited, 0)] }).Solve();

        Near([80, 40], result.Outputs());
        Near([20, 10], result.Units.Select(unit => unit.ReserveMw[0][0]));
        Near([50, 30], [result.Lmps()[0], result.Periods[0].ReservePrice[0]]);
    }

    [Theory]
    [InlineData(20, 1700, 850, 1730)]
    [InlineData(5, 850, 850, 880)]
    public void Nested_shortages_add_their_penalties(double synchronizedMw, double synchronized, double nonSynchronized, double lmp)
    {
        var result = (Hours([90], Running(30, 100, reserves: new ReserveOffer(0, 100))) with
        {
            ReserveProducts = [new("synchronized"), new("non-synchronized")],
            ReserveRequirements = [Requirement(synchronizedMw, 850, 0), Requirement(30, 850, 0, 1)],
        }).Solve();

        var prices = result.Periods[0].ReservePrice;
        Near([synchronized, nonSynchronized, lmp], [prices.Sum(), prices[1], result.Lmps()[0]]);
        Assert.Equal(20, result.Periods[0].ReserveShortMw[1], 1e-6);
    }

    [Fact]
    public void A_five_minute_price_is_per_megawatt_hour()
    {
        var result = (Hours([60], Running(24, 100)) with { PeriodHours = [1.0 / 12] }).Solve();

        Near([24, 120], [result.Lmps()[0], result.Objective]);
    }
}
