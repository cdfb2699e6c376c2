using MarketOps.Engine.Solver;

namespace MarketOps.Benchmarks.EngineSuite;

/// <summary>The engine's own HiGHS library, with the options that the engine changes put back to their defaults.</summary>
internal static class DefaultHighs
{
    public static LinearProgram NewProgram()
    {
        var program = new LinearProgram(CancellationToken.None);
        program.Highs.SetOption("presolve", "choose");
        program.Highs.SetOption("threads", 0);
        return program;
    }

    public static double Optimum(LinearProgram program) =>
        program.Solve() is var status && status == SolveStatus.Optimal ? program.Objective : throw new BenchmarkException($"The baseline ended as {status}.");
}
