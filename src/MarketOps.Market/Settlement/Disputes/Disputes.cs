using System.Collections.Immutable;

namespace MarketOps.Market.Settlement;

[StoredAs("dispute_opened_v1")]
internal sealed record DisputeOpened(DisputeRow Dispute);

[StoredAs("dispute_answered_v1")]
internal sealed record DisputeAnswered(DisputeRow Dispute);

/// <summary>A participant's disputes of one operating day, by id.</summary>
internal sealed record Disputes(ImmutableDictionary<string, DisputeRow> ById) : IStreamState<Disputes>
{
    public static Disputes Empty { get; } = new(ImmutableDictionary<string, DisputeRow>.Empty);

    public static StreamId<Disputes> Stream(DateOnly day, string participant) => new($"disputes/{day.Iso()}/{participant}");

    public Disputes Evolve(object @event) => @event switch
    {
        DisputeOpened e => new(ById.SetItem(e.Dispute.Dispute, e.Dispute)),
        DisputeAnswered e => new(ById.SetItem(e.Dispute.Dispute, e.Dispute)),
        _ => this,
    };
}
