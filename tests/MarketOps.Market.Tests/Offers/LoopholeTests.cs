using MarketOps.Market.Offers;
using MarketOps.Market.Outages;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Tests.Offers;

/// <summary>Each rule still holds when it is approached through another.</summary>
public sealed class LoopholeTests
{
    private static readonly OfferSchedule Cost = new() { Curve = [new(200, 20)] };
    private static readonly OfferSchedule Price = Cost with { Id = "price", Kind = ScheduleKind.ParameterLimited };
    private static readonly RegisterResource Seller = Desk.Steam with { IsCapacityResource = true, PriceBased = true };

    [Fact]
    public void AnIdleScheduleDoesNotHideWithholding()
    {
        var desk = new Desk(Seller);
        desk.Send(Offering(Price with { EconomicMaxMw = 120 }));
        desk.OpenRebids();
        desk.Send(Offering(Price));

        Assert.Equal(80, Assert.Single(desk.Events.OfType<OutageTicketSubmitted>()).Terms.ReductionMw);
    }

    [Fact]
    public void ShorterTimesDoNotFreeABindingPrice()
    {
        var desk = new Desk(Seller);
        desk.Send(Offering(Price with { MinRunHours = 25 }));
        desk.Send(Offering(Price));

        Assert.Equal([(FaultCodes.OfferBinding, "offer.schedules[1].curve")], desk.Try(Offering(Price with { Curve = [new(200, 21)] })));
    }

    [Fact]
    public void ElectedFeesReplaceThoseOfAnEarlierOffer()
    {
        var desk = new Desk(Seller);
        desk.Send(Offering(Price));
        desk.Record(FleetTerms.Stream, new StartupFeesElected(new() { Resource = "unit", FirstDay = new(2026, 4, 1), Fees = new(1, 2, 3, 4) }));

        var used = desk.Used(At(0)).Schedule;
        Assert.Equal([1, 2, 3, 4], [used.HotStart.Cost, used.WarmStart.Cost, used.ColdStart.Cost, used.NoLoadCost]);
    }

    [Fact]
    public void RealTimeValuesDoNotOpenASelfScheduleToDispatch()
    {
        var desk = new Desk(Desk.Steam);
        desk.Send(Flat(200, 20, minMw: 200) with { Status = CommitStatus.MustRun });
        desk.CloseRebids(At(3));
        desk.Send(new SubmitRealTimeValues { OperatingDay = Day, Resource = "unit", Revision = 1, Values = new() { TurnDownRatio = 100 }, Reason = "Mill" });

        Assert.Equal(200, desk.Used(At(3)).Limits.MinMw);
    }

    [Fact]
    public void AnEmergencyKeepsStorageInItsMode()
    {
        var desk = new Desk(Desk.Steam with { Technology = Technology.Storage, UsesStorageModel = true });
        desk.Send(Flat(20, 0, minMw: -20) with
        {
            Status = CommitStatus.MustRun,
            StorageMode = StorageMode.Continuous,
            EmergencyMinMw = -30,
            EmergencyMaxMw = 30,
            Hours =
            [
                new() { HourBeginning = At(1), StorageMode = StorageMode.Charge, EconomicMaxMw = -5, RampMwPerMinute = 1 },
                new() { HourBeginning = At(2), StorageMode = StorageMode.Discharge, EconomicMinMw = 5, RampMwPerMinute = 1 },
            ],
        });
        desk.Send(new DeclareAlert { OperatingDay = Day, Kind = AlertKind.MaximumGenerationEmergency, Hours = [At(0), At(1)], Reason = "Short" });
        desk.Send(new DeclareAlert { OperatingDay = Day, Kind = AlertKind.MinimumGenerationEmergency, Hours = [At(2)], Reason = "Long" });

        Assert.Equal([(-20, 30), (-20, 0), (0, 20)], new[] { At(0), At(1), At(2) }.Select(hour => desk.Used(hour).Limits).Select(limits => (limits.MinMw, limits.MaxMw)));
    }

    [Fact]
    public void APlantWithAPlanCanStillBeMadeUnavailable()
    {
        var desk = new Desk(Desk.Steam with { Technology = Technology.PumpedStorage });
        var offer = Flat(100, 0) with { PumpedStorage = new() { PumpMaxMw = 50, Efficiency = 0.8m, MaxMwh = 500, InitialMwh = 500, FinalMwh = 0 } };
        desk.Send(offer);
        desk.Record(StandingOffer.Stream(Day, "unit"), new PumpedStorageScheduled(Day, "unit", [.. Enumerable.Repeat(20m, 24)]));
        desk.OpenRebids();
        desk.Send(offer with { Hours = [new() { HourBeginning = At(1), Status = CommitStatus.Unavailable }] });

        Assert.Equal([CommitStatus.MustRun, CommitStatus.Unavailable], new[] { At(0), At(1) }.Select(hour => desk.Used(hour).Limits.Status));
    }

    [Fact]
    public void ATurbinesRebidIsCarriedForwardPastAnUpdateAndMeetsItsPlantsDutyToOffer()
    {
        var plant = Desk.Steam with { Resource = "plant", Technology = Technology.CombinedCycle, IsCapacityResource = true };
        var turbine = plant with { Resource = "turbine", Technology = Technology.CombustionTurbine, CombinedCycle = "plant" };
        var members = Members.Empty.Evolve(new ResourceRegistered(plant)).Evolve(new ResourceRegistered(turbine));
        var before = new[] { OfferSource.DayAhead, OfferSource.Rebid, OfferSource.Update }.Index().Aggregate(
            StandingOffer.Empty, (standing, sent) => standing.Evolve(new OfferSubmitted(Day, "gen", "turbine", sent.Index + 1, sent.Item, At(0), Flat(100, 10 * (sent.Index + 1)), [])));

        var events = CarryForward.Decide(
            Rulebooks.Empty.Day(Day.AddDays(1)), [(plant, StandingOffer.Empty), (turbine, before)], members.Resources.Keys.ToDictionary(id => id, _ => StandingOffer.Empty), members)
            .ConvertAll(pending => pending.Event);

        Assert.Equal(20, Assert.Single(events.OfType<OfferSubmitted>()).Offer.Schedules[0].Curve[0].Price);
        Assert.Empty(Assert.Single(events.OfType<MustOfferChecked>()).Breaches);
    }

    private static GenerationOffer Offering(OfferSchedule price) => Flat(200, 20) with { Schedules = [Cost, price] };
}
