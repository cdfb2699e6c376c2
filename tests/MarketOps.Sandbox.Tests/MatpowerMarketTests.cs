using MarketOps.Engine;
using MarketOps.Sandbox.Studies;
using MarketOps.Tests;

namespace MarketOps.Sandbox.Tests;

public sealed class MatpowerMarketTests
{
    [Fact]
    public void TheSeedAloneDecidesTheMarket()
    {
        using var file = new TextCase("case.m", MatpowerTests.Triangle);
        string Digest(int seed) => Cases.Load(file.Path, SmallCase.Day, 1, seed).Digest;

        Assert.Equal(Digest(1), Digest(1));
        Assert.NotEqual(Digest(1), Digest(2));
    }

    [Fact]
    public void RaisesAndReportsOnlyTheLimitThatNoDispatchRelieves()
    {
        // A 5 MW spur feeds 20 MW of load.
        using var file = new TextCase("case.m", MatpowerTests.Triangle.Replace("71 4 0", "71 1 20").Replace("1 70 0 0 0 0 0 0 0 0 0", "70 71 0 0.1 0 5 0 0 0 0 1"));
        var system = Cases.Load(file.Path, SmallCase.Day, 1, seed: 1);
        var branches = system.Network.Branches;

        Assert.Equal([false, true, true, true], branches.Select(branch => branch.IsContingency));
        Assert.InRange(branches[0].NormalMw!.Value, 20, 25);
        Assert.Equal((80, 100), (branches[2].NormalMw, branches[2].EmergencyMw));
        Assert.NotEmpty(system.Warnings);
        Assert.All(system.Warnings, warning => Assert.Contains("no dispatch relieves branch 70-71 #1", warning));
    }

    [Fact]
    public void ADayIsCongestedAsAskedAndItsDispatchesRampFromEachOther()
    {
        var path = PublicCases.Find("matpower/case_ACTIVSg2000.m");
        var day = new PjmSizeDay(path, binding: 30);
        var first = Clearing.Solve(day.Dispatch(0, null), new SolveOptions(), TestContext.Current.CancellationToken);
        var next = day.Dispatch(1, first);

        // The search aims 20 higher, since it counts with commitment relaxed.
        Assert.InRange(day.BindingAtPeak, 44, 56);
        Assert.Equal((24, 20_000), (day.DayAhead.PeriodCount, day.DayAhead.Bids.Length));
        ProblemValidation.Validate(day.DayAhead);
        Assert.Same(day.DayAhead.Grid, next.Grid);
        Assert.Equal(0, first.Periods[0].UnservedMw);
        Assert.Equal(first.Units.Select(unit => (double?)unit.Mw[0]), next.Units.Select(unit => unit.Initial.Mw));
    }
}
