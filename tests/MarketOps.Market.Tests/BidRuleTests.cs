using MarketOps.Market.Bids;
using MarketOps.Market.Calendar;
using MarketOps.Market.Forecasts;
using MarketOps.Market.Platform;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Tests;

/// <summary>The boundaries of the rules for bids and distributions.</summary>
public sealed class BidRuleTests
{
    private const long Town = 30, Border = 40;

    private static readonly Actor Lse = new(Role.Participant, "lse");
    private static readonly Network Grid = Network.Empty.Evolve(new NetworkLoaded(
        TwoBuses() with { Aggregates = [new(Town, "Town", "Z", [new(East, 1)])], Interfaces = [new(Border, "Border", [new(East, 1)])] }));

    private static readonly Members Registered = Members.Empty
        .Evolve(new ParticipantRegistered(new() { Participant = "lse", Name = "lse", LoadZones = ["Z"], DistributionZones = ["Z"] }))
        .Evolve(new ParticipantRegistered(new() { Participant = "town", Name = "town", LoadAggregates = [Town] }));

    private static readonly Members WithUnit = Registered.Evolve(
        new ResourceRegistered(new() { Resource = "unit", Owner = "lse", Bus = West, Technology = Technology.Steam, CapacityMw = 100 }));

    [Theory]
    [InlineData(2_000, null)]
    [InlineData(2_000.01, FaultCodes.PriceOutOfRange)]
    [InlineData(-2_000, null)]
    [InlineData(-2_000.01, FaultCodes.PriceOutOfRange)]
    public void AVirtualBidHasACapAndAFloor(decimal price, string? code) =>
        Assert.Equal(code, CodeOf(FinancialBidRules.Decide(Virtual(Hub, new BidBlock(1, price)), Lse, BidBook.Empty, VenueWith(), Open())));

    [Theory]
    [InlineData(50, false, null)]
    [InlineData(50.01, false, FaultCodes.PriceOutOfRange)]
    [InlineData(50.01, true, null)]
    [InlineData(-50, false, null)]
    [InlineData(-50.01, true, FaultCodes.PriceOutOfRange)]
    public void AnUpToCongestionBidHasACapAndAFloor(decimal price, bool fixedAboveCap, string? code) => Assert.Equal(
        code, CodeOf(FinancialBidRules.Decide(UpTo(West, East, price), Lse, BidBook.Empty, VenueWith(), Open(Lossless with { UpToCongestionFixedAboveCap = fixedAboveCap }))));

    [Fact]
    public void BidsAreTakenWhereTheOperatorSaysAndCanAlwaysBeWithdrawn()
    {
        static string? Try(SubmitVirtualBid bid, Venue venue, BidBook? book = null) => CodeOf(FinancialBidRules.Decide(bid, Lse, book ?? BidBook.Empty, venue, Open()));
        static string? TryPath(long source, long sink, Venue venue) => CodeOf(FinancialBidRules.Decide(UpTo(source, sink, 1), Lse, BidBook.Empty, venue, Open()));
        var bid = Virtual(West, new BidBlock(1, 1));
        var listed = VenueWith(new EligibleLocationsPosted(LocationUse.Virtual, [Hub]), new EligiblePathsPosted([new(West, East)]));

        Assert.Equal(FaultCodes.IneligibleLocation, Try(bid, VenueWith() with { Members = Registered }));
        Assert.Null(Try(bid, VenueWith()));
        Assert.Equal(FaultCodes.IneligibleLocation, Try(bid, listed));
        Assert.Null(Try(bid with { Revision = 2, Hours = [] }, listed, Book(bid)));
        Assert.Equal(FaultCodes.StaleRevision, Try(bid, VenueWith(), Book(bid)));
        Assert.Null(TryPath(West, East, listed));
        Assert.Equal(FaultCodes.IneligiblePath, TryPath(East, West, listed));
        Assert.Equal(FaultCodes.IneligiblePath, TryPath(East, East, VenueWith()));
        Assert.Equal(FaultCodes.GateClosed, CodeOf(FinancialBidRules.Decide(bid, Lse, BidBook.Empty, VenueWith(), Open() with { Now = Eve(11) })));

        var zoneOnly = VenueWith(new EligibleLocationsPosted(LocationUse.Demand, [Zone]));
        var town = new Actor(Role.Participant, "town");
        Assert.Null(CodeOf(SubmitDemandBidRule.Decide(Demand(Zone, 1), Lse, DemandBids.Empty, zoneOnly, Limits(), Open())));
        Assert.Equal(FaultCodes.IneligibleLocation, CodeOf(SubmitDemandBidRule.Decide(Demand(East, 1), Lse, DemandBids.Empty, zoneOnly, Limits(), Open())));
        Assert.Null(CodeOf(SubmitDemandBidRule.Decide(Demand(Town, 1), town, DemandBids.Empty, VenueWith(), Limits(), Open())));
        Assert.Equal(FaultCodes.IneligibleLocation, CodeOf(SubmitDemandBidRule.Decide(Demand(Zone, 1), town, DemandBids.Empty, VenueWith(), Limits(), Open())));
    }

    [Theory]
    [InlineData(2_999, true, null)]
    [InlineData(3_000, true, FaultCodes.TooManyBids)]
    [InlineData(3_000, false, null)]
    public void TheOperatorCanLimitEachCountToThreeThousand(int standing, bool limited, string? code)
    {
        BidHour[] hours = [new(At(0), [.. Enumerable.Repeat(new BidBlock(1, 1), standing)])];
        var book = BidBook.Empty
            .Evolve(new VirtualBidSubmitted(Day, "lse", VirtualKind.Decrement, Hub, 1, hours))
            .Evolve(new UpToCongestionBidSubmitted(Day, "lse", East, West, 1, hours));
        var bid = Virtual(Hub, new BidBlock(1, 1));

        Assert.Equal(code, CodeOf(FinancialBidRules.Decide(bid, Lse, book, VenueWith(new BidCountsLimited(limited, !limited, "Slow")), Open())));
        Assert.Equal(code, CodeOf(FinancialBidRules.Decide(UpTo(West, East, 1), Lse, book, VenueWith(new BidCountsLimited(!limited, limited, "Slow")), Open())));
        Assert.Null(CodeOf(FinancialBidRules.Decide(bid with { Kind = VirtualKind.Decrement, Revision = 2 }, Lse, book, VenueWith(new BidCountsLimited(true, true, "Slow")), Open())));
    }

    [Theory]
    [InlineData(10, 50, null)]
    [InlineData(10, -50, null)]
    [InlineData(10.001, 0, FaultCodes.ReservationExceeded)]
    [InlineData(10, 50.01, FaultCodes.PriceOutOfRange)]
    [InlineData(10, -50.01, FaultCodes.PriceOutOfRange)]
    public void APseudoTieBidStaysWithinItsReservation(decimal mw, decimal price, string? code)
    {
        var bid = new SubmitPseudoTieBid { OperatingDay = Day, Resource = "unit", Revision = 1, Hours = [new(At(0), [new(30, 0), new(mw, price)])] };
        var tied = VenueWith(new PseudoTieRegistered(new("lse", "unit", West, Border, 40)));

        Assert.Equal(code, CodeOf(FinancialBidRules.Decide(bid, Lse, BidBook.Empty, tied, Open())));
        Assert.Equal(FaultCodes.IneligibleLocation, FinancialBidRules.Decide(bid, Lse, BidBook.Empty, VenueWith(), Open()).Faults[0].Code);
        Assert.Equal(FaultCodes.Forbidden, FinancialBidRules.Decide(bid, new(Role.Participant, "town"), BidBook.Empty, tied, Open()).Faults[0].Code);
    }

    [Fact]
    public void ALimitRestsOnMetersThenOnTheOperatorsShareThenOnWhatIsLeft()
    {
        static LoadMeasured Measured(decimal peakMw, decimal share) => new(Day, [new("Z", peakMw, [new("lse", share)], [])]);
        static (decimal?, LoadShareBasis) Of(DemandBidLimits limits, string participant) => (limits.Of(participant, "Z").LimitMw, limits.Of(participant, "Z").Basis);
        var limits = Limits(new LoadShareAssigned("lse", "Z", 0.9m), new LoadShareAssigned("town", "Z", 0.1m)) with { Recent = [Measured(400, 0.5m), Measured(500, 0.3m)] };

        Assert.Equal((650, LoadShareBasis.Metered), Of(limits, "lse"));
        Assert.Equal((130, LoadShareBasis.Assigned), Of(limits, "town"));
        Assert.Equal((520, LoadShareBasis.Unclaimed), Of(limits, "new"));
        Assert.Equal((10, LoadShareBasis.Unclaimed), Of(limits with { Recent = [Measured(400, 1)] }, "new"));
        Assert.Equal((325, LoadShareBasis.Metered), Of(limits with { Forecasts = [] }, "lse"));
        Assert.Null(Of(limits with { Forecasts = [], Recent = [] }, "lse").Item1);
    }

    [Fact]
    public void ABidAboveALimitThatHasFallenMayBeLoweredButNotRaised()
    {
        var standing = DemandBids.Empty.Evolve(new DemandBidSubmitted(Day, "lse", Zone, "Z", 1, Demand(Zone, 100).Hours));
        string? Try(decimal mw) =>
            CodeOf(SubmitDemandBidRule.Decide(Demand(Zone, mw) with { Revision = 2 }, Lse, standing, VenueWith(), Limits(new LoadShareAssigned("lse", "Z", 0.02m)), Open()));

        Assert.Null(Try(100));
        Assert.Equal(FaultCodes.DemandBidLimitExceeded, Try(100.001m));
        Assert.Equal(FaultCodes.OutOfRange, SubmitDemandBidRule.Decide(Demand(East, decimal.MaxValue), Lse, standing, VenueWith(), Limits(), Open()).Faults[0].Code);
    }

    [Fact]
    public void LoadResponseStaysWithinItsCapability()
    {
        var terms = VenueWith(new LoadResponseRegistered(new("lse", "mill", East, 20))).Terms;
        string? Try(decimal mw, decimal price, string sender = "lse") => CodeOf(LoadResponseRules.Decide(
            new SubmitLoadResponseBid { OperatingDay = Day, Resource = "mill", Revision = 1, MinReductionMw = 5, Hours = [new(At(0), [new(mw, price)])] },
            new(Role.Participant, sender), LoadResponseBook.Empty, terms, Open()));

        Assert.Null(Try(20, 2_000));
        Assert.Null(Try(5, 0));
        Assert.Equal(FaultCodes.OutOfRange, Try(20.001m, 1));
        Assert.Equal(FaultCodes.LimitsOutOfOrder, Try(4.999m, 1));
        Assert.Equal(FaultCodes.PriceOutOfRange, Try(20, 2_000.01m));
        Assert.Equal(FaultCodes.Forbidden, Try(20, 1, "town"));
    }

    [Fact]
    public void OnlyTheDistributionCompanyDistributesItsOwnBusesFromAWeekBefore()
    {
        static string? Try(long node, long bus, DateTimeOffset now, string sender = "lse") => CodeOf(DistributionRules.Decide(
            new SubmitBusDistribution { OperatingDay = Day, PnodeId = node, Revision = 1, Buses = [new(bus, 1)] },
            new(Role.Participant, sender), Distribution.Empty, Registered, Grid, Open() with { Now = now }));
        var opening = At((-7 * 24) + 8);

        Assert.Null(Try(Zone, West, opening));
        Assert.Equal(FaultCodes.GateNotOpen, Try(Zone, West, opening.AddMilliseconds(-1)));
        Assert.Equal(FaultCodes.GateClosed, Try(Zone, West, Eve(11)));
        Assert.Equal(FaultCodes.Forbidden, Try(Zone, West, opening, "town"));
        Assert.Equal(FaultCodes.NotFound, Try(Town, West, opening));
        Assert.Equal(FaultCodes.IneligibleLocation, Try(Hub, West, opening));
        Assert.Equal(FaultCodes.Duplicate, CodeOf(RegistrationRules.Decide(new RegisterParticipant { Participant = "x", Name = "x", DistributionZones = ["Z"] }, Registered, Grid)));
    }

    private static string? CodeOf(Decision decision) => decision.Faults.SingleOrDefault()?.Code;

    private static Gate Open(MarketRules? rules = null) => new(new OperatingDay(Day, rules ?? Lossless, 1), true, DayProgress.Empty, Eve(9));

    private static Venue VenueWith(params object[] events) => new(Grid, WithUnit, events.Aggregate(BiddingTerms.Empty, (terms, e) => terms.Evolve(e)));

    private static DemandBidLimits Limits(params object[] events) => new(Open().Day, [], [new(1, [new("Z", [800, 1_000])])], VenueWith(events).Terms, DemandAllowances.Empty);

    private static BidBook Book(SubmitVirtualBid bid) => BidBook.Empty.Evolve(new VirtualBidSubmitted(Day, "lse", bid.Kind, bid.PnodeId, bid.Revision, bid.Hours));

    private static SubmitVirtualBid Virtual(long node, BidBlock block) =>
        new() { OperatingDay = Day, Kind = VirtualKind.Increment, PnodeId = node, Revision = 1, Hours = [new(At(0), [block])] };

    private static SubmitUpToCongestionBid UpTo(long source, long sink, decimal price) =>
        new() { OperatingDay = Day, SourcePnodeId = source, SinkPnodeId = sink, Revision = 1, Hours = [new(At(0), [new(1, price)])] };

    private static SubmitDemandBid Demand(long node, decimal mw) =>
        new() { OperatingDay = Day, PnodeId = node, Revision = 1, Hours = [new() { HourBeginning = At(0), FixedMw = mw }] };
}
