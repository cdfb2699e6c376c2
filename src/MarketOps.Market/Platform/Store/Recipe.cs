using System.Data.Common;
using JasperFx.Events;

namespace MarketOps.Market.Platform;

/// <summary>How a projection's rows follow from the events, so that an audit can make them again without writing anything.</summary>
/// <param name="Begin">Gives a function that takes each event in order, and returns the rows that it writes.</param>
/// <param name="LiveSql">Selects the live rows.</param>
/// <param name="ReadLive">A live row's id, and the row as JSON.</param>
internal sealed record Recipe(
    string Name, Func<IEnumerable<Type>> Events, Func<Func<IEvent, IEnumerable<(string Id, object Row)>>> Begin, string LiveSql, Func<DbDataReader, (string Id, byte[] Json)> ReadLive)
{
    public static Recipe Of<TView>(ViewProjection<TView> projection)
        where TView : IView => OfDocuments<TView>(() => projection.ByEvent.Keys, () => @event =>
        {
            var view = projection.ByEvent[@event.EventType](@event);
            return [(view.Id, view)];
        });

    public static Recipe OfSnapshots<TState>(Type[] events)
        where TState : class, IStreamState<TState>, IFindable => OfDocuments<TState>(() => events, () =>
        {
            Dictionary<string, TState> states = [];
            return @event =>
            {
                var state = states[@event.StreamKey!] = states.GetValueOrDefault(@event.StreamKey!, TState.Empty).Evolve(@event.Data);

                // As Marten does when it stores one.
                state.Id = @event.StreamKey!;
                return [(state.Id, state)];
            };
        });

    private static Recipe OfDocuments<TView>(Func<IEnumerable<Type>> events, Func<Func<IEvent, IEnumerable<(string, object)>>> begin) => new(
        typeof(TView).Name, events, begin, $"select id, data from {ViewId.TableOf(typeof(TView))}", row => (row.GetString(0), row.GetFieldValue<byte[]>(1)));
}
