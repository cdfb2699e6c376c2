using MarketOps.Market.Bids;
using MarketOps.Market.Bilaterals;
using MarketOps.Market.DayAhead;
using MarketOps.Market.Forecasts;
using MarketOps.Market.Metering;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.Settlement;

/// <summary>Settles an operating day from its recorded prices, awards, bilaterals and meter readings.</summary>
internal static class DaySettlement
{
    public static async Task<PendingEvent[]> SettleAsync(DateOnly date, History history)
    {
        var day = (await history.ReadAsync(Rulebooks.Stream)).Day(date);
        var dayAhead = new PriceSeries(await CurrentPrices.ReadAsync(day, MarketKind.DayAhead, history));
        var realTime = dayAhead.Backing(await CurrentPrices.ReadAsync(day, MarketKind.RealTime, history));
        var books = await BooksAsync(day, dayAhead, history);
        var positions = books.ToDictionary(book => book.Participant, book => book.Positions);
        var ledger = new Ledger(day);
        foreach (var (participant, nodes) in positions)
            Array.ForEach(nodes, position => ledger.SettleEnergy(participant, position, dayAhead, realTime));
        ledger.ReturnSurpluses(books);
        var measured = LoadMeasurement.Of(day, books.SelectMany(book => book.Loads), await history.ReadAsync(Network.Stream));
        return
        [
            DaySettled.Stream(date).Append(new DaySettled(date, day.RulebookVersion, history.Read)),
            LoadMeasured.Stream(date).Append(measured),
            .. ledger.Statements.Select(statement => StatementIssued.Stream(date, statement.Account)
                .Append(new StatementIssued(date, day.Start, statement.Account, statement.Lines, positions.GetValueOrDefault(statement.Account, [])))),
        ];
    }

    private static async Task<PositionBook[]> BooksAsync(OperatingDay day, PriceSeries dayAhead, History history)
    {
        var members = await history.ReadAsync(Members.Stream);
        var network = await history.ReadAsync(Network.Stream);
        var ids = members.Participants.Keys.ToArray();
        var awards = await history.ReadAsync(ids.Select(id => DayAheadAwarded.Stream(day.Date, id)));
        var meters = ids.Zip(await history.ReadAsync(ids.Select(id => Meters.Stream(day.Date, id)))).ToDictionary();
        var responses = ids.Zip(await history.ReadAsync(ids.Select(id => LoadResponseBook.Stream(day.Date, id)))).ToDictionary();
        var books = ids.ToDictionary(id => id, id => new PositionBook(id, day));
        foreach (var (id, awarded) in ids.Zip(awards, (id, stream) => (id, stream.Event?.Awards ?? [])))
        {
            foreach (var award in awarded)
                books[id].AddAward(award);
            foreach (var award in awarded.Where(award => award.Kind == AwardKind.LoadResponse))
                books[id].AddReductions(award, responses[id].ReductionsOf(award.Resource!));
            books[id].AddLoad(meters[id], awarded.Where(award => award.Kind == AwardKind.Demand), network);
        }

        var unmetered = members.Resources.Values.Where(resource => Readings(resource)?.Take(day.IntervalCount).Contains(null) ?? true);
        var estimates = await OutputEstimates.ReadAsync(unmetered.Select(resource => resource.Resource).ToHashSet(), day, members, history);
        foreach (var resource in members.Resources.Values)
            books[resource.Owner].AddOutput(resource, Readings(resource), interval => estimates.Mw(resource.Resource, interval));

        foreach (var bilateral in await history.FindAsync<Bilateral>(all => all.Under("bilateral", day.Date)))
        {
            if (bilateral.DeliveredEnergy() is not { } terms)
                continue;
            books[terms.Seller].AddBilateral(terms, dayAhead);
            books[terms.Buyer].AddBilateral(terms, dayAhead);
        }

        return Array.ConvertAll(ids, id => books[id]);

        Reading?[]? Readings(RegisterResource resource) => meters[resource.Owner].Resources.GetValueOrDefault(resource.Resource);
    }
}
