using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace MarketOps.Market.Platform;

/// <summary>The market's own traces and metrics. They hold names and times, never a price or a secret.</summary>
internal static class Instrumentation
{
    public const string Name = "MarketOps";

    public static readonly ActivitySource Traces = new(Name);

    private static readonly Meter Meter = new(Name);

    public static readonly Histogram<double> CommandSeconds = Meter.CreateHistogram<double>("marketops.command.duration", "s");

    public static readonly Histogram<double> SolveSeconds = Meter.CreateHistogram<double>("marketops.solve.duration", "s");
}
