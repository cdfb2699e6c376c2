using System.Diagnostics;
using System.Text.Json;

namespace MarketOps.Benchmarks;

/// <param name="Cost">Null when the work was stopped.</param>
/// <param name="PeakBytes">The process's largest resident set, its preparation included.</param>
internal sealed record Measurement(double Seconds, double? Cost, double? Bound, long PeakBytes, string? Note = null)
{
    public bool WasStopped => Cost is null;
}

/// <summary>Measures each piece of work in a process of its own, which has its own peak memory and can be stopped on time.</summary>
internal static class ChildProcess
{
    // A solver may print lines of its own.
    private const string Began = "benchmark: began", Ended = "benchmark: ended ";

    /// <param name="mostSeconds">How long the work may take once it has begun; null for no limit.</param>
    public static Measurement Measure(string[] arguments, double? mostSeconds = null)
    {
        Console.Error.WriteLine($"{string.Join(' ', arguments.Skip(1).Select(Path.GetFileName))}{(mostSeconds is null ? "" : $", for at most {mostSeconds:0} s")}");
        var program = Path.Combine(AppContext.BaseDirectory, typeof(ChildProcess).Assembly.GetName().Name + (OperatingSystem.IsWindows() ? ".exe" : ""));
        using var child = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true })!;
        string Await(string prefix)
        {
            while (child.StandardOutput.ReadLine() is { } line)
            {
                if (line.IndexOf(prefix, StringComparison.Ordinal) is >= 0 and var at)
                    return line[(at + prefix.Length)..];
            }

            throw new BenchmarkException($"'{string.Join(' ', arguments)}' ended with no result.");
        }

        try
        {
            Await(Began);
            var result = Task.Run(() => Await(Ended));
            if (mostSeconds is { } seconds && Task.WaitAny([result], TimeSpan.FromSeconds(seconds)) < 0)
                return new(seconds, null, null, child.PeakWorkingSet64);
            return JsonSerializer.Deserialize<Measurement>(result.GetAwaiter().GetResult())!;
        }
        finally
        {
            child.Kill();
            child.WaitForExit();
        }
    }

    /// <summary>In the child: preparation is over.</summary>
    public static void Begin() => Console.WriteLine(Began);

    /// <summary>In the child: hands over the result.</summary>
    public static void End(double seconds, double cost, double bound, string? note = null)
    {
        using var self = Process.GetCurrentProcess();
        Console.WriteLine(Ended + JsonSerializer.Serialize(new Measurement(seconds, cost, bound, self.PeakWorkingSet64, note)));
    }
}
