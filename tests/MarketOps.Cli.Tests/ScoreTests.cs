namespace MarketOps.Cli.Tests;

public sealed class ScoreTests : IDisposable
{
    private const string Header = "hour,delay,correlation,precision,score\n";

    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task ScoresEachHourOnItsOwnData()
    {
        // A perfect hour, one at half strength, and ten minutes of a third.
        var start = new DateTimeOffset(2026, 7, 15, 10, 0, 0, TimeSpan.FromHours(-4));
        var outcome = await ScoreAsync(Enumerable.Range(0, 3_900).Select(i => Row($"{start.AddSeconds(2 * i):O}", 2 * i, i < 1_800 ? 1 : 0.5m)));

        Assert.Equal(0, outcome.ExitCode);
        Assert.Equal(
            $"{Header}2026-07-15T14:00:00Z,1.000000,1.000000,1.000000,1.000000\n2026-07-15T15:00:00Z,1.000000,1.000000,0.500000,0.833333\n2026-07-15T16:00:00Z,,,,\n",
            outcome.Output);
        Assert.Contains("row 3602: hour 2026-07-15T16:00:00Z has no 15 minutes", outcome.Errors);
    }

    [Fact]
    public async Task ReadsTenSecondSamplesInAnyOrder()
    {
        var outcome = await ScoreAsync(Enumerable.Range(0, 361).Reverse().Select(i => Row($"{10 * i}", 10 * i, 0)));

        Assert.Equal($"{Header}0,0.000000,0.000000,0.000000,0.000000\n", outcome.Output);
    }

    [Theory]
    [InlineData("0,1,1\n10,one,1", "row 3: 'signal_mw' is 'one'")]
    [InlineData("0,1,\n10,1,", "row 2: 'response_mw' has no value")]
    [InlineData("0,1,1\n0,1,2", "row 3: it has the time of row 2")]
    [InlineData("0,1,1\n60,1,2", "row 3: the samples are 60 seconds apart")]
    [InlineData("01/02/2026 10:00:00,1,1", "row 2: 'time' is '01/02/2026 10:00:00'")]
    public async Task NamesThePlaceAndCauseOfBadInput(string rows, string error)
    {
        var outcome = await ScoreAsync([rows]);

        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains($"samples.csv, {error}", outcome.Errors);
    }

    private static string Row(string time, int second, decimal share)
    {
        var signalMw = (Math.Abs((second % 200) - 100) / 5m) - 10;
        return FormattableString.Invariant($"{time},{signalMw},{share * signalMw}");
    }

    private Task<Outcome> ScoreAsync(IEnumerable<string> rows)
    {
        File.WriteAllLines(_scratch["samples.csv"], rows.Prepend("time,signal_mw,response_mw"));
        return Executable.RunAsync("score", _scratch["samples.csv"]);
    }
}
