namespace MarketOps.Market.Platform;

/// <summary>Marks an event, and fixes its stored name. A change of shape takes a new version, whose record stands beside the old one.</summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
internal sealed class StoredAsAttribute(string name) : Attribute
{
    public string Name { get; } = name;
}

/// <summary>What a stream's events add up to. States are immutable, because they are shared through the cache.</summary>
internal interface IStreamState<TSelf>
    where TSelf : class, IStreamState<TSelf>
{
    static abstract TSelf Empty { get; }

    TSelf Evolve(object @event);
}

internal abstract record StreamId(string Key)
{
    // A stream is looked up many times for each command.
    private readonly int _hash = Key.GetHashCode(StringComparison.Ordinal);

    public abstract object Empty { get; }

    public abstract object Evolve(object state, object @event);

    public override int GetHashCode() => _hash;

    public PendingEvent Append(object @event) => new(this, @event);
}

internal sealed record StreamId<TState>(string Key) : StreamId(Key)
    where TState : class, IStreamState<TState>
{
    public override object Empty => TState.Empty;

    public override int GetHashCode() => base.GetHashCode();

    public override object Evolve(object state, object @event) => ((TState)state).Evolve(@event);
}

internal readonly record struct PendingEvent(StreamId Stream, object Event);

/// <summary>An event with its place in the history.</summary>
internal sealed record Stored<TEvent>(long Sequence, TEvent Event);

/// <summary>The state of a stream in which each event of one type replaces the one before.</summary>
internal sealed record Latest<TEvent>(TEvent? Event) : IStreamState<Latest<TEvent>>
    where TEvent : class
{
    public static Latest<TEvent> Empty { get; } = new(Event: null);

    public Latest<TEvent> Evolve(object @event) => @event is TEvent latest ? new(latest) : this;
}
