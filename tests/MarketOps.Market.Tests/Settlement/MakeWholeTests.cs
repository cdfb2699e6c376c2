using MarketOps.Market.Offers;
using MarketOps.Market.Platform;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;
using MarketOps.Market.Settlement;

namespace MarketOps.Market.Tests.Settlement;

/// <summary>One unit's credits on a day that is written out by hand. It is committed from 01:00 to 04:00, in event 2.</summary>
public sealed class MakeWholeTests
{
    private static readonly OperatingDay Today = new(Day, Lossless, 1);
    private static readonly RegisterResource Unit = new() { Resource = "unit", Owner = "gen", Bus = West, Technology = Technology.Steam, CapacityMw = 100, PriceBased = true };
    private static readonly CommitmentRow Committed = new("gen", "unit", At(1), At(4), RunKind.Rac);

    // Three hours of 12 MW at an LMP of $20 earn $720. They cost 3 × 12 × $400 on its price-based schedule, and 3 × 12 × $60 on cost.
    [Theory]
    [InlineData(false, 14_400 - 720)]
    [InlineData(true, 2_160 - 720)]
    public async Task ACappedUnitIsMadeWholeToItsCost(bool isCapped, decimal credit)
    {
        var cost = Flat(100, 60, minMw: 12);
        var offer = cost with { Schedules = [cost.Schedules[0], cost.Schedules[0] with { Id = "price", Kind = ScheduleKind.Price, Curve = [new(100, 400)] }] };

        Assert.Equal(credit, await CreditAsync(new(offer, Mw: 12, Lmp: 20) { Caps = isCapped ? [new("gen", "unit", At(1), At(4), RunKind.ItSced, OnCost: true)] : [] }));
    }

    // It was committed at $60 with a start of $300, and earns 3 × 12 × $20.
    [Theory]
    [InlineData(900, 5_000, 300 + 2_160 - 720)]
    [InlineData(30, 100, 100 + 1_080 - 720)]
    public async Task AnUpdateAfterTheCommitmentCanOnlyLowerTheCredit(decimal price, decimal startCost, decimal credit) =>
        Assert.Equal(credit, await CreditAsync(new(Flat(100, 60, minMw: 12).Starting(300), Mw: 12, Lmp: 20) { Update = Flat(100, price, minMw: 12).Starting(startCost) }));

    // It sold 96 MW at $30, asks $900, and is sent down to 12 MW. Buying 84 MW back at $50 leaves it 2,880 − 4,200 an hour, which it brought on itself.
    [Fact]
    public async Task AUnitThatPricesItselfOutOfItsScheduleBuysItBackOnItsOwnAccount() =>
        Assert.Equal(0, await CreditAsync(new(Flat(100, 20, minMw: 12), Mw: 12, Lmp: 50) { DayAheadMw = 96, DayAheadLmp = 30, Update = Flat(100, 900, minMw: 12) }));

    // It breaks even on energy, and the day-ahead credit pays its first start. It is off from 02:00 to 03:00, by a trip or because the market stopped it.
    [Theory]
    [InlineData(true, 0)]
    [InlineData(false, 300)]
    public async Task ARestartIsNotPaidAfterATrip(bool trips, decimal credit) =>
        Assert.Equal(credit, await CreditAsync(new(Flat(100, 20, minMw: 12).Starting(300), Mw: 12, Lmp: 20) { DayAheadMw = 12, DayAheadLmp = 20, StopsByTrip = trips }));

    // 10 MW at $10 are paid $8.33 for each interval, and 10.0004 MW $100.00 for each hour, both short of their cost. At a cent more, the loss is real.
    [Theory]
    [InlineData(10, 0, 10, 0)]
    [InlineData(10.0004, 10.0004, 10, 0)]
    [InlineData(10, 0, 10.01, 0.42)] // 3 × $100.10 − 36 × $8.33
    public async Task RoundingAloneEarnsNoCredit(decimal mw, decimal dayAheadMw, decimal price, decimal credit)
    {
        var day = new Case(Flat(100, price), mw, Lmp: 10) { DayAheadMw = dayAheadMw, DayAheadLmp = 10 };

        Assert.Equal((credit, 0m), (await CreditAsync(day), await CreditAsync(day, LineItems.DayAheadOperatingReserve)));
    }

    // Regulation holds it at 24 MW, $10 under its offer, and has paid for the loss on the 12 MW above its minimum. That leaves 3 × 12 × $10.
    [Fact]
    public async Task AMarginThatRegulationPaidForIsNotPaidAgain() =>
        Assert.Equal(360, await CreditAsync(new(Flat(100, 30, minMw: 12), Mw: 24, Lmp: 20) { OpportunityPerInterval = 12 * 10 / 12 }));

    private static async Task<decimal> CreditAsync(Case day, string lineItem = LineItems.BalancingOperatingReserve)
    {
        var (book, dayAhead, ledger) = (new PositionBook("gen", Today), new PriceSeries(Today, MarketKind.DayAhead, Level(day.DayAheadLmp, 24)), new Ledger(Today));
        var instructions = new Stored<InstructionIssued>?[Today.IntervalCount];
        var record = new DayRecord(
            Today, null!, Members.Empty, Network.Empty, dayAhead, dayAhead.Backing(Level(day.Lmp, 288)), new() { ["gen"] = book }, new() { ["unit"] = instructions });
        var unit = UnitOf(day);
        book.AddAwards(new(0, new(Day, Today.Start, "gen", unit.Award is { } award ? [award] : [])), _ => []);
        var regulation = ledger.Sheet(new Form("regulation", Cadence.Interval).Given(AncillaryLines.Opportunity, ""), "gen", "unit");
        for (var interval = 0; interval < instructions.Length; interval++)
        {
            var (hour, stops) = (interval / 12, day.StopsByTrip is not null);
            var (isOn, isOut) = (hour is 1 or 3 || (hour == 2 && !stops), hour == 2 && day.StopsByTrip == true);
            var (mw, state) = isOn ? (day.Mw, new UnitState(true, At(hour == 3 && stops ? 3 : 1), HoursOffBefore: 1)) : (0, default);
            instructions[interval] = new(0, new(Day, At(0, 5 * interval), "gen", "unit", state, isOn ? InstructionBasis.Pool : InstructionBasis.Off, mw, 0, 0)
            {
                InitialMw = mw,
                MinMw = isOut ? 0 : day.Offer.EconomicMinMw,
                MaxMw = isOut ? 0 : day.Offer.EconomicMaxMw,
            });
            book.AddOutput(Unit, interval, new(mw));
            regulation.Add(interval, isOn ? day.OpportunityPerInterval : 0);
        }

        await new EnergyLines().SettleAsync(record, ledger);
        OperatingReserveLines.Settle(record, [unit], ledger);
        return -ledger.ByHour(column => column.LineItem == lineItem && column.Name == "makeWholeCredit").Sum();
    }

    private static UnitRecord UnitOf(Case day)
    {
        Stored<object>[] steps = [Sent(1, OfferSource.DayAhead, day.Offer), .. day.Update is { } update ? new[] { Sent(3, OfferSource.Update, update) } : []];
        var offer = new DayOffer(Today, Unit, steps.Aggregate(StandingOffer.Empty, (known, step) => known.Evolve(step.Event)), FleetTerms.Empty.Of("unit"), DayConditions.Empty, day.Caps);
        var (schedule, mw) = (day.Offer.Schedules[0], Enumerable.Range(0, 24).Select(hour => hour is >= 1 and < 4 ? day.DayAheadMw : 0));
        var awarded = new AwardedOffer { Curve = schedule.Curve, MinMw = day.Offer.EconomicMinMw, MaxMw = day.Offer.EconomicMaxMw };
        return new(Unit, offer.At, Today)
        {
            Award = day.DayAheadMw == 0 ? null : new(AwardKind.Generation, "unit", West, [.. mw], []) { Offers = [new(1, 1, awarded with { StartCost = schedule.HotStart.Cost }), new(2, 2, awarded)] },
            Commitments = [Committed],
            CommittedOfferAt = new CommittedOffers(offer, steps, [Committed], [new(2, Committed)]).At,
        };

        static Stored<object> Sent(long sequence, OfferSource source, GenerationOffer offer) => new(sequence, new OfferSubmitted(Day, "gen", "unit", sequence, source, At(0), offer, []));
    }

    private static CurrentPrices?[] Level(decimal lmp, int periods) => [.. Enumerable.Repeat(new CurrentPrices(1, new([West], [lmp], [0], [0]), 0), periods)];

    private sealed record Case(GenerationOffer Offer, decimal Mw, decimal Lmp)
    {
        public GenerationOffer? Update { get; init; }

        public OfferCapRow[] Caps { get; init; } = [];

        public decimal DayAheadMw { get; init; }

        public decimal DayAheadLmp { get; init; }

        public decimal OpportunityPerInterval { get; init; }

        public bool? StopsByTrip { get; init; }
    }
}
