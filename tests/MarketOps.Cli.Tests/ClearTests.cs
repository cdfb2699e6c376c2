using System.Text.Json.Nodes;
using MarketOps.Tests;

namespace MarketOps.Cli.Tests;

public sealed class ClearTests : IDisposable
{
    /// <summary>Twin 60 MW lines carry $10 power to 100 MW of load, beside which a $30 unit can make 50 MW.</summary>
    private const string TwoBuses = """
        mpc.baseMVA = 100;
        mpc.bus = [4 3 0 0 0 0 1 1 0 230; 9 1 100 0 0 0 1 1 0 230];
        mpc.gen = [4 0 0 0 0 1 100 1 200 0; 9 0 0 0 0 1 100 1 50 0];
        mpc.branch = [4 9 0 0.1 0 60 0 0 0 0 1; 9 4 0 0.1 0 60 0 70 0 0 1];
        mpc.gencost = [2 0 0 2 10 0; 2 0 0 2 30 0];
        """;

    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task WritesASecureDispatchInTheCasesOwnNames()
    {
        var outcome = await ClearAsync(TwoBuses, "--contingencies", "all");
        string[] Rows(string file) => File.ReadAllLines(_scratch[$"out/{file}"])[1..];

        Assert.Equal(0, outcome.ExitCode);
        Assert.StartsWith("cost 1,800.00, bound 1,800.00", outcome.Output);
        Assert.Equal(1_800, (double)JsonNode.Parse(File.ReadAllText(_scratch["out/summary.json"]))!["objective"]!);
        Assert.Equal(["1,1,1,60.000000,0.000000", "1,2,1,40.000000,0.000000"], Rows("dispatch.csv"));
        Assert.Equal(["1,4,10.000000,30.000000,-20.000000,0.000000", "1,9,30.000000,30.000000,0.000000,0.000000"], Rows("lmps.csv"));
        Assert.Equal(["1,1,4,9,30.000000,60.000000,0.000000", "1,2,9,4,-30.000000,60.000000,0.000000"], Rows("flows.csv"));
        Assert.Equal(["1,1,loss of branch 2,60.000000,60.000000,20.000000"], Rows("constraints.csv"));
    }

    [Theory]
    [InlineData("9 1 100", "9 1 300", "0.1", 1, "case.m has no feasible schedule. Period 1: 50 MW of load cannot be served")]
    [InlineData("9 1 100", "9 1 many", "0.1", 2, "case.m, line 2 (bus row 2): Pd is 'many'")]
    [InlineData("9 1 100", "9 1 100", "5%", 2, "--gap: '5%' is not a fraction")]
    public async Task AFailureSaysWhyAndWritesNothing(string from, string to, string gap, int exitCode, string message)
    {
        var outcome = await ClearAsync(TwoBuses.Replace(from, to), "--gap", gap);

        Assert.Equal((exitCode, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(message, outcome.Errors);
        Assert.Empty(Directory.GetFiles(_scratch.Root, "*.csv*", SearchOption.AllDirectories));
    }

    // The optimum lies between a bound and a cost that were found independently.
    [Theory]
    [InlineData("ca_2014-09-01_reserves_3", 48_402.01, 48_410.68)]
    [InlineData("ferc_2015-01-01_lw", 84_786_148.77, 84_790_026.18)]
    public async Task ALargePublicCaseClearsWithinTheGapOfItsKnownOptimum(string name, double knownBound, double knownCost)
    {
        var outcome = await Executable.RunAsync(["clear", PublicCases.Find($"pglib-uc/{name}.json"), "--out", _scratch["out"]]);

        Assert.Equal(0, outcome.ExitCode);
        var summary = JsonNode.Parse(File.ReadAllText(_scratch["out/summary.json"]))!;
        Assert.InRange((double)summary["objective"]!, knownBound, knownCost / 0.999);
        Assert.InRange((double)summary["bound"]!, 0.999 * (double)summary["objective"]!, knownCost);
    }

    [Fact]
    public async Task ASignalStopsTheSearch()
    {
        using var running = new Executable(["clear", PublicCases.Find("pglib-uc/rts_gmlc_2020-01-27.json"), "--gap", "0", "--out", _scratch["out"]]);
        await running.WaitForAsync(@"\d s  ");
        var outcome = await running.TerminateAsync();

        Assert.Equal(143, outcome.ExitCode);
        Assert.Contains("No file was written", outcome.Errors);
        Assert.Empty(Directory.GetFiles(_scratch["out"]));
    }

    private Task<Outcome> ClearAsync(string text, params string[] options)
    {
        File.WriteAllText(_scratch["case.m"], text);
        return Executable.RunAsync(["clear", _scratch["case.m"], "--out", _scratch["out"], .. options]);
    }
}
