using System.Runtime.Versioning;
using MarketOps.Cli.Database;

namespace MarketOps.Cli.Tests;

public sealed class BadInputTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    /// <summary>In the arguments, ~ stands for a folder that holds one plain file, named <c>file</c>.</summary>
    [Theory]
    [InlineData("simulate --day 2026-02-30 --data ~/data --out ~/out", "--day: '2026-02-30' is not a date")]
    [InlineData("simulate --day 2026-03-08 --days 0 --data ~/data --out ~/out", "--days: '0' is not a whole number from 1")]
    [InlineData("simulate --day 2026-03-08 --out ~/out", "'--data' is required")]
    [InlineData("simulate --day 2026-03-08 --case ~/nowhere --data ~/data --out ~/out", "nowhere")]
    [InlineData("simulate --day 2026-03-08 --case ~ --data ~/data --out ~/out", ".csv")]
    [InlineData("simulate --day 2026-03-08 --data ~/data --out ~/file", "file cannot be written to")]
    [InlineData("serve --data ~/file", "file cannot be used as the data folder")]
    [InlineData("serve --data ~/data --urls 5080", "--urls: '5080' is not a list of addresses")]
    [InlineData("serve --connection nonsense", "--connection is not a connection string")]
    [InlineData("credentials issue --role king --name x --data ~/data", "--role: 'king' is not one of participant, operator")]
    [InlineData("projections rebuild --data ~/data", "holds no market")]
    [InlineData("demo --day \u001b[2J", "'?[2J' is not a date")]
    [InlineData("dance", "'dance'")]
    public async Task Bad_input_exits_2_with_its_cause_and_makes_no_database(string arguments, string cause)
    {
        await File.WriteAllTextAsync(_scratch["file"], "");

        var outcome = await Executable.RunAsync([.. arguments.Split(' ').Select(argument => argument.Replace("~", _scratch.Root))]);

        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(cause, outcome.Errors);
        Assert.DoesNotContain("   at ", outcome.Errors);
        Assert.False(Path.Exists(_scratch["data"]));
    }

    [Fact]
    [UnsupportedOSPlatform("windows")]
    public async Task A_fetch_of_PostgreSQL_that_fails_leaves_nothing_to_be_used()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The stand-in for micromamba is a shell script.");
        await File.WriteAllTextAsync(_scratch["micromamba"], "#!/bin/sh\n/bin/mkdir -p \"$6/bin\"\necho 'wrong checksum' >&2\nexit 1\n");
        File.SetUnixFileMode(_scratch["micromamba"], PrivateFolder.Mode);

        using var serve = new Executable(
            ["serve", "--data", _scratch["data"]],
            ("PATH", _scratch.Root),
            (PostgresBinaries.FolderVariable, _scratch.Root),
            (PinnedPostgres.CacheVariable, _scratch["cache"]));
        var outcome = await serve.EndAsync();

        Assert.Equal(1, outcome.ExitCode);
        Assert.Matches("Could not fetch PostgreSQL .*: wrong checksum\nRun `.* install postgresql", outcome.Errors);
        Assert.Empty(Directory.GetDirectories(_scratch["cache"]));
    }
}
