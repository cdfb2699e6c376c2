using MarketOps.Tests;
using static MarketOps.Market.Tests.Reserves.ReserveDesk;

namespace MarketOps.Market.Tests.Reserves;

public sealed class ReservePricingTests(TestDatabase database)
{
    [Theory]
    [InlineData(0, 30)]
    [InlineData(5, 35)]
    public async Task ThePriceIsTheMarginalUnitsOfferPlusItsOpportunityCost(decimal offerPrice, decimal reservePrice)
    {
        await using var market = await TestMarket.OpenAsync(database, rules: Lossless with { SynchronizedReserveMw = 30 });
        await market.AddRunningAsync("cheap", West, price: 20, mw: 80, rampMwPerMinute: 3);
        await market.AddRunningAsync("dear", East, price: 50, mw: 40, rampMwPerMinute: 1);
        await market.SendAsync("gen", Tier2("cheap", 30, offerPrice));
        await market.DemandAsync(_ => 120);

        await market.DispatchAsync(At(0), 120);

        var held = await market.HeldAsync(At(0));
        Assert.Equal([80], await market.BasePointsAsync("cheap", At(0), 1));
        Assert.Equal([40], await market.BasePointsAsync("dear", At(0), 1));
        Assert.Equal((reservePrice, 0, 50), await market.PricesAsync(At(0)));

        // For energy alone the dear unit would ramp down to 35 MW and the cheap one make 85, so 5 of its 20 MW are Tier 2, at $50 - $20 each.
        Assert.Equal(new(At(0), "gen", "cheap", Rto, 15, false, new(5, Tier2Source.Generator, false, offerPrice) { OpportunityCost = 150 }, 0), held["cheap"]);
        Assert.Equal(new(At(0), "gen", "dear", Rto, 10, false, null, 0), held["dear"]);
        Assert.Empty(await market.AskAsync(new ResourceReservesQuery { Day = Day }, "lse"));
    }

    [Fact]
    public async Task EachShortRequirementAddsItsPenaltyAndTier1BecomesAnObligation()
    {
        await using var market = await TestMarket.OpenAsync(database, rules: Lossless with { SynchronizedReserveMw = 20, PrimaryReserveMw = 30 });
        await market.AddUnitAsync("only", West, Flat(100, 30));
        await market.DemandAsync(_ => 90);

        await market.DispatchAsync(At(0), 90);
        await market.OrderAsync(Requirement(new() { HourBeginning = At(0), SynchronizedMw = 5 }));
        await market.SendAsync("gen", Update("only", 1, new() { HourBeginning = At(0), Tier1Available = false }));
        await market.DispatchAsync(At(0, 5), 90);

        Assert.Equal((1_700, 850, 1_730), await market.PricesAsync(At(0)));
        Assert.Equal(1_700, (await market.AskAsync(new SystemTotalsQuery { Day = Day, Market = MarketKind.RealTime }))[0].ReservePrice);
        Assert.Equal((850, 850, 880), await market.PricesAsync(At(0, 5)));
        Assert.Equal(new(At(0), Rto, 1_700, 850, true, new(20, 30, 10, 0, 0, 0, 0, 10, 0, 10, 20)), await market.ReservePriceAsync(At(0)));
        Assert.Equal([(10, true), (10, false)], (await market.AskAsync(new ResourceReservesQuery { Day = Day }, "gen")).Select(row => (row.Tier1Mw, row.Tier1Obligation)));
        Assert.Equal([new(At(0), Rto, 1_275, 850, 2)], await market.AskAsync(new HourlyReservePricesQuery { Day = Day }, "lse"));
    }

    [Fact]
    public async Task AnExtensionNeedsAnAlertAndOnlyAnActionPricesAShortageThatIsNotThere()
    {
        var rules = Lossless with { SynchronizedReserveMw = 5, PrimaryReserveMw = 5, ReserveOnPeakStart = TimeOnly.MinValue };
        await using var market = await TestMarket.OpenAsync(database, rules: rules);
        await market.AddUnitAsync("only", West, Flat(100, 30));
        await market.DemandAsync(_ => 90);
        var extension = Requirement(new() { HourBeginning = At(0), ExtendedMw = 20 });
        var warning = new DeclareAlert { OperatingDay = Day, Kind = AlertKind.VoltageReductionWarning, Hours = [At(0)], Reason = "Tight" };
        var action = new BeginEmergencyAction { Kind = EmergencyActionKind.VoltageReduction, Reason = "Tighter" };

        AssertRefused(await market.TryOrderAsync(extension), FaultCodes.ExtensionNotAllowed, "hours[0].extendedMw");
        await market.OrderAsync(warning);
        await market.DispatchAsync(At(0), 90);
        await market.OrderAsync(extension);
        await market.DispatchAsync(At(0, 5), 90);
        await market.OrderAsync(warning with { Hours = [] });
        await market.OrderAsync(action);
        AssertRefused(await market.TryOrderAsync(action), FaultCodes.WrongState, "kind");
        await market.DispatchAsync(At(0, 10), 90);
        await market.OrderAsync(new EndEmergencyAction { Kind = action.Kind });
        await market.DispatchAsync(At(0, 15), 90);

        Assert.Equal((0, 0, 30), await market.PricesAsync(At(0)));
        Assert.Equal((600, 300, 630), await market.PricesAsync(At(0, 5)));
        Assert.Equal((1_700, 850, 1_730), await market.PricesAsync(At(0, 10)));
        Assert.Equal((0, 0, 30), await market.PricesAsync(At(0, 15)));
        Assert.Equal(At(0, 10).AddSeconds(1), Assert.Single(await market.AskAsync(new EmergencyActionsQuery { Day = Day }, "lse")).End);
    }

    [Fact]
    public async Task ASubZonesPriceSeparatesAndIsCappedAtTheTwoPenalties()
    {
        await using var market = await TestMarket.OpenAsync(database, rules: Lossless with { SynchronizedReserveMw = 30 });
        await market.AddUnitAsync("west", West, Flat(200, 50));
        await market.AddUnitAsync("east", East, Flat(100, 20));
        await market.OrderAsync(new DefineReserveZone { ReserveZone = "MAD", Buses = [East], SynchronizedMw = 25 });
        await market.DemandAsync(_ => 150);

        await market.DispatchAsync(At(0), 150);
        await market.OrderAsync(new BeginEmergencyAction { Kind = EmergencyActionKind.ManualLoadDump, ReserveZone = "MAD", Reason = "East is short" });
        await market.DispatchAsync(At(0, 5), 150);
        await market.OrderAsync(new BeginEmergencyAction { Kind = EmergencyActionKind.VoltageReduction, Reason = "All is short" });
        await market.DispatchAsync(At(0, 10), 150);

        Assert.Equal((0, 0, 50), await market.PricesAsync(At(0)));
        Assert.Equal((30, 0, 50), await market.PricesAsync(At(0), "MAD"));
        Assert.Equal(new(At(0), "gen", "east", "MAD", 0, false, new(25, Tier2Source.Generator, false, 0) { OpportunityCost = 25 * 30 }, 0), (await market.HeldAsync(At(0)))["east"]);
        Assert.Equal(
            [(Rto, 0, false), ("MAD", 1_700, true), (Rto, 1_700, true), ("MAD", 1_700, true)],
            (await market.AskAsync(new ReservePricesQuery { Day = Day }))[2..].Select(row => (row.ReserveZone, row.SynchronizedPrice, row.Shortage)));

        // An action moves prices, and not the dispatch.
        Assert.Equal([75, 75, 75], await market.BasePointsAsync("east", At(0), 3));
    }

    [Fact]
    public async Task Tier1FollowsTheTechnologyTheSpinMaximumAndTheReserveRamp()
    {
        await using var market = await TestMarket.OpenAsync(database, rules: Lossless with { SynchronizedReserveMw = 10, PrimaryReserveMw = 90 });
        var steam = Flat(100, 20) with { RampMwPerMinute = 1 };
        await market.ConnectAsync("steam", West, 120, status: new(true, Eve(0), 100));
        await market.SendAsync("gen", Offer("steam", steam));
        await market.SendAsync("gen", Tier2("steam", 10) with { SpinMaxMw = 118, RampSegments = [new(120, 1.5m)] });
        await market.OrderAsync(new RegisterResource { Resource = "hydro", Owner = "gen", Bus = East, Technology = Technology.Hydro, CapacityMw = 100 });
        await market.SendAsync("gen", Offer("hydro", Flat(100, 40)));
        await market.AddUnitAsync("turbine", East, Flat(40, 200, minMw: 10).Starting(500, leadHours: 0.1m));
        await market.AddUnitAsync("slow", East, Flat(40, 200, minMw: 10).Starting(500, leadHours: 0.5m));
        await market.DemandAsync(_ => 140);

        await market.DispatchAsync(At(0), 140);
        await market.OrderAsync(Terms("hydro") with { ProvidesTier1 = true });
        await market.OrderAsync(Terms("steam") with { SpinMaxException = true });
        await market.SendAsync("gen", Update("steam", 2, new() { HourBeginning = At(0), SpinMaxMw = 95 }));
        await market.DispatchAsync(At(0, 5), 140);

        // Ten minutes at 1.5 MW a minute stop short of the spin maximum. The hydro unit's room is Tier 2, and only as much as the 90 MW need.
        Assert.Equal([("hydro", 0, 35, 0), ("steam", 15, 0, 0), ("turbine", 0, 0, 40)], await RowsAsync(At(0)));
        Assert.Equal([("hydro", 60, 0, 0), ("turbine", 0, 0, 30)], await RowsAsync(At(0, 5)));

        async Task<IEnumerable<(string, decimal, decimal, decimal)>> RowsAsync(DateTimeOffset start) =>
            (await market.HeldAsync(start)).Values.Select(row => (row.Resource, row.Tier1Mw, row.Tier2?.Mw ?? 0, row.NonSynchronizedMw));
    }

    [Fact]
    public async Task SelfScheduledReserveComesFirstAndHydroForgoesWhatItsWaterIsNotWorth()
    {
        await using var market = await TestMarket.OpenAsync(database, rules: Lossless with { SynchronizedReserveMw = 30 });
        await market.OrderAsync(new RegisterResource { Resource = "hydro", Owner = "gen", Bus = East, Technology = Technology.Hydro, CapacityMw = 100 });
        await market.SendAsync("gen", Offer("hydro", Flat(100, 10)));
        await market.AddUnitAsync("middle", West, Flat(30, 30));
        await market.AddUnitAsync("dear", West, Flat(200, 50));
        await market.SendAsync("gen", Tier2("middle", 30) with { Status = ReserveOfferStatus.Unavailable });
        await market.SendAsync("gen", Tier2("dear", 10, price: 7) with { Status = ReserveOfferStatus.SelfScheduled });
        await market.OrderAsync(Terms("dear") with { ProvidesTier1 = false });
        await market.DemandAsync(_ => 120, forecastMw: _ => 180);

        await market.DispatchAsync(At(0), 180);
        await market.OrderAsync(Terms("hydro") with { Suspended = true });
        await market.DispatchAsync(At(0, 5), 180);

        // The middle unit set each day-ahead price, so the water is worth $30.
        var held = await market.HeldAsync(At(0));
        Assert.Equal((40, 0, 50), await market.PricesAsync(At(0)));
        Assert.Equal(new(10, Tier2Source.Generator, true, 7), held["dear"].Tier2);
        Assert.Equal(new(20, Tier2Source.Generator, false, 0) { OpportunityCost = 20 * (50 - 30) }, held["hydro"].Tier2);
        Assert.Equal(["dear"], (await market.HeldAsync(At(0, 5))).Keys);
        Assert.Equal((850, 0, 50), await market.PricesAsync(At(0, 5)));
    }

    [Fact]
    public async Task AsoLocksACondenserAndDemandWithinItsLimitsAndPostsThemHalfAnHourAhead()
    {
        var isDown = false;
        await using var market = await TestMarket.OpenAsync(database, rules: Lossless with { SynchronizedReserveMw = 100 }, configure: Scheduling.Setup.Failing(_ => isDown));
        await market.AddRunningAsync("base", West, price: 20, mw: 60, rampMwPerMinute: 2);
        await market.OrderAsync(new RegisterResource { Resource = "turbine", Owner = "gen", Bus = East, Technology = Technology.CombustionTurbine, CapacityMw = 50 });
        await market.SendAsync("gen", Offer("turbine", Flat(50, 300, minMw: 40).Starting(5_000, leadHours: 0.5m)));
        await market.SendAsync("gen", Tier2("turbine", 50, 6) with { Condenser = new() { EnergyUseMw = 1, StartupCost = 100, HourlyCost = 30 } });
        await market.AddLoadAsync("furnace", 30, price: 1, isBatchLoad: true);
        await market.AddLoadAsync("mill", 30, price: 2);
        await market.DemandAsync(_ => 60);

        await market.AdvanceToAsync(Eve(23, 29));
        Assert.Empty(await market.AskAsync(new ReserveAssignmentsQuery { Day = Day }, "gen"));
        Assert.Empty(await market.AskAsync(new ReservePostingsQuery { Day = Day }, "gen"));
        await market.AdvanceToAsync(Eve(23, 30).AddSeconds(1));

        // Batch load stops at 20% of the requirement, and all demand at 33%. Tier 1 is 20 MW, and the condenser comes whole for the other 47.
        Assert.Equal([("furnace", 20), ("mill", 13)], (await market.AskAsync(new ReserveAssignmentsQuery { Day = Day }, "lse")).Select(row => (row.Resource, row.Mw)));
        Assert.Equal([("turbine", 50)], (await market.AskAsync(new ReserveAssignmentsQuery { Day = Day }, "gen")).Select(row => (row.Resource, row.Mw)));
        Assert.Equal([new(At(0), Rto, new(100, 0, 20, 83, 0, 83, 0, 103, 0, 0, 0))], await market.AskAsync(new ReservePostingsQuery { Day = Day }, "gen"));

        await market.DispatchAsync(At(0), 60);
        await market.DispatchAsync(At(0, 5), 60);
        await market.OrderAsync(Requirement(new() { HourBeginning = At(0), SynchronizedMw = 10 }));
        await market.SendAsync("lse", Update("mill", 2, new() { HourBeginning = At(0), Status = ReserveOfferStatus.Unavailable }));
        await market.DispatchAsync(At(0, 10), 60);

        // The condenser is marginal: its offer, and its hourly cost and 1 MW at $20 over 50 MW. Its start is not in the price.
        var condensing = new Tier2Assignment(50, Tier2Source.Condenser, false, 6) { EnergyUseMw = 1, HourlyCost = 30 };
        Assert.Equal((6 + ((30 + 20) / 50m), 0, 20), await market.PricesAsync(At(0, 5)));
        Assert.Equal(condensing with { StartupCost = 100 }, (await market.HeldAsync(At(0)))["turbine"].Tier2);
        var later = await market.HeldAsync(At(0, 10));
        Assert.Equal(["base", "furnace", "turbine"], later.Keys.Order());
        Assert.Equal(condensing, later["turbine"].Tier2);
        Assert.Equal((0, 0, 20), await market.PricesAsync(At(0, 10)));

        // With the engine down, the last interval stands, and so do the last hour's assignments.
        isDown = true;
        await market.AdvanceToAsync(At(1, 1));
        Assert.Equal(condensing, (await market.HeldAsync(At(1)))["turbine"].Tier2);
        Assert.Equal([50, 20, 13], (await market.AskAsync(new ReserveAssignmentsQuery { Day = Day })).Where(row => row.HourBeginning == At(2)).Select(row => row.Mw));
    }
}
