using MarketOps.Benchmarks;
using MarketOps.Benchmarks.EngineSuite;
using MarketOps.Engine;
using MarketOps.Sandbox;

try
{
    switch (args)
    {
        case ["engine", .. var rows] when rows.All(EngineRows.Names.Contains):
            return EngineRows.Run(rows.Length > 0 ? rows : EngineRows.Names) ? 0 : 1;
        case [EngineWork.Command, .. var work]:
            EngineWork.Run(work);
            return 0;
        default:
            Console.Error.WriteLine($"usage: dotnet run --project tests/MarketOps.Benchmarks -c Release -- engine [{string.Join("] [", EngineRows.Names)}]");
            return 2;
    }
}
catch (Exception failure) when (failure is BenchmarkException or CaseException or ClearingException)
{
    Console.Error.WriteLine($"error: {failure.Message}");
    return 2;
}
