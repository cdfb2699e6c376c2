using MarketOps.Engine;
using MarketOps.Sandbox.Matpower;
using MarketOps.Tests;

namespace MarketOps.Sandbox.Tests;

public sealed class MatpowerTests
{
    /// <summary>
    /// A triangle of equal lines with 150 MW of load at bus 70. Two thirds of what bus 1 makes, and a third of what bus 5 makes, cross
    /// the 80 MW line, so they make 90 and 60 MW: $900 + $5, and $1,800.
    /// </summary>
    internal const string Triangle = """
        function mpc = triangle
        %{
        mpc.baseMVA = 1;
        %}
        mpc.version = '2';
        mpc.baseMVA = 100;
        mpc.bus = [
            1  3 0   0 0  0 1 1 0 230;  % a comment; with ] and '
            % 2 1 999 0 0 0 1 1 0 230;
            5, 2, 0, 0, 0, 0, 1, 1, 0, 230
            70 1 140 0 10 0 1 ...
                1 0 230; 71 4 0 0 0 0 1 1 0 230;
        ];
        mpc.gen = [
            1  0 0 Inf -Inf 1 100 1 200 0;
            70 0 0 0 0 1 100 0 200 0;
            5  0 0 0 0 1 100 1 200 0;
        ];
        mpc.branch = [
            1 70 0 0 0 0 0 0 0 0 0;
            1 5  0 0.1 0 0  0 0   0 0 1;
            70 1 0 0.1 0 80 0 100 0 0 1;
            5 70 0 0.05 0 0 0 0   2 0 1;
        ];
        mpc.gencost = [
            2 0 0 2 10 5 0 0;
            2 0 0 2 1 0 0 0;
            1 0 0 2 0 0 200 6000;
        ];
        mpc.bus_name = { 'Ash 100%'; 'O''Birch'; 'Cedar'; 'Dead' };
        """;

    [Fact]
    public void ReadsGapsCommentsPaddingAndRowsOutOfService()
    {
        using var file = new TextCase("case.m", Triangle);
        var source = MatpowerDispatch.Read(file.Path, null);
        var result = Solve(source.Problem);

        Assert.Equal([1, 5, 70], source.BusNumbers);
        Assert.Equal(["2", "3", "4"], source.Problem.Grid.Branches.Select(branch => branch.Name));
        Assert.Equal([90, 0, 60], result.Units.Select(unit => Math.Round(unit.Mw[0], 6)));
        Assert.Equal(2_705, result.Objective, 4);
        Assert.Equal(50, result.Periods[0].Lmp(2), 4);
        Assert.Equal(["Ash 100%", "O'Birch", "Cedar"], new MatpowerCase(file.Path).Buses.Select(bus => bus.Name));
    }

    [Theory]
    [InlineData("'Dead' };", "'Dead' };\nmpc.bus(:, 3) = 2 * mpc.bus(:, 3);", "line 31: the statement that begins 'mpc.bus(:'")]
    [InlineData("'Dead' };", "'Dead' }; mpc = scale_load(2, mpc);", "line 30: the statement that begins 'mpc'")]
    [InlineData("'Dead' };", "'Dead' }; mpc.baseMVA = 10;", "'mpc.baseMVA' is set a second time")]
    [InlineData("6000;\n];", "6000;\n] * 2;", "line 25: the statement that begins 'mpc.gencost'")]
    [InlineData("6000;\n];", "6000;", "the table 'gencost' is not closed")]
    [InlineData("1 5  0 0.1", "1 5  0 0", "line 21 (branch row 2): its reactance is zero")]
    [InlineData("1 5  0 0.1", "1 6  0 0.1", "there is no bus 6")]
    [InlineData("1 5  0 0.1", "1 5  0.1", "it has 10 columns, and the first row has 11")]
    [InlineData("70 1 140", "70 1 NaN", "Pd is 'NaN'")]
    [InlineData("71 4", "70 4", "bus 70 is listed twice")]
    [InlineData("2 0 0 200 6000", "3 0 0 100 4000 200 6000", "the price falls from $40 to $20 at 100 MW")]
    [InlineData("2 0 0 2 10 5", "2 0 0 5 10 5", "n is 5, but 4 numbers follow it")]
    public void RefusesABrokenFileByPlaceAndCause(string from, string to, string message)
    {
        using var file = new TextCase("case.m", Triangle.Replace(from, to));

        Assert.Contains(message, Assert.Throws<CaseException>(() => MatpowerDispatch.Read(file.Path, null)).Message);
    }

    [Fact]
    public void NamesTheBusWhoseLoadNothingReaches()
    {
        using var file = new TextCase("case.m", Triangle.Replace("71 4 0", "71 1 7"));

        Assert.Contains("7 MW of load at bus 71", Assert.Throws<InfeasibleProblemException>(() => MatpowerDispatch.Read(file.Path, null)).Message);
    }

    [Fact]
    public void FollowsACubicCost()
    {
        // 0.004 p³ has a marginal cost of $30 at 50 MW, where it costs $500.
        using var file = new TextCase("case.m", Triangle.Replace("2 0 0 2 10 5 0 0", "2 0 0 4 0.004 0 0 0"));

        Assert.Equal(500 + (100 * 30), Solve(MatpowerDispatch.Read(file.Path, null).Problem).Objective, tolerance: 0.1);
    }

    [Fact]
    public void AChangeTableGroupsItsRowsByLabel()
    {
        using var file = new TextCase("case.m", Triangle);
        using var table = new TextCase("changes.m", """
            function chgtab = changes
            define_constants;
            chgtab = [
                7 0 CT_TBRCH 2 BR_STATUS CT_REP 0;
                8 0 CT_TGEN 1 GEN_STATUS CT_REP 0;
                7 0 3 4 11 1 0;
            ];
            """);
        var source = MatpowerDispatch.Read(file.Path, table.Path);

        Assert.Equal([0, 2], Assert.Single(source.Problem.Grid.Contingencies).Branches);
        Assert.Contains("take out a generator are left out: 1", Assert.Single(source.Warnings));
    }

    /// <summary>The costs are MATPOWER's, and with contingencies those of a separate linear program.</summary>
    [Theory]
    [InlineData("case5_pjm", null, 17_479.90)]
    [InlineData("case300_ieee", null, 517_585.53)]
    [InlineData("case500_goc", null, 440_428.23)]
    [InlineData("case2383wp_k", null, 1_796_340.10)]
    [InlineData("case118_ieee", "all", 330_758.33)]
    [InlineData("case300_ieee", "all", 4_811_480.52)]
    public void PublicCasesCostWhatOtherSolversFind(string name, string? contingencies, double cost)
    {
        var problem = MatpowerDispatch.Read(PublicCases.Find($"matpower/pglib_opf_{name}.m"), contingencies).Problem;

        Assert.Equal(cost, Solve(contingencies is null ? problem : problem with { OverloadPenalty = 2_000 }).Objective, tolerance: 0.01);
    }

    private static ClearingResult Solve(ClearingProblem problem) => Clearing.Solve(problem, new SolveOptions(), TestContext.Current.CancellationToken);
}
