using System.Runtime.ExceptionServices;

namespace MarketOps.Engine;

/// <summary>Splits a long loop between the cores.</summary>
internal static class Stripes
{
    private const long LeastWorthSplitting = 1_000_000;
    private const int MostStripes = 8;

    /// <summary>Runs a body on adjoining ranges, and returns the results in order. Of several failures, the earliest range's is thrown.</summary>
    /// <param name="stepsEach">About how much work one index is.</param>
    public static T[] Run<T>(int count, int stepsEach, Func<int, int, T> body)
    {
        var stripes = (long)count * stepsEach < LeastWorthSplitting ? 1 : Math.Min(Environment.ProcessorCount, MostStripes);
        if (stripes == 1)
            return [body(0, count)];
        var (results, failures) = (new T[stripes], new ExceptionDispatchInfo?[stripes]);
        Parallel.For(0, stripes, stripe =>
        {
            try
            {
                results[stripe] = body((int)((long)count * stripe / stripes), (int)((long)count * (stripe + 1) / stripes));
            }
            catch (ClearingException failure)
            {
                failures[stripe] = ExceptionDispatchInfo.Capture(failure);
            }
        });
        Array.Find(failures, failure => failure is not null)?.Throw();
        return results;
    }

    /// <summary>Runs a body for each index, and throws a failure or a cancellation as itself, as a plain loop would.</summary>
    public static void ForEach(int count, Action<int> body, CancellationToken cancellation)
    {
        try
        {
            Parallel.For(0, count, new ParallelOptions { CancellationToken = cancellation, MaxDegreeOfParallelism = Environment.ProcessorCount }, body);
        }
        catch (AggregateException failures)
        {
            cancellation.ThrowIfCancellationRequested();
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }
    }
}
