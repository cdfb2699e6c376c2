using JasperFx.Events;
using JasperFx.Events.Projections;
using Marten;
using Marten.Events.Aggregation;
using Marten.Events.Projections;
using Marten.Linq.MatchesSql;

namespace MarketOps.Market.Platform;

/// <summary>A projected document. Queries return documents in the order of their ids.</summary>
internal interface IView
{
    string Id { get; }
}

/// <summary>A document's id is the path to it, from its operating day down, so one index serves both lookup and order.</summary>
internal static class ViewId
{
    public static string Of(params object?[] parts) => string.Concat(parts.Select(part => part switch
    {
        DateTimeOffset instant => $"{instant.UtcDateTime:yyyy-MM-dd'T'HH:mm:ss.ffffff}/",
        _ => $"{Text.Of(part)}/",
    }));

    public static string TableOf(Type view) => $"{EventStore.Schema}.mt_doc_{view.Name.ToLowerInvariant()}";

    /// <summary>For ids that end in a version of four digits: SQL that holds if the document <c>d</c> is the last version up to a bound.</summary>
    public static string IsLatest(Type view, int upTo = 9_999) =>
        $"right(d.id, 5) <= '{upTo:D4}/' and not exists (select from {TableOf(view)} later where later.id > d.id and later.id <= left(d.id, -5) || '{upTo:D4}/')";

    /// <summary>The documents whose ids begin with a path. The path ends at its first null, a parameter that was not given.</summary>
    public static IQueryable<TView> Under<TView>(this IQueryable<TView> views, params object?[] path)
        where TView : IView
    {
        // Every id under the path sorts before the path with its last slash raised to the next character.
        var prefix = Of([.. path.TakeWhile(part => part is not null)]);
        var end = prefix[..^1] + (char)('/' + 1);
        return views is EnumerableQuery<TView>
            ? views.Where(view => view.Id.StartsWith(prefix, StringComparison.Ordinal))
            : views.Where(view => view.MatchesSql("d.id >= ? and d.id < ?", prefix, end));
    }
}

/// <summary>A projection in which each event writes whole documents, with nothing to load first.</summary>
internal sealed class ViewProjection<TView> : ProjectionBase, IProjection
    where TView : IView
{
    private readonly Dictionary<Type, Func<IEvent, TView>> _views = [];

    public ViewProjection()
    {
        Name = typeof(TView).Name;
        Options.DeleteViewTypeOnTeardown<TView>();
    }

    public IReadOnlyDictionary<Type, Func<IEvent, TView>> ByEvent => _views;

    public ViewProjection<TView> From<TEvent>(Func<TEvent, IEvent, TView> view)
    {
        _views.Add(typeof(TEvent), @event => view((TEvent)@event.Data, @event));
        IncludeType<TEvent>();
        return this;
    }

    public void AddTo(StoreOptions options)
    {
        options.RegisterDocumentType<TView>();
        options.Projections.Add((IProjection)this, ProjectionLifecycle.Inline, Name, teardown => teardown.DeleteViewTypeOnTeardown<TView>());
    }

    public Task ApplyAsync(IDocumentOperations operations, IReadOnlyList<IEvent> events, CancellationToken cancellation)
    {
        foreach (var @event in events)
        {
            if (_views.TryGetValue(@event.EventType, out var view))
                operations.Store(view(@event));
        }

        return Task.CompletedTask;
    }
}

/// <summary>Stores a stream's state under the stream's key.</summary>
internal sealed partial class SnapshotProjection<TState> : SingleStreamProjection<TState, string>
    where TState : class, IStreamState<TState>, IView
{
    public SnapshotProjection(Type[] events)
    {
        Name = typeof(TState).Name;
        foreach (var type in events)
            IncludeType(type);
    }

    public void AddTo(StoreOptions options) => options.Projections.Add(this, ProjectionLifecycle.Inline);

    public override TState? Evolve(TState? snapshot, string id, IEvent e) => (snapshot ?? TState.Empty).Evolve(e.Data);
}
