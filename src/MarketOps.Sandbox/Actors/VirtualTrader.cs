using MarketOps.Contracts;

namespace MarketOps.Sandbox.Actors;

/// <summary>Guesses each hour's real-time price from the merit order, sells above its guess and buys below it, and bets on congestion between its hubs.</summary>
internal sealed class VirtualTrader(PowerSystem system, Draws draws) : IActor
{
    private const decimal Margin = 0.05m, GuessError = 0.1m, MostSpread = 6;

    public IEnumerable<Move> MovesFor(MarketDay day) => system.Speculations.Select(book =>
        new Move(day.Previous.At(system.Rules.DayAheadClose.AddMinutes(-45)), desk => BidAsync(book, day, desk.Participant(book.Trader))));

    private async Task BidAsync(Speculation book, MarketDay day, Caller market)
    {
        var forecast = await market.AskAsync(new LoadForecastsQuery { Day = day.Date });
        var guess = forecast.GroupBy(row => row.HourBeginning).ToDictionary(
            hour => hour.Key,
            hour => MarginalCost(hour.Key, hour.Sum(row => row.Mw)) * (1 + (GuessError * (decimal)draws.Signed($"price-view/{book.Trader}", hour.Key))));
        foreach (var (kind, hub, factor) in new[] { (VirtualKind.Increment, book.Sink, 1 + Margin), (VirtualKind.Decrement, book.Source, 1 - Margin) })
        {
            await market.SendAsync(
                $"virtual/{day}/{hub}",
                new SubmitVirtualBid { OperatingDay = day.Date, Kind = kind, PnodeId = hub, Revision = 1, Hours = Hours(hour => factor * guess[hour]) });
        }

        await market.SendAsync($"up-to/{day}/{book.Source}/{book.Sink}", new SubmitUpToCongestionBid
        {
            OperatingDay = day.Date,
            SourcePnodeId = book.Source,
            SinkPnodeId = book.Sink,
            Revision = 1,
            Hours = Hours(hour => MostSpread * (decimal)draws.Uniform($"spread-view/{book.Trader}", hour)),
        });

        BidHour[] Hours(Func<DateTimeOffset, decimal> price) => [.. day.Hours.Select(hour => new BidHour(hour, [new(book.Mw, Math.Round(price(hour), 2))]))];
    }

    private decimal MarginalCost(DateTimeOffset hour, decimal loadMw)
    {
        var cost = 0m;
        foreach (var unit in system.Generators.OrderBy(MeritOrder.FullLoadCost).TakeWhile(_ => loadMw > 0))
            (cost, loadMw) = (MeritOrder.FullLoadCost(unit), loadMw - unit.ForecastMaxMw(hour));
        return cost;
    }
}
