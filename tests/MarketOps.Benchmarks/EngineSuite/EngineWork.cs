using System.Diagnostics;
using System.Globalization;
using MarketOps.Engine;
using MarketOps.Sandbox.PglibUc;
using MarketOps.Sandbox.Studies;

namespace MarketOps.Benchmarks.EngineSuite;

internal enum Work
{
    Pglib,
    DayAhead,
    Dispatch,
}

/// <summary>What one child process measures: the engine or its baseline, on one case.</summary>
/// <param name="Binding">For a day made from a MATPOWER case: about how many constraints bind at its peak.</param>
internal sealed record EngineWork(Work Work, string Path, double Gap = 0, int Binding = 40)
{
    public const string Command = "engine-work";

    private const int Intervals = 12;

    public static void Run(string[] arguments)
    {
        if (arguments is not [var side, var kind, var path, var gap, var binding])
            throw new BenchmarkException($"{Command} is started by the suite 'engine'.");
        var work = new EngineWork(Enum.Parse<Work>(kind), path, double.Parse(gap, CultureInfo.InvariantCulture), int.Parse(binding, CultureInfo.InvariantCulture));
        Action<bool> run = work.Work switch { Work.Pglib => work.Pglib, Work.DayAhead => work.DayAhead, _ => work.Dispatch };
        run(side == "baseline");
    }

    public Measurement MeasureEngine() => ChildProcess.Measure(Arguments("engine"));

    public Measurement MeasureBaseline(double? mostSeconds) => ChildProcess.Measure(Arguments("baseline"), mostSeconds);

    private string[] Arguments(string side) => [Command, side, $"{Work}", Path, $"{Gap}", $"{Binding}"];

    private static (double Seconds, T Result) Timed<T>(Func<T> work)
    {
        var began = Stopwatch.GetTimestamp();
        var result = work();
        return (Stopwatch.GetElapsedTime(began).TotalSeconds, result);
    }

    private void Pglib(bool isBaseline)
    {
        var source = PglibCase.Read(Path);
        ChildProcess.Begin();
        var (seconds, (cost, bound)) = Timed(() =>
        {
            if (isBaseline)
                return PglibFormulation.Solve(source, Gap);
            var result = Clearing.Solve(PglibCommitment.Of(source).Problem, new SolveOptions { Gap = Gap });
            return (result.Objective, result.Bound);
        });
        ChildProcess.End(seconds, cost, bound);
    }

    private void DayAhead(bool isBaseline)
    {
        var day = new PjmSizeDay(Path, Binding);
        var options = isBaseline
            ? new SolveOptions { Gap = Gap, Method = CommitmentMethod.Compact }
            : new SolveOptions { Gap = Gap, TimeLimit = TimeSpan.FromMinutes(3) };
        ChildProcess.Begin();
        var (seconds, result) = Timed(() => Clearing.Solve(day.DayAhead, options));
        ChildProcess.End(seconds, result.Objective, result.Bound, $"{result.Periods[day.PeakPeriod].BindingLimits.Length} bind at the peak");
    }

    /// <summary>Both sides get the same problems, which ramp from the engine's results. The first only starts the sequence.</summary>
    private void Dispatch(bool isBaseline)
    {
        var day = new PjmSizeDay(Path, Binding);
        var previous = Clearing.Solve(day.Dispatch(0, null), new SolveOptions());
        var runs = new List<(double Seconds, double Cost)>();
        ChildProcess.Begin();
        for (var interval = 1; interval <= Intervals; interval++)
        {
            var problem = day.Dispatch(interval, previous);
            (var seconds, previous) = Timed(() => Clearing.Solve(problem, new SolveOptions { WarmStart = WarmStart.After(previous) }));
            runs.Add(isBaseline ? Timed(() => BusAngleDispatch.Solve(problem)) : (seconds, previous.Objective));
        }

        var median = runs.Order().ElementAt(Intervals / 2);
        ChildProcess.End(median.Seconds, median.Cost, median.Cost, $"median of {Intervals}");
    }
}
