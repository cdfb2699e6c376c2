using System.Diagnostics;
using MarketOps.Cli.Terminal;
using MarketOps.Engine;

namespace MarketOps.Cli.Clear;

/// <summary>Shows the search on standard error: a line in each second that improved it, and a sign of life when none has for a while.</summary>
internal sealed class SearchProgress : IDisposable
{
    private static readonly TimeSpan Tick = TimeSpan.FromSeconds(1), LongestSilence = TimeSpan.FromSeconds(10);

    private readonly Stopwatch _clock;
    private readonly Timer _timer;
    private readonly Lock _lock = new();
    private SolveProgress _latest = new(null, double.NegativeInfinity);
    private (SolveProgress Progress, TimeSpan At) _shown;

    public SearchProgress(Stopwatch clock)
    {
        (_clock, _shown) = (clock, (_latest, clock.Elapsed));
        _timer = new Timer(_ => Show(), null, Tick, Tick);
    }

    public static string Describe(SolveProgress progress) => progress switch
    {
        (null, double.NegativeInfinity) => "searching",
        (null, var bound) => $"no schedule yet, bound {bound:N2}",
        ({ } cost, double.NegativeInfinity) => $"cost {cost:N2}, no bound yet",
        ({ } cost, var bound) => $"cost {cost:N2}, bound {bound:N2}, gap {ClearingSummary.GapOf(cost, bound):0.000%}",
    };

    public void Report(SolveProgress progress)
    {
        lock (_lock)
            _latest = progress;
    }

    public void Dispose() => _timer.Dispose();

    private void Show()
    {
        lock (_lock)
        {
            if (_latest == _shown.Progress && _clock.Elapsed - _shown.At < LongestSilence)
                return;
            _shown = (_latest, _clock.Elapsed);
            Messages.Note($"{_shown.At.TotalSeconds,5:0} s  {Describe(_latest)}");
        }
    }
}
