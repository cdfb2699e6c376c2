namespace MarketOps.Market.Tests;

/// <summary>The small market that tests trade in: a west bus, an east bus that has all the load, and what joins them.</summary>
internal static class Given
{
    public const long West = 1, East = 2, Zone = 10, Hub = 20;

    /// <summary>A day of Eastern Daylight Time, four hours behind UTC.</summary>
    public static readonly DateOnly Day = new(2026, 7, 15);

    public static readonly MarketRules Lossless = new() { MarginalLosses = false, SchedulingReservePercent = 0, CommitmentGap = 0, FastStartPricing = false };

    public static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    /// <summary>A wall-clock time on <see cref="Day"/>; hours below zero are on the day before.</summary>
    public static DateTimeOffset At(double hours, int minutes = 0) => new DateTimeOffset(2026, 7, 15, 4, 0, 0, TimeSpan.Zero).AddHours(hours).AddMinutes(minutes);

    public static DateTimeOffset Eve(int hour, int minute = 0) => At(hour - 24, minute);

    public static DateTimeOffset Settled => At(36, 1);

    public static NetworkBranch Line(string name = "tie", decimal? limitMw = null) => new() { Name = name, FromBus = West, ToBus = East, Reactance = 0.1, NormalMw = limitMw };

    public static NetworkModel TwoBuses(params NetworkBranch[] lines) => new()
    {
        Buses = [new() { PnodeId = West, Name = "West", Zone = "Z" }, new() { PnodeId = East, Name = "East", Zone = "Z", LoadWeight = 1 }],
        Branches = lines.Length > 0 ? lines : [Line()],
        Zones = [new(Zone, "Z")],
        Hubs = [new(Hub, "Hub", [new(West, 1), new(East, 3)])],
    };

    public static GenerationOffer Flat(decimal maxMw, decimal price, decimal minMw = 0) =>
        new() { EconomicMinMw = minMw, EconomicMaxMw = maxMw, Schedules = [new() { Curve = [new(maxMw, price)] }] };

    /// <summary>The offer with its one schedule changed.</summary>
    public static GenerationOffer With(this GenerationOffer offer, Func<OfferSchedule, OfferSchedule> change) => offer with { Schedules = [change(offer.Schedules[0])] };

    public static GenerationOffer Starting(this GenerationOffer offer, decimal cost, decimal leadHours = 0, decimal noLoadCost = 0, decimal minRunHours = 0, decimal minDownHours = 0)
    {
        var start = new StartTerms(cost, leadHours);
        return offer.With(schedule => schedule with
        {
            HotStart = start,
            WarmStart = start,
            ColdStart = start,
            NoLoadCost = noLoadCost,
            MinRunHours = minRunHours,
            MinDownHours = minDownHours,
        });
    }

    public static SubmitOffer Offer(string resource, GenerationOffer offer, long revision = 1, DateOnly? day = null) =>
        new() { OperatingDay = day ?? Day, Resource = resource, Revision = revision, Offer = offer };

    public static void AssertRefused(Reply reply, string code, string field)
    {
        Assert.False(reply.Accepted);
        Assert.Contains((code, field), reply.Faults.Select(fault => (fault.Code, fault.Field)));
    }
}
