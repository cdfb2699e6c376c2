namespace MarketOps.Cli;

/// <summary>All that decides a simulation's results. It is kept with them, so that only the same simulation can go on from them.</summary>
/// <param name="Start">Where its clock begins.</param>
/// <param name="Script">The options that script it; empty for none.</param>
internal sealed record SimulationPlan(DateOnly FirstDay, int Days, int Seed, string CaseName, string CaseDigest, DateTimeOffset Start, string Script = "")
{
    public const int DefaultSeed = 1;

    /// <summary>How this plan differs from the one asked for, or null. A case is known by its content, wherever it now lies.</summary>
    public string? DifferenceFrom(SimulationPlan asked) =>
        FirstDay != asked.FirstDay ? $"--day {FirstDay:O}, not {asked.FirstDay:O}"
        : Days != asked.Days ? $"--days {Days}, not {asked.Days}"
        : Seed != asked.Seed ? $"--seed {Seed}, not {asked.Seed}"
        : Script != asked.Script ? $"{Named(Script)}, not {Named(asked.Script)}"
        : CaseDigest == asked.CaseDigest ? null
        : CaseName != asked.CaseName ? $"the case {CaseName}, not {asked.CaseName}"
        : $"the case {CaseName} as it was before it changed";

    private static string Named(string script) => script == "" ? "no script" : script;
}
