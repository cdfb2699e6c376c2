using System.Collections.Immutable;

namespace MarketOps.Market.Interchange;

/// <param name="Kind">Import, export or wheel.</param>
[StoredAs("external_transaction_submitted_v1")]
internal sealed record ExternalTransactionSubmitted(DateOnly Day, string Participant, AwardKind Kind, SubmitExternalTransaction Bid);

/// <summary>A participant's day-ahead imports, exports and wheels for a day, by id, and the MW that they take of each reservation in each hour.</summary>
internal sealed record ExternalBook(
    ImmutableSortedDictionary<string, ExternalTransactionSubmitted> ById,
    ImmutableDictionary<(string Reservation, DateTimeOffset Hour), decimal> UsedMw) : IStreamState<ExternalBook>
{
    public static ExternalBook Empty { get; } = new(
        ImmutableSortedDictionary.Create<string, ExternalTransactionSubmitted>(StringComparer.Ordinal), ImmutableDictionary<(string, DateTimeOffset), decimal>.Empty);

    public static StreamId<ExternalBook> Stream(DateOnly day, string participant) => new($"external-bids/{day.Iso()}/{participant}");

    /// <summary>What all but one transaction take of a reservation in an hour.</summary>
    public decimal UsedByOthersMw(string transaction, string reservation, DateTimeOffset hour) =>
        UsedMw.GetValueOrDefault((reservation, hour))
        - (ById.GetValueOrDefault(transaction)?.Bid is { } own && own.TransmissionReservation == reservation ? own.Hours.Where(one => one.HourBeginning == hour).Sum(one => one.Mw) : 0);

    public ExternalBook Evolve(object @event)
    {
        if (@event is not ExternalTransactionSubmitted submitted)
            return this;
        var used = UsedMw.ToBuilder();
        Count(ById.GetValueOrDefault(submitted.Bid.Transaction)?.Bid, -1);
        Count(submitted.Bid, 1);
        return new(ById.SetItem(submitted.Bid.Transaction, submitted), used.ToImmutable());

        void Count(SubmitExternalTransaction? bid, int sign)
        {
            if (bid?.TransmissionReservation is not { } reservation)
                return;
            foreach (var hour in bid.Hours)
                used[(reservation, hour.HourBeginning)] = used.GetValueOrDefault((reservation, hour.HourBeginning)) + (sign * hour.Mw);
        }
    }
}
