using static MarketOps.Engine.Tests.Cases;

namespace MarketOps.Engine.Tests;

public class HardUnitTests
{
    private static readonly Unit Backstop = Running(50, 500);

    [Fact]
    public void A_minimum_run_longer_than_the_day_holds_to_its_end() =>
        Near([0, 100, 10], Hours([0, 200, 110], Startable(30, 10, 100) with { MinRunHours = 48 }, Running(20, 110).Offering(
            period => period, period => period with { MaxMw = 100 }, period => period)).Solve().Units[0].Mw);

    [Fact]
    public void Up_and_down_time_carry_over_from_yesterday()
    {
        var dear = Startable(90, 10, 50) with { MinRunHours = 3, Initial = new InitialState(true, 1, 10) };
        var cheap = Startable(10, 10, 50) with { MinDownHours = 3, Initial = new InitialState(false, 2, 0) };

        var result = Hours([100, 100, 100], dear, cheap, Backstop).Solve();

        Near([10, 10, 0, 0, 50, 50], [.. result.Units[0].Mw, .. result.Units[1].Mw]);
    }

    [Theory]
    [InlineData(2, 100)]
    [InlineData(3, 900)]
    public void An_early_start_counts_yesterdays_hours_off(double hoursOff, double startCost)
    {
        var unit = Startable(10, 10, 50) with { StartCosts = [new(0, 100), new(4, 900)], Initial = new InitialState(false, hoursOff, 0) };

        Assert.Equal(500 + startCost, Hours([0, 50], unit).Solve().Objective, 1e-6);
    }

    [Fact]
    public void A_start_up_ramp_below_the_minimum_still_lets_the_unit_start() =>
        Near([40, 50], Hours([90, 90], Startable(10, 40, 90) with { StartupMw = 5, RampUpMwPerHour = 10 }, Backstop).Solve().Units[0].Mw);

    [Fact]
    public void A_slow_unit_told_to_stop_stops()
    {
        var slow = Running(10, 200, minMw: 50).Offering(period => period, period => period with { Commitment = Commitment.Off }) with
        {
            RampDownMwPerHour = 5,
            ShutdownMw = 50,
            MinRunHours = 24,
            Initial = new InitialState(true, 1, 200),
        };

        Near([200, 0], Hours([300, 300], slow, Backstop).Solve().Units[0].Mw);
    }

    [Fact]
    public void A_slow_unit_told_to_stop_in_the_next_five_minutes_stops()
    {
        var stopping = Running(10, 200, minMw: 50).Offering(period => period with { Commitment = Commitment.Off });
        var slow = stopping with { RampDownMwPerHour = 5, ShutdownMw = 50, Initial = new InitialState(true, 1, 200) };

        Near([0, 300], (Hours([300], slow, Backstop) with { PeriodHours = [1.0 / 12] }).Solve().Outputs());
    }

    [Fact]
    public void A_derate_below_the_minimum_wins_over_the_minimum_and_the_ramp()
    {
        var unit = Running(10, 200, minMw: 50).Offering(period => period, period => period with { MaxMw = 30 }, period => period) with
        {
            RampUpMwPerHour = 5,
            RampDownMwPerHour = 5,
            Initial = new InitialState(true, 9, 200),
        };

        Near([200, 30, 50], Hours([300, 300, 300], unit, Backstop).Solve().Units[0].Mw);
    }

    [Fact]
    public void A_unit_that_is_on_at_no_output_pays_for_no_second_start()
    {
        var result = Hours([50, 0, 50], Startable(10, 0, 50, startCost: 700, noLoadCost: 1)).Solve();

        Assert.Equal([true, true, true], result.Units[0].On);
        Assert.Equal(1703, result.Objective, 1e-6);
    }

    [Fact]
    public void Load_at_the_edge_of_a_block_is_priced_between_the_two_blocks() =>
        Assert.InRange((Hours([100], Running(20, 100), Backstop) with { ImbalancePenalty = 5000 }).Solve().Lmps()[0], 20, 50);

    [Fact]
    public void Sloped_offers_meet_at_one_price()
    {
        // 10 + a / 10 = 12 + b / 5, with a + b = 137.
        var result = Hours([137], Sloped(10, 30), Sloped(12, 52)).Solve();

        Near([98, 39], result.Outputs(), 0.01);
        Near([19.8, 98 * 14.9 + 39 * 15.9], [result.Lmps()[0], result.Objective]);

        static Unit Sloped(double from, double to) => Running(0, 200).Offering(period => period with { Curve = new([new(0, 200, from, to)]) });
    }

    [Fact]
    public void Equal_prices_at_one_bus_share_pro_rata()
    {
        var problem = Hours([100], Running(20, 100), Running(20, 250)) with { Bids = [new Bid(0, 0, null, 50, 20)] };

        var result = problem.Solve();

        Near([25, 62.5, 12.5], [.. result.Outputs(), .. result.BidMw]);
    }

    [Fact]
    public void Equal_bids_to_buy_share_pro_rata() =>
        Near([15, 45], (Hours([0], Running(20, 60)) with { Bids = [new(0, null, 0, 25, -40), new(0, null, 0, 75, -40)] }).Solve().BidMw);

    [Fact]
    public void What_a_ramp_keeps_one_unit_from_taking_is_shared_by_the_rest()
    {
        var slow = Running(20, 100) with { RampUpMwPerHour = 10, Initial = new InitialState(true, 9, 0) };

        Near([10, 50, 100], Hours([160], slow, Running(20, 100), Running(20, 200)).Solve().Outputs());
    }
}
