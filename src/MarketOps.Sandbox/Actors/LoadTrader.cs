using MarketOps.Contracts;

namespace MarketOps.Sandbox.Actors;

/// <summary>Each load server buys most of its share of the posted forecast at any price, and the rest if it is cheap enough.</summary>
internal sealed class LoadTrader(PowerSystem system, Draws draws) : IActor
{
    private const decimal FixedPart = 0.95m;
    private static readonly (decimal Part, decimal Price)[] Blocks = [(0.03m, 120), (0.02m, 45)];

    public IEnumerable<Move> MovesFor(MarketDay day) =>
        from company in system.Companies
        where company.Serves.Count > 0
        select new Move(day.Previous.At(system.Rules.DayAheadClose.AddHours(-1)), desk => BidAsync(company, day, desk.Participant(company.Id)));

    private async Task BidAsync(Company company, MarketDay day, Caller market)
    {
        var forecast = (await market.AskAsync(new LoadForecastsQuery { Day = day.Date })).ToLookup(row => row.Zone);
        var ownView = 1 + (0.015m * (decimal)draws.Signed($"load-view/{company.Id}", day.Start));
        foreach (var (zone, share) in company.Serves)
        {
            await market.SendAsync($"demand/{day}/{zone.PnodeId}", new SubmitDemandBid
            {
                OperatingDay = day.Date,
                PnodeId = zone.PnodeId,
                Revision = 1,
                Hours = [.. forecast[zone.Name].Select(row => Bid(row.HourBeginning, row.Mw * share * ownView))],
            });
        }
    }

    private static DemandHour Bid(DateTimeOffset hour, decimal mw) => new()
    {
        HourBeginning = hour,
        FixedMw = Math.Round(FixedPart * mw, 1),
        PriceSensitive = [.. Blocks.Select(block => new BidBlock(Math.Round(block.Part * mw, 1), block.Price)).Where(block => block.Mw > 0)],
    };
}
