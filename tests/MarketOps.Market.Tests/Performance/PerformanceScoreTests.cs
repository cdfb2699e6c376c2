using MarketOps.Market.Performance;

namespace MarketOps.Market.Tests.Performance;

public sealed class PerformanceScoreTests
{
    [Theory]
    [InlineData(0, 1, 1)]
    [InlineData(0, 0.5, 0.5)]
    [InlineData(0, 3, 0)]
    [InlineData(1, 1, 1)]
    public void APromptResponseLosesOnlyPrecision(int lateIntervals, double share, double precision) =>
        Assert.Equal(new(1, 1, (decimal)precision, 3_600), Score(Noise, i => share * Noise(i - lateIntervals)));

    [Theory]
    [InlineData(6, 0.833333)] // 1 − (60 − 10) / 300
    [InlineData(16, 0.5)]
    public void DelayCountsFromTenSecondsOn(int lateIntervals, double delay)
    {
        var parts = Score(Noise, i => Noise(i - lateIntervals))!;

        // Unrelated noise can match better by chance than the true shift does, once that shift has cost enough.
        Assert.InRange((double)parts.Delay, delay, delay + (lateIntervals > 10 ? 0.05 : 0));
        Assert.InRange(parts.Correlation, 0.95m, 1);
    }

    [Fact]
    public void AResourceThatStandsStillScoresNothing() => Assert.Equal(0, Score(Noise, _ => 0)!.Composite());

    [Fact]
    public void AFlatSignalIsComparedByItsSlope()
    {
        Assert.Equal(new(1, 1, 0.8m, 3_600), Score(_ => 5, _ => 4));
        Assert.Equal(new(1, 1, 1, 3_600), Score(_ => 0, _ => 0));

        // A drift of 1 MW in five minutes is a tenth of the 10 MW assigned.
        Assert.Equal(0.9m, Score(_ => 5, i => 5 + (i / 30.0))!.Correlation);
    }

    [Theory]
    [InlineData(89, null)]
    [InlineData(90, 900)]
    public void OnlyFifteenUnbrokenMinutesAreScored(int length, int? seconds) =>
        Assert.Equal(seconds, Score(Noise, i => i < length || (i > length && i < length + 80) ? Noise(i) : null)?.Seconds);

    [Fact]
    public void PackedSamplesComeBackAndTakeUnderThreeBytesEach()
    {
        decimal[] extremes = [0, -0.001m, 2_000_001, -2_000_001, 0.0005m];

        Assert.Equal([0, -1, 2_000_001_000, -2_000_001_000, 1], Samples.Unpack(Samples.Pack(extremes, Samples.UnitsPerMw)));
        Assert.InRange(Samples.Pack(Regulating.Samples(1_800, 50), Samples.UnitsPerMw).Length, 1_800, 3 * 1_800);
    }

    private static double Noise(int interval) => 10 * Math.Sin((interval + 100.0) * (interval + 100) * 12.9898);

    private static ScoreParts? Score(Func<int, double> signalMw, Func<int, double?> responseMw) =>
        PerformanceScore.Of([.. Enumerable.Range(0, 360).Select(i => responseMw(i) is { } mw ? new Following(signalMw(i), mw, 10) : (Following?)null)], new());
}
