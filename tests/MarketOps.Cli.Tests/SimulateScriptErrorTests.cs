namespace MarketOps.Cli.Tests;

public sealed class SimulateScriptErrorTests
{
    [Theory]
    [InlineData("--trip bluff-1", "--trip: 'bluff-1' is not of the form UNIT@")]
    [InlineData("--trip bluff-9@10:00", "names no unit of this system. Of its 22, the closest are bluff-1, bluff-2")]
    [InlineData("--trip bluff-1@10:02", "begins a five-minute interval")]
    [InlineData("--trip bluff-1@10:00+0", "needs a length of 0.25 to 8760 hours")]
    [InlineData("--trip bluff-1@10:00 --trip bluff-1@13:55", "'bluff-1@13:55' overlaps another outage of bluff-1")]
    [InlineData("--line-outage MESA@10:00", "--line-outage: 'MESA@10:00' names no branch")]
    [InlineData("--line-outage MESA-LAKE@2026-03-09T10:00", "is outside the simulated days, 2026-03-08 to 2026-03-08")]
    [InlineData("--scarcity tonight", "--scarcity: 'tonight' needs a date")]
    public async Task A_bad_script_exits_2_with_its_cause_and_makes_no_database(string script, string cause)
    {
        using var scratch = new ScratchFolder();

        var outcome = await Executable.RunAsync(["simulate", "--day", "2026-03-08", "--data", scratch["data"], "--out", scratch["out"], .. script.Split(' ')]);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(cause, outcome.Errors);
        Assert.False(Path.Exists(scratch["data"]));
    }
}
