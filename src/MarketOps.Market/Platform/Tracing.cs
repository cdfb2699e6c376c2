using System.Diagnostics;

namespace MarketOps.Market.Platform;

/// <summary>The market's spans. They hold names, ids and counts, never a body. With no exporter each is null, and nothing is kept.</summary>
internal static class Tracing
{
    private const int MostStreamsKept = 50_000, MostLinks = 128;

    private static readonly ActivitySource Source = new(Instrumentation.Name);

    // The command that last wrote each stream.
    private static readonly RecentTable<string, (ActivityContext Span, DateTime At)> Writers = new(MostStreamsKept);

    /// <summary>Begins a span under the current one. A name that a sender chose must not be given as <paramref name="what"/>.</summary>
    public static Activity? Start(string verb, string what) => Source.HasListeners() ? Source.StartActivity($"{verb} {what}") : null;

    /// <summary>For work that may be done in another sender's flow, as in a group's commit.</summary>
    public static Activity? StartChild(this Activity? parent, string name) => parent is null ? null : Source.StartActivity(name, ActivityKind.Internal, parent.Context);

    /// <param name="traceParent">The sender's W3C header. One that is malformed is passed over.</param>
    public static Activity? Receive(string? traceParent) =>
        Source.StartActivity("bus request", ActivityKind.Consumer, ActivityContext.TryParse(traceParent, null, isRemote: true, out var sender) ? sender : default);

    /// <summary>Adds the span of a commit that has just ended.</summary>
    public static void Stored(this Activity? parent, IEnumerable<object> events, DateTimeOffset since)
    {
        if (parent is not { IsAllDataRequested: true } || !events.Any())
            return;
        using var span = Source.StartActivity("store events", ActivityKind.Internal, parent.Context, startTime: since);
        foreach (var (type, count) in events.CountBy(@event => @event.GetType()))
            span?.SetTag($"marketops.events.{StoredJson.Names[type]}", count);
    }

    /// <summary>Notes a command's span for <see cref="LinkToWritersOf"/>.</summary>
    public static void Wrote(this Activity? command, IEnumerable<PendingEvent> events)
    {
        if (command is not { Recorded: true })
            return;
        foreach (var (stream, _) in events)
            Writers.Put(stream.Key, (command.Context, DateTime.UtcNow));
    }

    /// <summary>A run is set off by the clock and reads many commands' events, so it is no child of any of them. It links to the latest.</summary>
    public static void LinkToWritersOf(this Activity? run, IEnumerable<StreamId> streams)
    {
        if (run is not { IsAllDataRequested: true })
            return;
        var writers = streams.Select(stream => Writers.TryGet(stream.Key, out var writer) ? writer : default);
        foreach (var span in writers.Where(writer => writer != default).OrderByDescending(writer => writer.At).Select(writer => writer.Span).Distinct().Take(MostLinks))
            run.AddLink(new(span));
    }

    /// <summary>By type alone, since a message may quote what was being handled.</summary>
    public static void Failed(this Activity? span, Exception failure) => span?.SetStatus(ActivityStatusCode.Error).SetTag("error.type", failure.GetBaseException().GetType().FullName);

    /// <summary>Awaits a span's work, and marks the span if it fails.</summary>
    public static async Task WatchAsync(this Activity? span, Task work)
    {
        try
        {
            await work;
        }
        catch (Exception failure)
        {
            span.Failed(failure);
            throw;
        }
    }
}
