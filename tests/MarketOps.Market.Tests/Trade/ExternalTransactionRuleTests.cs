using MarketOps.Market.Bids;
using MarketOps.Market.Calendar;
using MarketOps.Market.Interchange;
using MarketOps.Market.Platform;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;
using static MarketOps.Contracts.ExternalPricing;
using static MarketOps.Market.Tests.Trade.TwoNeighbours;

namespace MarketOps.Market.Tests.Trade;

public sealed class ExternalTransactionRuleTests
{
    private static readonly Venue Places = new(Network.Empty.Evolve(new NetworkLoaded(Model())), Members.Empty, BiddingTerms.Empty);

    private static readonly Neighbours Two = Neighbours.Empty
        .Evolve(new NeighbourRegistered(new("hills", "Hills", [Hills], null)))
        .Evolve(new NeighbourRegistered(new("coast", "Coast", [Coast], null)));

    [Theory]
    [InlineData(Dispatchable, 2_000.0, null)]
    [InlineData(Dispatchable, 2_000.01, FaultCodes.PriceOutOfRange)]
    [InlineData(Dispatchable, -2_000.0, null)]
    [InlineData(Dispatchable, -2_000.01, FaultCodes.PriceOutOfRange)]
    [InlineData(Dispatchable, null, FaultCodes.MissingField)]
    [InlineData(UpTo, 50.0, null)]
    [InlineData(UpTo, 50.01, FaultCodes.PriceOutOfRange)]
    [InlineData(UpTo, -50.0, null)]
    [InlineData(UpTo, -50.01, FaultCodes.PriceOutOfRange)]
    [InlineData(Fixed, null, null)]
    [InlineData(Fixed, 0.0, FaultCodes.PriceOutOfRange)]
    public void EachPricingHasItsRange(ExternalPricing pricing, double? price, string? code) =>
        Assert.Equal(code, CodeOf(Bid("t", pricing, pricing == UpTo ? Wheel : Import, new ExternalHour(At(0), 1, (decimal?)price)), Reservation("wheel", Wheel)));

    [Theory]
    [InlineData(Fixed, null, null, FaultCodes.BadPath)]
    [InlineData(Fixed, Hub, Zone, FaultCodes.BadPath)]
    [InlineData(Fixed, Coast, Coast, FaultCodes.BadPath)]
    [InlineData(UpTo, Coast, null, FaultCodes.BadPath)]
    [InlineData(Dispatchable, Coast, Zone, FaultCodes.BadPath)]
    [InlineData(UpTo, Coast, Zone, null)]
    [InlineData(UpTo, Coast, West, FaultCodes.IneligibleLocation)]
    [InlineData(Fixed, Coast, 999L, FaultCodes.NotFound)]
    public void APathCrossesTheBorderAndSuitsItsPricing(ExternalPricing pricing, long? source, long? sink, string? code) => Assert.Equal(
        code, CodeOf(Bid("t", pricing, new() { SourcePnodeId = source, SinkPnodeId = sink }, new ExternalHour(At(0), 1, pricing == Fixed ? null : 1))));

    [Theory]
    [InlineData(Zone, null)]
    [InlineData(Hub, FaultCodes.IneligiblePath)]
    public void AnInsideLegKeepsToThePostedPaths(long sink, string? code)
    {
        var posted = Places with { Terms = BiddingTerms.Empty.Evolve(new EligiblePathsPosted([new(Coast, Zone)])) };
        var bid = Bid("t", Fixed, new() { SourcePnodeId = Coast, SinkPnodeId = sink }, new ExternalHour(At(0), 1));

        Assert.Equal(code, Decide(bid, null, null, places: posted).Faults.SingleOrDefault()?.Code);
    }

    [Fact]
    public void AnExportNeedsAReservationOnItsPathThatPaysCongestionAndCoversItsHours()
    {
        var (bid, held) = (Sale("t", 1), Reservation("export", Export));

        Assert.Null(CodeOf(bid, held));
        Assert.Equal(FaultCodes.MissingField, CodeOf(bid with { TransmissionReservation = null }));
        Assert.Equal(FaultCodes.NotFound, CodeOf(bid));
        Assert.Equal(FaultCodes.BadPath, CodeOf(bid, held with { Path = Wheel }));
        Assert.Equal(FaultCodes.UnwillingToPayCongestion, CodeOf(bid, held with { WillingToPayCongestion = false }));
        Assert.Null(CodeOf(bid, held with { WillingToPayCongestion = false, Service = TransmissionService.Firm }));
        Assert.Null(CodeOf(Sale("t", 1, hour: 7), held with { Hours = ServiceHours.OnPeak }));
        Assert.Equal(FaultCodes.ReservationExceeded, CodeOf(Sale("t", 1, hour: 6), held with { Hours = ServiceHours.OnPeak }));
    }

    [Fact]
    public void TransactionsShareAReservationAndARevisionFreesItsOwnPart()
    {
        var (held, book) = (Reservation("export", Export), BookOf(Sale("first", 60)));

        Assert.Null(CodeOf(Sale("second", 40), held, book));
        Assert.Equal(
            (FaultCodes.ReservationExceeded, "hours[0].mw", "The reservation has 40 MW left in the hour from 2026-07-15T04:00:00Z."),
            Decide(Sale("second", 40.001m), held, book).Faults.Select(fault => (fault.Code, fault.Field, fault.Message)).Single());
        Assert.Null(CodeOf(Sale("second", 100, hour: 1), held, book));
        Assert.Null(CodeOf(Sale("first", 100) with { Revision = 2 }, held, book));
        Assert.Equal(FaultCodes.StaleRevision, CodeOf(Sale("first", 100), held, book));

        var withdrawal = Decide(Sale("first", 0) with { Revision = 2, Hours = [] }, null, book).Events.Single().Event;
        Assert.Null(CodeOf(Sale("second", 100), held, book.Evolve(withdrawal)));
    }

    [Fact]
    public void TheGateAndTheCountAreLimits()
    {
        var (held, book, one) = (Reservation("export", Export), BookOf(Sale("first", 1)), Lossless with { MaxExternalTransactions = 1 });

        Assert.Null(CodeOf(Sale("t", 1), held, now: Eve(11).AddMilliseconds(-1)));
        Assert.Equal(FaultCodes.GateClosed, CodeOf(Sale("t", 1), held, now: Eve(11)));
        Assert.Equal(FaultCodes.TooManyBids, CodeOf(Sale("second", 1), held, book, one));
        Assert.Null(CodeOf(Sale("first", 2) with { Revision = 2 }, held, book, one));
        Assert.Equal(FaultCodes.MissingField, CodeOf(Sale("t", 1) with { Hours = [] }, held));
    }

    private static SubmitExternalTransaction Sale(string id, decimal mw, int hour = 0) => Bid(id, Fixed, Export, new ExternalHour(At(hour), mw));

    private static ExternalBook BookOf(SubmitExternalTransaction bid) => ExternalBook.Empty.Evolve(new ExternalTransactionSubmitted(Day, "trader", AwardKind.Export, bid));

    private static string? CodeOf(
        SubmitExternalTransaction bid, RecordTransmissionReservation? held = null, ExternalBook? book = null, MarketRules? rules = null, DateTimeOffset? now = null) =>
        Decide(bid, held, book, rules, now).Faults.SingleOrDefault()?.Code;

    private static Decision Decide(
        SubmitExternalTransaction bid, RecordTransmissionReservation? held, ExternalBook? book, MarketRules? rules = null, DateTimeOffset? now = null, Venue? places = null) =>
        ExternalTransactionRules.Decide(
            bid, new(Role.Participant, "trader"), book ?? ExternalBook.Empty, held, Two, places ?? Places, new(new OperatingDay(Day, rules ?? Lossless, 1), true, DayProgress.Empty, now ?? Eve(9)));
}
