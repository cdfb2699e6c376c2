using MarketOps.Market.Offers;

namespace MarketOps.Market.Settlement;

/// <summary>The offers on which a unit was committed. One that the market must now run could otherwise name its own uplift with an update.</summary>
/// <param name="steps">The events of its offers, in order.</param>
/// <param name="standing">Its commitments, less what was cancelled or released.</param>
/// <param name="made">Every commitment as it was made, in order.</param>
internal sealed class CommittedOffers(DayOffer offer, Stored<object>[] steps, CommitmentRow[] standing, Stored<CommitmentRow>[] made)
{
    private readonly long _lastChange = steps.LastOrDefault(IsOwnersChange)?.Sequence ?? 0;
    private readonly Dictionary<long, (DayOffer Offer, Stored<object>[] Steps)> _known = [];

    /// <summary>Whose offer an event of an offer's stream is; null for one that changes no price.</summary>
    public static string? ResourceOf(object @event) => @event switch
    {
        OfferSubmitted e => e.Resource,
        SwitchedToCost e => e.Resource,
        OfferVerificationRequested e => e.Request.Resource,
        OfferVerificationDecided e => e.Decision.Resource,
        _ => null,
    };

    /// <summary>What it offered for an instant when its nearest commitment was made, with that offer's event. Null unless it has offered anew since.</summary>
    public Stored<HourOffer>? At(DateTimeOffset instant)
    {
        if (made is [] || _lastChange < made[0].Sequence)
            return null;

        var row = standing.MinBy(row => instant < row.Start ? (row.Start - instant).Ticks : instant < row.End ? -1 : (instant - row.End).Ticks);
        var sequence = made.LastOrDefault(one => one.Event.Run == row?.Run && one.Event.Start <= row.Start && row.Start < one.Event.End)?.Sequence;
        if (sequence is not { } committed || _lastChange < committed)
            return null;

        var (then, kept) = _known.TryGetValue(committed, out var known) ? known : _known[committed] = Before(committed);
        return then.At(instant) is { } hour ? new(kept.Last(step => step.Event is OfferSubmitted sent && sent.From <= instant).Sequence, hour) : null;
    }

    private static bool IsOwnersChange(Stored<object> step) => step.Event is OfferSubmitted or SwitchedToCost;

    // A cost that the operator verifies later still counts.
    private (DayOffer, Stored<object>[]) Before(long sequence)
    {
        var kept = Array.FindAll(steps, step => step.Sequence < sequence || !IsOwnersChange(step));
        return (offer.With(kept.Aggregate(StandingOffer.Empty, (known, step) => known.Evolve(step.Event))), kept);
    }
}
