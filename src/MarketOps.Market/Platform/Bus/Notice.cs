using JasperFx.Events;

namespace MarketOps.Market.Platform;

/// <summary>A notice and who may read it: one participant, or everyone on a topic.</summary>
internal sealed record Notice(INotice Body, string? Participant, string? Topic)
{
    public static Notice To(string participant, INotice body) => new(body, participant, null);

    public static Notice On(string topic, INotice body) => new(body, null, topic);
}

/// <summary>What a notice may be made from, besides its event.</summary>
/// <param name="History">The history when the notice is sent, which may have moved on since the event.</param>
internal sealed record NoticeScope(IEvent Stored, History History)
{
    /// <summary>The state of the event's own stream, just after the event.</summary>
    public async Task<TState> StateAsync<TState>()
        where TState : class, IStreamState<TState>
    {
        var events = await History.ScanAsync<object>([new StreamId<TState>(Stored.StreamKey!)]);
        return events.Take((int)Stored.Version).Aggregate(TState.Empty, (state, @event) => state.Evolve(@event));
    }
}

/// <param name="Events">The types of event that it is made from; read only once every feature has registered.</param>
internal sealed record NoticeKind(IEnumerable<Type> Events, Func<NoticeScope, Task<IEnumerable<Notice>>> Make);

/// <summary>How a feature tells participants of its events. A notice is made from the stored event, and must come out the same each time.</summary>
internal static class NoticeCatalog
{
    public static void Notice<TEvent>(this Catalog catalog, Func<TEvent, IEnumerable<Notice>> make) =>
        catalog.Notice<TEvent>((@event, _) => Task.FromResult(make(@event)));

    public static void Notice<TEvent>(this Catalog catalog, Func<TEvent, NoticeScope, Task<IEnumerable<Notice>>> make) =>
        catalog.Add(new NoticeKind([typeof(TEvent)], scope => make((TEvent)scope.Stored.Data, scope)));

    /// <summary>Tells of each document that a view gains, whichever feature's event makes it.</summary>
    public static void NoticeOfView<TView>(this Catalog catalog, Func<TView, Notice> make)
        where TView : IView
    {
        var views = catalog.View<TView>().ByEvent;
        catalog.Add(new NoticeKind(views.Keys, scope => Task.FromResult<IEnumerable<Notice>>([make(views[scope.Stored.EventType](scope.Stored))])));
    }
}
