using MarketOps.Market.Offers;
using MarketOps.Market.Outages;

namespace MarketOps.Market.Tests.Offers;

public sealed class OfferRuleTests
{
    private static readonly OfferSchedule Cost = new() { Curve = [new(200, 20)], NoLoadCost = 100 };
    private static readonly OfferSchedule Price = Cost with { Id = "price", Kind = ScheduleKind.Price, Curve = [new(200, 30)] };
    private static readonly OfferSchedule Limited = Cost with { Id = "pls", Kind = ScheduleKind.ParameterLimited, Curve = [new(200, 25)] };

    [Fact]
    public void EachKindOfResourceNeedsItsSchedules()
    {
        var energy = new Desk(Desk.Steam);
        Assert.Equal([(FaultCodes.ScheduleMissing, "offer.schedules")], energy.Try(Offering(Cost with { Available = false })));
        Assert.Equal([(FaultCodes.NotPriceBased, "offer.schedules[1].kind")], energy.Try(Offering(Cost, Price)));
        energy.Send(new ElectPriceBased { Resource = "unit" });
        Assert.Equal([(FaultCodes.ScheduleMissing, "offer.schedules")], energy.Try(Offering(Cost)));
        energy.Send(Offering(Cost, Price));

        var capacity = new Desk(Desk.Steam with { IsCapacityResource = true, PriceBased = true });
        Assert.Equal([(FaultCodes.ScheduleMissing, "offer.schedules")], capacity.Try(Offering(Cost, Price)));
        capacity.Send(Offering(Cost, Limited));
    }

    [Fact]
    public void ThePriceScheduleIsUsedUntilAnAlertOrASwitchToCost()
    {
        var desk = new Desk(Desk.Steam with { IsCapacityResource = true, PriceBased = true });
        desk.Send(Offering(Cost, Cost with { Id = "oil", Curve = [new(200, 90)] }, Limited, Price));
        Assert.Equal("price", desk.Used(At(3)).Schedule.Id);

        desk.Send(new DeclareAlert { OperatingDay = Day, Kind = AlertKind.HotWeatherAlert, Hours = [At(16)], Reason = "Heat" });
        Assert.Equal("pls", desk.Used(At(3)).Schedule.Id);

        desk.CloseRebids(Eve(19));
        desk.Send(new SwitchToCost { OperatingDay = Day, Resource = "unit", From = At(4) });
        desk.Send(new UpdateOffer { OperatingDay = Day, Resource = "unit", Revision = 2, From = At(0), Offer = Offering(Cost, Limited) });
        Assert.Equal(["pls", "cost", "cost"], new[] { At(3), At(4), At(23) }.Select(hour => desk.Used(hour).Schedule.Id));
        Assert.Equal([(FaultCodes.WrongState, "from")], desk.Try(new SwitchToCost { OperatingDay = Day, Resource = "unit", From = At(5) }));
    }

    [Fact]
    public void UpdatesOpenAtHalfPastSixAndAnHourLocksSixtyFiveMinutesAhead()
    {
        var desk = new Desk(Desk.Steam);
        desk.Send(Offering(Cost));
        var update = new UpdateOffer { OperatingDay = Day, Resource = "unit", Revision = 2, From = At(10), Offer = Flat(150, 44) };

        desk.CloseRebids(Eve(18, 30).AddMilliseconds(-1));
        Assert.Equal([(FaultCodes.GateNotOpen, "operatingDay")], desk.Try(update));
        desk.Now = Eve(18, 30);
        desk.Send(update with { From = At(12), Offer = Flat(150, 55) });
        desk.Now = At(8, 55);
        Assert.Equal([(FaultCodes.HourLocked, "from")], desk.Try(update with { Revision = 3 }));
        desk.Now = At(8, 55).AddMilliseconds(-1);
        desk.Send(update with { Revision = 3 });

        Assert.Equal([20, 44, 44], new[] { At(9), At(10), At(12) }.Select(hour => desk.UsedPrices(hour)[0]));
    }

    [Fact]
    public void AnHoursLimitsComeBeforeASchedulesAndTheWeatherCapsTheRest()
    {
        var desk = new Desk(Desk.Steam with { Technology = Technology.CombustionTurbine, WeatherPoint = "harbor" });
        var offer = Offering(Cost with { EconomicMaxMw = 180 }) with
        {
            EmergencyMaxMw = 200,
            EmergencyMinMw = 30,
            WeatherCurve = [new(60, 190, 200), new(100, 150, 160)],
            Hours = [new() { HourBeginning = At(14), EconomicMaxMw = 175 }, new() { HourBeginning = At(1), Status = CommitStatus.Emergency }],
        };
        desk.Send(offer);
        desk.Send(new SubmitTemperatureForecast { OperatingDay = Day, Revision = 1, DaytimeF = 110, NighttimeF = 50 });
        Assert.Equal(150, desk.Used(At(13)).Limits.MaxMw);
        desk.Send(new SubmitTemperatureForecast { OperatingDay = Day, WeatherPoint = "harbor", Revision = 1, DaytimeF = 90, NighttimeF = 50 });
        Assert.Equal([180, 160, 175], new[] { At(7), At(13), At(14) }.Select(hour => desk.Used(hour).Limits.MaxMw));
        Assert.Equal(CommitStatus.Unavailable, desk.Used(At(1)).Limits.Status);

        desk.Send(new DeclareAlert { OperatingDay = Day, Kind = AlertKind.MaximumGenerationEmergency, Hours = [At(1), At(13)], Reason = "Short" });
        desk.Send(new DeclareAlert { OperatingDay = Day, Kind = AlertKind.MinimumGenerationEmergency, Hours = [At(3)], Reason = "Long" });
        Assert.Equal([new(CommitStatus.Economic, 50, 200), new(CommitStatus.Economic, 30, 180), new(CommitStatus.Economic, 50, 170)], new[] { At(1), At(3), At(13) }.Select(hour => desk.Used(hour).Limits));
        Assert.Equal([(FaultCodes.NotForResource, "offer.weatherCurve")], new Desk(Desk.Steam).Try(offer));
        Assert.Equal([(FaultCodes.LimitsOutOfOrder, "offer.emergencyMaxMw")], desk.Try(offer with { EmergencyMaxMw = 199.999m }));

        desk.CloseRebids(Eve(15));
        var late = new SubmitTemperatureForecast { OperatingDay = Day, Revision = 2, DaytimeF = 70, NighttimeF = 50 };
        Assert.Equal([(FaultCodes.GateClosed, "operatingDay")], desk.Try(late with { WeatherPoint = "harbor" }));
        desk.Send(late);
    }

    [Fact]
    public void ASegmentedRampIsFollowedThroughItsSegments()
    {
        var ramp = new Ramp([new(100, 10), new(150, 2), new(200, 5)]);

        // Up from 80: two minutes to 100, then three at 2. Down from 160: two minutes to 150, then three at 2.
        Assert.Equal(26, ramp.ReachMw(80, 5, up: true));
        Assert.Equal(16, ramp.ReachMw(160, 5, up: false));
        Assert.Equal(150m / (5 + 25 + 10), ramp.MeanMwPerMinute(50, 200));
    }

    [Fact]
    public void PriceBasedStartupFeesAreThoseElectedForTheHalfYear()
    {
        var desk = new Desk(Desk.Steam with { PriceBased = true });
        Assert.Equal([(FaultCodes.StartupFeesLocked, "offer.schedules[1].noLoadCost")], desk.Try(Offering(Cost, Price with { NoLoadCost = 100.01m })));

        var election = new ElectStartupFees { Resource = "unit", FirstDay = new(2026, 4, 1), Fees = new(0, 0, 0, 300) };
        desk.Now = new(2026, 3, 31, 15, 0, 0, TimeSpan.Zero);
        Assert.Equal([(FaultCodes.DeadlinePassed, "firstDay")], desk.Try(election));
        desk.Now = desk.Now.AddMilliseconds(-1);
        desk.Send(election);

        desk.Now = Eve(8);
        Assert.Equal([(FaultCodes.StartupFeesLocked, "offer.schedules[1].noLoadCost")], desk.Try(Offering(Cost, Price)));
        desk.Send(Offering(Cost, Price with { NoLoadCost = 300 }) with { UseStartupAndNoLoad = false });
        Assert.Equal(0, desk.Used(At(0)).Schedule.NoLoadCost);
    }

    [Fact]
    public void StorageSchedulesItselfWithinItsMode()
    {
        var desk = new Desk(Desk.Steam with { Technology = Technology.Storage, UsesStorageModel = true });
        var battery = Flat(50, 30, minMw: -50) with { Status = CommitStatus.MustRun, StorageMode = StorageMode.Continuous };
        desk.Send(battery);
        Assert.Equal([(FaultCodes.MustSelfSchedule, "offer.status")], desk.Try(battery with { Status = CommitStatus.Economic }));
        Assert.Equal([(FaultCodes.NotForResource, "offer.schedules[0].noLoadCost")], desk.Try(battery.With(schedule => schedule with { NoLoadCost = 1 })));
        foreach (var wrong in new[]
        {
            battery with { RampMwPerMinute = 5 }, battery with { EconomicMinMw = 0.001m }, battery with { StorageMode = null },
            battery with { StorageMode = StorageMode.Charge, EconomicMaxMw = 0 },
            battery with { StorageMode = StorageMode.Charge, EconomicMaxMw = 0.001m, RampMwPerMinute = 5 },
            battery with { StorageMode = StorageMode.Discharge, EconomicMinMw = -0.001m, RampMwPerMinute = 5 },
        })
        {
            Assert.Equal([(FaultCodes.StorageModeMismatch, "offer.storageMode")], desk.Try(wrong));
        }

        var optOut = new ElectStorageModel { Resource = "unit", Year = 2027, OptIn = false };
        desk.Now = new(2026, 10, 1, 4, 0, 0, TimeSpan.Zero);
        Assert.Equal([(FaultCodes.DeadlinePassed, "year")], desk.Try(optOut));
        desk.Now = desk.Now.AddMilliseconds(-1);
        desk.Send(optOut);
        Assert.Equal([true, false], new DateOnly[] { new(2026, 12, 31), new(2027, 1, 1) }.Select(day => desk.TermsOn(day).UsesStorageModel));
    }

    [Fact]
    public void HydroExternalAggregatedAndCombinedCycleResourcesHaveTheirOwnRules()
    {
        Assert.Equal([(FaultCodes.MustSelfSchedule, "offer.status")], new Desk(Desk.Steam with { Technology = Technology.Hydro, IsCapacityResource = true }).Try(Flat(100, 0)));
        Assert.Equal([(FaultCodes.NotForResource, "offer.schedules[0].noLoadCost")], new Desk(Desk.Steam with { External = new(WholeOutputAvailable: false) }).Try(Offering(Cost)));
        new Desk(Desk.Steam with { External = new(WholeOutputAvailable: true) }).Send(Offering(Cost));
        Assert.Equal([(FaultCodes.UnitAggregated, "resource")], new Desk(Desk.Steam with { AggregatedUnits = ["a", "b"] }).Try(Offer("a", Flat(10, 20))));

        var plant = new Desk(Desk.Steam with { Technology = Technology.CombinedCycle }, Desk.Steam with { Resource = "ct", Technology = Technology.CombustionTurbine, CombinedCycle = "unit" });
        plant.Send(Offer("ct", Flat(80, 50)));
        Assert.Equal([(FaultCodes.CombinedCycleConflict, "offer.status")], plant.Try(Flat(200, 30)));
        plant.Send(Offer("ct", Flat(80, 50) with { Status = CommitStatus.Unavailable }, revision: 2));
        plant.Send(Flat(200, 30));
    }

    [Theory]
    [InlineData(24, true)]
    [InlineData(24.5, false)]
    public void AUnitThatNeedsMoreThanADayCannotRaiseItsPrice(decimal hours, bool mayRaise)
    {
        var desk = new Desk(Desk.Steam with { IsCapacityResource = true, PriceBased = true });
        var slow = Limited with { MinRunHours = hours - 10, ColdStart = new(0, 4, 6) };
        desk.Send(Offering(Cost, slow));
        desk.Send(Offering(Cost, slow with { Curve = [new(200, 24)] }));

        Assert.Equal(mayRaise ? [] : [(FaultCodes.OfferBinding, "offer.schedules[1].curve")], desk.Try(Offering(Cost, slow)));
    }

    [Fact]
    public void CapacityKeptForEmergenciesIsWithheldAndTheTicketGoesWhenTheOfferDoes()
    {
        var desk = new Desk(Desk.Steam);
        var dayAhead = Flat(200, 20) with { Hours = [new() { HourBeginning = At(5), Status = CommitStatus.Emergency }] };
        desk.Send(dayAhead);
        desk.OpenRebids();
        desk.Send(Flat(200, 20));
        desk.Send(dayAhead);

        var ticket = Assert.Single(desk.Events.OfType<OutageTicketSubmitted>()).Terms;
        Assert.Equal((At(5), At(6), 200m), (ticket.Start, ticket.End, ticket.ReductionMw));
        Assert.IsType<OutageTicketCancelled>(desk.Events.Last());
    }

    private static GenerationOffer Offering(params OfferSchedule[] schedules) => new() { EconomicMinMw = 50, EconomicMaxMw = 200, Schedules = schedules };
}
