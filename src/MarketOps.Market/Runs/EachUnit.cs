using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace MarketOps.Market.Runs;

/// <summary>Works something out for each unit of a fleet, on every core if the fleet is large. No unit's result may depend on another's.</summary>
internal static class EachUnit
{
    private const int UnitsPerTask = 256;

    public static T[] Of<T>(int count, Func<int, T> resultOf)
    {
        var results = new T[count];
        if (count < 2 * UnitsPerTask)
        {
            Fill(0, count);
            return results;
        }

        try
        {
            Parallel.ForEach(Partitioner.Create(0, count, UnitsPerTask), range => Fill(range.Item1, range.Item2));
        }
        catch (AggregateException failures)
        {
            // A run's fallback records the reason, which must be the same for a fleet of any size.
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }

        return results;

        void Fill(int first, int end)
        {
            for (var i = first; i < end; i++)
                results[i] = resultOf(i);
        }
    }
}
