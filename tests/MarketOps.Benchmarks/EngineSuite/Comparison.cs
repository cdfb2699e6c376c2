namespace MarketOps.Benchmarks.EngineSuite;

/// <summary>The engine and its baseline on the same work, one after the other.</summary>
internal sealed record Comparison(EngineWork Work, Measurement Engine, Measurement Baseline)
{
    /// <summary>A baseline that is stopped at a ratio may, in floating point, be a hair under it.</summary>
    public const double Rounding = 1e-9;

    public string CaseName => $"`{Path.GetFileNameWithoutExtension(Work.Path)}`";

    public double Ratio => Baseline.Seconds / Engine.Seconds;

    public double? ProvenGap => (Engine.Cost - Engine.Bound) / Math.Abs(Engine.Cost ?? 0);

    /// <param name="stopAtRatio">The baseline is stopped once it has taken this many times as long as the engine.</param>
    public static Comparison Of(EngineWork work, double? stopAtRatio)
    {
        var engine = work.MeasureEngine();
        var baseline = work.MeasureBaseline(stopAtRatio * engine.Seconds);

        // A dispatch's baseline solves an easier problem, so their costs cannot be compared.
        var slack = 1e-6 * Math.Abs(engine.Cost ?? 0);
        if (work.Work != EngineSuite.Work.Dispatch && (engine.Bound > baseline.Cost + slack || baseline.Bound > engine.Cost + slack))
            throw new BenchmarkException($"{work.Path}: the engine puts the optimum from {engine.Bound} to {engine.Cost}, and the baseline from {baseline.Bound} to {baseline.Cost}.");
        return new(work, engine, baseline);
    }

    /// <summary>Speed counts only if the engine proved the gap.</summary>
    public bool IsFasterBy(double ratio) => Ratio >= ratio - Rounding && ProvenGap <= Work.Gap + Rounding;
}
