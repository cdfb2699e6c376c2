using MarketOps.Contracts;

namespace MarketOps.Sandbox.Actors;

/// <summary>Offers a site's afternoon load, and reports most of what cleared as delivered. A zone's simulated load is what is left after it.</summary>
internal sealed class CurtailmentProvider(PowerSystem system, Draws draws) : IActor
{
    private const decimal MostShortfall = 0.1m;

    public IEnumerable<Move> MovesFor(MarketDay day) => system.CurtailableLoads.SelectMany(site => new Move[]
    {
        new(day.Previous.At(system.Rules.DayAheadClose.AddHours(-1)), desk => BidAsync(site, day, desk.Participant(site.Provider))),
        new(day.Next.At(new TimeOnly(6, 0)), desk => ReportAsync(site, day, desk.Participant(site.Provider))),
    });

    private static Task BidAsync(CurtailableLoad site, MarketDay day, Caller market) => market.SendAsync($"load-response/{day}/{site.Id}", new SubmitLoadResponseBid
    {
        OperatingDay = day.Date,
        Resource = site.Id,
        Revision = 1,
        ShutdownCost = site.ShutdownCost,
        MinDownHours = 2,
        MinReductionMw = site.Mw / 2,
        Hours = [.. day.Hours.Where(hour => MarketDay.WallClock(hour).Hour is >= 12 and < 21).Select(hour => new BidHour(hour, [new(site.Mw, site.Price)]))],
    });

    private async Task ReportAsync(CurtailableLoad site, MarketDay day, Caller market)
    {
        HourlyMw[] delivered =
        [
            .. from award in await market.AskAsync(new AwardsQuery { Day = day.Date, Resource = site.Id })
               where award.Mw > 0
               let part = 1 - (MostShortfall * (decimal)draws.Uniform($"curtailment/{site.Id}", award.HourBeginning))
               select new HourlyMw(award.HourBeginning, Math.Round(part * award.Mw, 3)),
        ];
        if (delivered.Length > 0)
            await market.SendAsync($"reduction/{day}/{site.Id}", new ReportLoadReduction { OperatingDay = day.Date, Resource = site.Id, Revision = 1, Hours = delivered });
    }
}
