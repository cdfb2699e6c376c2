using MarketOps.Contracts;
using MarketOps.Tests;

namespace MarketOps.Sandbox.Tests;

public sealed class AncillaryTests
{
    private static readonly DateOnly Day = new(2026, 7, 15);

    [Theory]
    [InlineData(RegulationSignal.RegA, 4, 7)]
    [InlineData(RegulationSignal.RegD, 25, 33)]
    public void A_signal_stays_in_range_centres_on_zero_and_has_its_mileage(RegulationSignal signal, double least, double most)
    {
        var (signals, start) = (new RegulationSignals(new Draws(1)), new MarketDay(Day).Start);

        var day = Enumerable.Range(0, 24 * 1_800).Select(i => signals.At(signal, start.AddSeconds(2 * i))).ToList();

        Assert.InRange(day.Max(Math.Abs), 0.8, 1);
        Assert.InRange(day.Average(), -0.1, 0.1);
        Assert.InRange(day.Zip(day.Skip(1), (from, to) => Math.Abs(to - from)).Sum() / 24, least, most);
    }

    [Fact]
    public void Requirements_are_scaled_to_the_thermal_fleet()
    {
        var rules = Cases.Load(null, Day, 1, 1).Rules;

        // 0.8% and 0.5% of 3,740 MW, rounded up; one and a half times 200 MW.
        Assert.Equal((30, 19, 300), (rules.RegulationHighMw, rules.RegulationLowMw, rules.PrimaryReserveMw));
    }

    [Fact]
    public void A_case_with_no_battery_gets_both_signals_and_a_demand_resource()
    {
        var system = Cases.Load(PublicCases.Find("matpower/pglib_opf_case118_ieee.m"), Day, 1, 1);

        var generators = system.Regulators.Where(unit => system.Generators.Any(other => other.Id == unit.Resource)).ToList();
        Assert.Equal([RegulationSignal.RegA, RegulationSignal.RegD], generators.Select(unit => unit.Signal).Distinct().Order());
        Assert.True(generators.Sum(unit => unit.Mw) > 2 * system.Rules.RegulationHighMw);
        Assert.Equal(Assert.Single(system.RegulatingLoads).Id, Assert.Single(system.Regulators.Except(generators)).Resource);
    }
}
