using MarketOps.Tests;

namespace MarketOps.Market.Tests.Offers;

/// <summary>The commands that change what an offer means, from the store to the queries and the prices.</summary>
public sealed class OfferTermsTests(TestDatabase database)
{
    [Fact]
    public async Task ElectionsExceptionsAndVerificationsShowInTheQueriesAndInDispatch()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.OrderAsync(Desk.Steam with { Technology = Technology.CombustionTurbine, IsCapacityResource = true });
        await market.OrderAsync(Desk.Steam with { Resource = "battery", Technology = Technology.Storage });
        await market.SendAsync("gen", new ElectPriceBased { Resource = "unit" });
        await market.SendAsync("gen", new ElectStartupFees { Resource = "unit", FirstDay = new(2026, 10, 1), Fees = new(1, 2, 3, 4) });
        await market.SendAsync("gen", new ElectStorageModel { Resource = "battery", Year = 2027, OptIn = true });
        await market.OrderAsync(new SetParameterLimits { Resource = "unit", FirstDay = Day, Limits = new() { MinRunHours = 2 } });
        await market.SendAsync("gen", new RequestParameterException
        {
            Resource = "unit",
            Request = "pump",
            Kind = ParameterExceptionKind.Temporary,
            FirstDay = Day,
            LastDay = Day.AddDays(5),
            Limits = new() { MinRunHours = 6 },
            Reason = "A pump is out",
        });
        await market.OrderAsync(new DecideParameterException { Resource = "unit", Request = "pump", Approve = true });

        var nextYear = await market.AskAsync(new ResourceTermsQuery { Day = new(2027, 1, 1) }, "gen");
        Assert.Equal([(false, null, true), (true, new StartupFees(1, 2, 3, 4), false)], nextYear.Select(row => (row.PriceBased, row.StartupFees, row.UsesStorageModel)));

        var cost = new OfferSchedule { Curve = [new(200, 1_500)], MinRunHours = 6 };
        var limited = cost with { Id = "pls", Kind = ScheduleKind.ParameterLimited, Curve = [new(200, 40)] };
        await market.SendAsync("gen", Offer("unit", Flat(180, 0) with { Schedules = [cost, limited], EmergencyMaxMw = 200, WeatherCurve = [new(60, 180, 200), new(100, 140, 160)] }));
        await market.SendAsync("gen", new RequestOfferVerification { OperatingDay = Day, Resource = "unit", Schedule = "cost", Documentation = "Invoices" });
        await market.OrderAsync(new DecideOfferVerification { OperatingDay = Day, Resource = "unit", Schedule = "cost", Revision = 1, Outcome = VerificationStatus.Approved });
        await market.OrderAsync(new SubmitTemperatureForecast { OperatingDay = Day, Revision = 1, DaytimeF = 100, NighttimeF = 80 });
        await market.OrderAsync(new DeclareAlert { OperatingDay = Day, Kind = AlertKind.MaximumGenerationEmergency, Hours = [At(16)], Reason = "Short" });
        await market.DemandAsync(_ => 100);
        await market.AdvanceToAsync(Eve(19));
        await market.SendAsync("gen", new SwitchToCost { OperatingDay = Day, Resource = "unit", From = At(1) });
        await market.SendAsync("gen", new SubmitRealTimeValues { OperatingDay = Day, Resource = "unit", Revision = 1, Values = new() { MinDownHours = 9 }, Reason = "Gas" });
        await market.AdvanceToAsync(At(1, 1));

        var hours = await market.AskAsync(new OfferHoursQuery { Day = Day, Resource = "unit" }, "gen");
        Assert.Equal([("pls", 160), ("cost", 140), ("cost", 160)], new[] { hours[0], hours[15], hours[16] }.Select(hour => (hour.Schedule.Id, hour.MaxMw)));
        Assert.Equal((6, 9), (hours[0].Schedule.MinRunHours, hours[0].Schedule.MinDownHours));
        Assert.Equal(40, (await market.PriceAsync(MarketKind.RealTime, At(0, 55), East)).Lmp);
        Assert.Equal(1_500, (await market.PriceAsync(MarketKind.RealTime, At(1), East)).Lmp);
        Assert.Equal(AlertKind.MaximumGenerationEmergency, Assert.Single(await market.AskAsync(new AlertsQuery { Day = Day }, "lse")).Kind);

        await market.SendAsync("gen", new EndParameterException { Resource = "unit", Request = "pump" });
        var ended = Assert.Single(await market.AskAsync(new ParameterExceptionsQuery(), "gen"));
        Assert.Equal((ParameterExceptionStatus.Ended, Day), (ended.Status, ended.LastDay));
    }
}
