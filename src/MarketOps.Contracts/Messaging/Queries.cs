namespace MarketOps.Contracts;

/// <summary>
/// A question to the projections, answered a page at a time. Over HTTP it is <c>GET /api/NAME</c>, where NAME is the type's name
/// in kebab case without <c>Query</c>, and its properties are the parameters. A participant gets only its own private rows.
/// </summary>
public abstract record Query
{
    /// <summary>The most rows to return, up to 100,000; 10,000 by default.</summary>
    public int? Limit { get; init; }

    /// <summary>The <c>next</c> of the page before.</summary>
    public string? After { get; init; }
}

/// <summary>A query whose answer is made of <typeparamref name="TRow"/>.</summary>
public abstract record Query<TRow> : Query;

/// <summary>A query that can also be answered as it would have been in the past, from the events that were stored by then.</summary>
public interface IAsOfQuery
{
    DateTimeOffset? AsOf { get; }

    long? AsOfSequence { get; }
}

/// <inheritdoc cref="IAsOfQuery"/>
public abstract record AsOfQuery<TRow> : Query<TRow>, IAsOfQuery
{
    /// <summary>The answer as it stood at this time, by the market's clock.</summary>
    public DateTimeOffset? AsOf { get; init; }

    /// <summary>The answer as it stood once this event, and those stored with it, were in the history.</summary>
    public long? AsOfSequence { get; init; }
}

/// <summary>Part of a query's answer.</summary>
/// <param name="Items">The rows.</param>
/// <param name="Next">What to send as <c>after</c> for more; null on the last page.</param>
public sealed record Page<TRow>(IReadOnlyList<TRow> Items, string? Next)
{
    /// <summary>On settlement's queries: the last step that the answer is sure to hold.</summary>
    public Watermark? CaughtUpTo { get; init; }
}

/// <summary>How far a projection has come.</summary>
/// <param name="At">The market's time at that step.</param>
/// <param name="Step">Such as <c>settlement/2026-07-15, version 2</c>.</param>
public sealed record Watermark(DateTimeOffset At, string Step);

/// <summary>Why a request was not answered.</summary>
public sealed record Problem(IReadOnlyList<Fault> Faults);
