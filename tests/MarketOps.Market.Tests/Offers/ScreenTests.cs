namespace MarketOps.Market.Tests.Offers;

public sealed class ScreenTests
{
    /// <summary>At $100/MMBtu, with both adders, each MMBtu/MWh is allowed $121, so these allow $950, $1,250, $1,400 and $1,800.</summary>
    public static readonly SubmitHeatInputs Heat = new()
    {
        Resource = "unit",
        Revision = 1,
        Curve = [new(0, 0), new(50, 50 * 950 / 121m), new(100, 50 * 2_200 / 121m), new(150, 50 * 3_600 / 121m), new(200, 50 * 5_400 / 121m)],
    };

    public static readonly OfferSchedule Cost = new() { FuelCost = 100, Curve = Curve(900, 1_200, 1_500, 1_700) };

    private static readonly OfferSchedule Price = Cost with { Id = "price", Kind = ScheduleKind.Price, ReferenceSchedule = "cost", Curve = Curve(800, 1_100, 1_450, 1_700) };
    private static readonly RequestOfferVerification Request = new() { OperatingDay = Day, Resource = "unit", Schedule = "cost", Documentation = "Invoices" };
    private static readonly DecideOfferVerification Approval = new() { OperatingDay = Day, Resource = "unit", Schedule = "cost", Revision = 1, Outcome = VerificationStatus.Approved };

    [Theory]
    [InlineData(1_399.99, 1_700)]
    [InlineData(1_400.01, 1_200)]
    public void ASegmentPassesUpToItsAllowedCost(decimal third, decimal usedLast) =>
        Assert.Equal(usedLast, Screened(Cost with { Curve = Curve(900, 1_200, third, 1_700) }).UsedPrices(At(0))[3]);

    [Fact]
    public void WithNoCostInputsNothingIsVerifiedAndNothingIsUsedAboveTwoThousand()
    {
        Assert.Equal([900, 1_000, 1_000, 1_000], Screened(Cost with { FuelCost = null }).UsedPrices(At(0)));
        Assert.Equal([900, 1_200, 2_000, 2_000], Screened(Cost with { FuelCost = 900, Curve = Curve(900, 1_200, 2_000.01m, 5_000) }).UsedPrices(At(0)));

        // A failure takes the segments at its own price with it.
        Assert.Equal([900, 1_000, 1_000, 1_000], Screened(Cost with { FuelCost = 100, Curve = Curve(900, 1_300, 1_300, 1_700) }).UsedPrices(At(0)));
    }

    [Fact]
    public void APriceBasedOfferAboveTheCapNeedsAMatchingReference()
    {
        Assert.Equal([800, 1_100, 1_200, 1_200], Screened(Cost, Price).UsedPrices(At(0)));
        foreach (var unsupported in new[]
        {
            Price with { ReferenceSchedule = null }, Price with { UseSlope = true }, Price with { Fuel = "oil" },
            Price with { Curve = Curve(900.01m, 1_100, 1_450, 1_700) }, Price with { Curve = [.. Price.Curve.Skip(1)] },
        })
        {
            Assert.Equal(1_000, Screened(Cost, unsupported).UsedPrices(At(0))[^1]);
        }

        // A reference that is lowered in one hour caps that hour alone.
        var lowered = Screened(Cost with { Hours = [new() { HourBeginning = At(7), Curve = Curve(700, 800, 900, 950) }] }, Price);
        Assert.Equal([1_200, 1_000], new[] { At(6), At(7) }.Select(hour => lowered.UsedPrices(hour)[^1]));
        Assert.Contains((FaultCodes.PriceOutOfRange, "offer.schedules[1].curve[3].price"), lowered.Try(Offering(Cost, Price with { Curve = Curve(1, 2, 3, 2_000.01m) })));
    }

    [Fact]
    public void AVerificationLastsUntilTheCostsChange()
    {
        var desk = Screened(Cost);
        desk.Send(Request);
        desk.Send(Approval with { Outcome = VerificationStatus.Incomplete });
        desk.Send(Request);
        Assert.Equal([(FaultCodes.Duplicate, "schedule")], desk.Try(Request));
        desk.Send(Approval);
        desk.Send(Offering(Cost) with { EconomicMinMw = 10 });
        Assert.Equal([900, 1_200, 1_500, 1_700], desk.UsedPrices(At(0)));

        desk.Send(Offering(Cost with { NoLoadCost = 1 }));
        Assert.Equal([900, 1_200, 1_200, 1_200], desk.UsedPrices(At(0)));
        desk.Send(Request);
        Assert.Equal([(FaultCodes.StaleRevision, "revision")], desk.Try(Approval));
        desk.Send(Approval with { Revision = 3, Outcome = VerificationStatus.Denied, VerifiedPrice = 1_500 });
        Assert.Equal([900, 1_200, 1_500, 1_500], desk.UsedPrices(At(0)));
    }

    private static OfferPoint[] Curve(params decimal[] prices) => [.. prices.Select((price, i) => new OfferPoint(50 * (i + 1), price))];

    private static GenerationOffer Offering(params OfferSchedule[] schedules) => new() { EconomicMinMw = 0, EconomicMaxMw = 200, Schedules = schedules };

    private static Desk Screened(params OfferSchedule[] schedules)
    {
        var desk = new Desk(Desk.Steam with { PriceBased = schedules.Length > 1 });
        desk.Send(Heat);
        desk.Send(Offering(schedules));
        return desk;
    }
}
