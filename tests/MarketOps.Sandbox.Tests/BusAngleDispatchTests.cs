using MarketOps.Benchmarks.EngineSuite;
using MarketOps.Engine;
using MarketOps.Sandbox.Matpower;
using MarketOps.Tests;

namespace MarketOps.Sandbox.Tests;

public sealed class BusAngleDispatchTests
{
    [Fact]
    public void KeepsLimitsAndRamps()
    {
        using var file = new TextCase("case.m", MatpowerTests.Triangle);
        var problem = MatpowerDispatch.Read(file.Path, null).Problem;
        var slow = problem.Units[0] with { Initial = new(On: true, Hours: 1, Mw: 40), RampUpMwPerHour = 60 };
        var ramped = problem with { PeriodHours = [0.5], Units = [slow, .. problem.Units[1..]] };

        Assert.Equal(2_705, BusAngleDispatch.Solve(problem), 4);
        Assert.Equal(0.5 * (5 + (70 * 10) + (80 * 30)), BusAngleDispatch.Solve(ramped), 4);
        Assert.Equal(BusAngleDispatch.Solve(ramped), Clearing.Solve(ramped, new SolveOptions(), TestContext.Current.CancellationToken).Objective, 4);
    }

    [Fact]
    public void FindsMatpowersCostOnAGridWithAPhaseShifter() => Assert.Equal(
        517_585.53, BusAngleDispatch.Solve(MatpowerDispatch.Read(PublicCases.Find("matpower/pglib_opf_case300_ieee.m"), null).Problem), tolerance: 0.01);
}
