namespace MarketOps.Market.Tests.Reserves;

/// <summary>What the reserve tests send and ask again and again.</summary>
internal static class ReserveDesk
{
    public const string Rto = "RTO";

    public static SubmitReserveOffer Tier2(string resource, decimal mw, decimal price = 0) => new() { OperatingDay = Day, Resource = resource, Revision = 1, OfferMw = mw, Price = price };

    public static ApproveReserveTerms Terms(string resource) => new() { Resource = resource, Reason = "Reviewed" };

    public static SetReserveRequirement Requirement(ReserveRequirementHour hour, string zone = Rto) => new() { OperatingDay = Day, ReserveZone = zone, Hours = [hour], Reason = "Conditions" };

    public static UpdateReserveOffer Update(string resource, long revision, ReserveOfferHour hour) => new() { OperatingDay = Day, Resource = resource, Revision = revision, Hours = [hour] };

    /// <summary>A unit that is already running at an output, and moves so many MW a minute.</summary>
    public static Task AddRunningAsync(this TestMarket market, string resource, long bus, decimal price, decimal mw, decimal rampMwPerMinute) =>
        market.AddUnitAsync(resource, bus, Flat(100, price) with { RampMwPerMinute = rampMwPerMinute }, status: new(true, Eve(0), mw));

    public static async Task AddLoadAsync(this TestMarket market, string resource, decimal mw, decimal price, bool isBatchLoad = false)
    {
        await market.OrderAsync(new RegisterLoadResponse { Resource = resource, Participant = "lse", Bus = East, CapabilityMw = mw });
        await market.OrderAsync(Terms(resource) with { BatchLoad = isBatchLoad });
        await market.SendAsync("lse", Tier2(resource, mw, price));
    }

    public static async Task<ReservePriceRow> ReservePriceAsync(this TestMarket market, DateTimeOffset start, string zone = Rto) =>
        Assert.Single(await market.AskAsync(new ReservePricesQuery { Day = Day, Start = start, ReserveZone = zone }, "lse"));

    public static async Task<(decimal Synchronized, decimal NonSynchronized, decimal Lmp)> PricesAsync(this TestMarket market, DateTimeOffset start, string zone = Rto)
    {
        var row = await market.ReservePriceAsync(start, zone);
        return (row.SynchronizedPrice, row.NonSynchronizedPrice, (await market.PriceAsync(MarketKind.RealTime, start, East)).Lmp);
    }

    public static async Task<Dictionary<string, ResourceReserveRow>> HeldAsync(this TestMarket market, DateTimeOffset start) =>
        (await market.AskAsync(new ResourceReservesQuery { Day = Day, Start = start })).ToDictionary(row => row.Resource);
}
