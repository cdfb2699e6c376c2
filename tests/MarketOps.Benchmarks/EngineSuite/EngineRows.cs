namespace MarketOps.Benchmarks.EngineSuite;

/// <summary>The engine's benchmarks and their targets. Each row is printed, as Markdown, as soon as it is measured.</summary>
internal static class EngineRows
{
    private const long MostDayAheadBytes = 2L << 30;

    private static readonly OrderedDictionary<string, Func<bool>> Rows = new()
    {
        ["ferc"] = () => EveryCase("ferc*.json"),
        ["ca"] = () => EveryCase("ca*.json"),
        ["rts_gmlc"] = SmallCases,
        ["day-ahead"] = () => DayAhead(binding: 40, hasTarget: true),
        ["day-ahead-100"] = () => DayAhead(binding: 100, hasTarget: false),
        ["dispatch"] = Dispatch,
    };

    public static string[] Names => [.. Rows.Keys];

    private static string LargeGrid => CaseFolder.Find("matpower", "case_ACTIVSg10k.m")[0];

    /// <summary>True if every target is met.</summary>
    public static bool Run(string[] names)
    {
        Console.WriteLine("| Work | Engine | Proven gap | Peak memory | Baseline | Its memory | Times faster | Target |");
        Console.WriteLine("|---|---|---|---|---|---|---|---|");
        return names.Select(name => Rows[name]()).ToList().TrueForAll(isMet => isMet);
    }

    private static bool EveryCase(string pattern) => CaseFolder.Find("pglib-uc", pattern)
        .Select(path => Comparison.Of(new(Work.Pglib, path, Gap: 0.001), stopAtRatio: 50))
        .Select(row => Print(row.CaseName, row, "50", row.IsFasterBy(50)))
        .ToList().TrueForAll(isMet => isMet);

    private static bool SmallCases()
    {
        const double Target = 3;
        Comparison[] rows = [.. CaseFolder.Find("pglib-uc", "rts_gmlc*.json").Select(path => Comparison.Of(new(Work.Pglib, path, Gap: 0.01), Target))];
        double Mean() => Math.Exp(rows.Average(row => Math.Log(row.Ratio)));
        bool MeanFallsShort() => Mean() < Target - Comparison.Rounding;

        // A baseline that was stopped may yet make up for one that was not.
        for (var i = 0; i < rows.Length && MeanFallsShort(); i++)
        {
            if (rows[i].Baseline.WasStopped)
                rows[i] = rows[i] with { Baseline = rows[i].Work.MeasureBaseline(rows[i].Baseline.Seconds * Math.Pow(Target / Mean(), rows.Length)) };
        }

        var neverSlower = rows.Select(row => Print(row.CaseName, row, "1", row.IsFasterBy(1))).ToList().TrueForAll(isMet => isMet);
        Console.WriteLine($"| `rts_gmlc`, geometric mean | | | | | | {AtLeast(rows.Any(row => row.Baseline.WasStopped))}{Mean():0.0} | {Target}: {Verdict(!MeanFallsShort())} |");
        return neverSlower && !MeanFallsShort();
    }

    private static bool DayAhead(int binding, bool hasTarget)
    {
        var row = Comparison.Of(new(Work.DayAhead, LargeGrid, Gap: 0.003, binding), stopAtRatio: hasTarget ? 10 : 1);
        return Print("PJM-size day-ahead", row, hasTarget ? "10, in 2 GiB" : null, !hasTarget || (row.IsFasterBy(10) && row.Engine.PeakBytes <= MostDayAheadBytes));
    }

    private static bool Dispatch()
    {
        var row = Comparison.Of(new(Work.Dispatch, LargeGrid), stopAtRatio: null);
        return Print("Warm five-minute dispatch", row, "5", row.IsFasterBy(5));
    }

    private static bool Print(string work, Comparison row, string? target, bool isMet)
    {
        var (engine, baseline, atLeast) = (row.Engine, row.Baseline, AtLeast(row.Baseline.WasStopped));
        string[] cells =
        [
            engine.Note is null ? work : $"{work}, {engine.Note}",
            Time(engine), row.Work.Gap > 0 ? $"{row.ProvenGap:0.000%}" : "", Memory(engine),
            atLeast + Time(baseline), Memory(baseline), $"{atLeast}{row.Ratio:0.0}",
            target is null ? "none" : $"{target}: {Verdict(isMet)}",
        ];
        Console.WriteLine($"| {string.Join(" | ", cells)} |");
        return isMet;
    }

    private static string Time(Measurement run) => run.Seconds < 1 ? $"{1000 * run.Seconds:0} ms" : $"{run.Seconds:N1} s";

    private static string Memory(Measurement run) => $"{run.PeakBytes >> 20:N0} MiB";

    private static string AtLeast(bool wasStopped) => wasStopped ? "at least " : "";

    private static string Verdict(bool isMet) => isMet ? "met" : "**missed**";
}
