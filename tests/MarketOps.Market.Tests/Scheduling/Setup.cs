using MarketOps.Engine;
using MarketOps.Market.Platform;
using Marten;
using Microsoft.Extensions.DependencyInjection;

namespace MarketOps.Market.Tests.Scheduling;

internal static class Setup
{
    public static readonly MarketRules FastStart = Lossless with { FastStartPricing = true };

    /// <summary>An engine that has no answer to the problems that a test picks.</summary>
    public static Func<MarketOptions, MarketOptions> Failing(Func<ClearingProblem, bool> fails) => options => options with
    {
        Engine = new((problem, solve, cancellation) => fails(problem) ? throw new SolverFailedException("Out of order.") : Clearing.Solve(problem, solve, cancellation)),
    };

    /// <summary>A unit with room for its emergency maximum.</summary>
    public static async Task AddWideUnitAsync(this TestMarket market, string resource, long bus, GenerationOffer offer)
    {
        await market.ConnectAsync(resource, bus, offer.EmergencyMaxMw ?? offer.EconomicMaxMw);
        await market.SendAsync("gen", Offer(resource, offer));
    }

    /// <summary>A price-based unit, whose one cost-based schedule is the offer's own.</summary>
    public static async Task AddPricedUnitAsync(this TestMarket market, string resource, long bus, GenerationOffer offer, decimal price)
    {
        var cost = offer.Schedules[0];
        await market.ConnectAsync(resource, bus, offer.EconomicMaxMw);
        await market.SendAsync("gen", new ElectPriceBased { Resource = resource });
        await market.SendAsync("gen", Offer(resource, offer with { Schedules = [cost, cost with { Id = "price", Kind = ScheduleKind.Price, Curve = [new(offer.EconomicMaxMw, price)] }] }));
    }

    public static async Task<decimal[]> LmpsAsync(this TestMarket market, long pnodeId) =>
        [.. (await market.AskAsync(new PricesQuery { Day = Day, Market = MarketKind.DayAhead, PnodeId = pnodeId })).Select(row => row.Lmp)];

    public static Task<CommitmentRow[]> CommitmentsAsync(this TestMarket market, string resource) => market.AskAsync(new CommitmentsQuery { Day = Day, Resource = resource }, "gen");

    public static async Task<string[]> StagesAsync(this TestMarket market) =>
        [.. Assert.Single(await market.AskAsync(new RunsQuery { Day = Day, Kind = RunKind.DayAhead })).Solves.Select(solve => solve.Stage)];

    /// <summary>The notices of one kind that the events so far make, each with the participant or topic that it goes to. No broker is needed.</summary>
    public static async Task<(string To, TNotice Body)[]> NoticesOfAsync<TNotice>(this TestMarket market)
    {
        var services = market.Host.Services;
        await using var session = services.GetRequiredService<IDocumentStore>().QuerySession();
        List<Notice> notices = [];
        foreach (var stored in await session.Events.QueryAllRawEvents().OrderBy(stored => stored.Sequence).ToListAsync(Cancellation))
        {
            foreach (var kind in services.GetRequiredService<Catalog>().All<NoticeKind>().Where(kind => kind.Events.Contains(stored.EventType)))
                notices.AddRange(await services.GetRequiredService<Journal>().ReadAsync(history => kind.Make(new(stored, history)), Cancellation));
        }

        return [.. notices.Where(notice => notice.Body is TNotice).Select(notice => (notice.Participant ?? notice.Topic!, (TNotice)notice.Body))];
    }
}
