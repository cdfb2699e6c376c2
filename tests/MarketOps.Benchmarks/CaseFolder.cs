namespace MarketOps.Benchmarks;

internal sealed class BenchmarkException(string message) : Exception(message);

/// <summary>Finds the public cases, which are not part of this repository.</summary>
internal static class CaseFolder
{
    public static string[] Find(string family, string pattern)
    {
        var folder = Path.GetFullPath(Path.Combine(Environment.GetEnvironmentVariable("MARKETOPS_CASES") ?? "../shared/cases", family));
        return Directory.Exists(folder) && Directory.GetFiles(folder, pattern) is { Length: > 0 } files
            ? [.. files.Order(StringComparer.Ordinal)]
            : throw new BenchmarkException($"{folder} has no {pattern}. Set MARKETOPS_CASES; docs/development.md says where to get the cases.");
    }
}
