using MarketOps.Market.Offers;
using MarketOps.Market.Rulebook;
using Wolverine.Persistence.Sagas;

namespace MarketOps.Market.Reserves;

public sealed record ReserveOfferTick([property: SagaIdentity] string Id, DateTimeOffset Now);

/// <summary>Closes a day's reserve offers: carries over the day before's, so that no run looks further back, and checks the must-offer rule.</summary>
public sealed class ReserveOfferSaga : DeadlineSaga
{
    internal override string NextStep => "Close the reserve offers";

    public async Task Handle(ReserveOfferTick tick, SagaContext context, CancellationToken cancellation)
    {
        if (tick.Now < DueAt)
            return;
        var stream = ReserveOffersClosed.Stream(Day);
        await context.Journal.TransactAsync(
            async transaction =>
            {
                var isOpen = (await transaction.ReadLockedAsync(stream)).Event is null;
                if (isOpen)
                    transaction.Append([stream.Append(await CloseAsync(Day, transaction.History))], Actor.Market, cause: stream.Key);
                return isOpen;
            },
            cancellation);
        MarkCompleted();
    }

    private static async Task<ReserveOffersClosed> CloseAsync(DateOnly date, History history)
    {
        var (day, fleet) = ((await history.ReadAsync(Rulebooks.Stream)).Day(date), await ReserveFleet.ReadAsync(history));
        var (sent, before) = (await ReserveOffers.ReadAsync(date, fleet.Owners, history), await ReserveOffers.ReadAsync(date.AddDays(-1), fleet.Owners, history));

        // The cap may have fallen since the offer was sent.
        var carried =
            from offer in before.Daily
            where sent.Of(offer.Resource).Offer is null
            select offer with { Price = Math.Min(offer.Price, fleet.Terms.Of(offer.Resource).OperatingCost + day.Rules.ReserveOfferMargin) };
        var energy = await DayOffer.ReadAsync(day, [.. fleet.Members.Resources.Values.Where(resource => resource.IsCapacityResource)], history);
        return new(date, [.. carried], [.. MustOffer.Breaches(energy, resource => sent.Of(resource).Offer ?? before.Of(resource).Offer)]);
    }
}
