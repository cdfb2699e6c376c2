using MarketOps.Market.Platform;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Settlement;

namespace MarketOps.Market.Tests.Settlement;

public sealed class CongestionRuleTests
{
    private const string Market = "market:congestion";

    private static readonly OperatingDay AnyDay = new(Day, Lossless, 1);
    private static readonly Form Collected = new Form("collected", Cadence.Hour).Given("paid", "").Amount(LineItems.DayAheadCongestion, "congestion", Formula.Of(paid => paid));

    // At a spread of $10, a is owed $600 and pays $100 for its counterflow, b is owed $300, and c's option is worth nothing.
    [Theory]
    [InlineData(1_000, -500, -300, -200)]
    [InlineData(800, -500, -300, 0)]
    [InlineData(500, -300, -200, 0)] // $600 for $900 of targets: two thirds each, and the counterflow pays in full.
    [InlineData(-100, 100, 0, 0)]
    [InlineData(-150, 100, 0, 50)]
    public void AnHourPaysTargetsAsFarAsItsChargesGo(int collected, int a, int b, int market)
    {
        var ledger = new Ledger(AnyDay);
        ledger.Sheet(Collected, "load").Add(0, collected);
        Stored<FtrHoldingRow>[] held = [Held("a", West, East, 60), Held("a", East, West, 10), Held("b", West, East, 30, isOption: true), Held("c", East, West, 50, isOption: true)];

        var credited = TargetAllocations.Credit(AnyDay, held, (hour, node) => hour > 0 ? null : new Fact(node == East ? 4 : -6), ledger);

        Assert.Equal((a, b, 0m, market), (Net(ledger, "a"), Net(ledger, "b"), Net(ledger, "c"), Net(ledger, Market)));
        Assert.Equal((-market, 500 + a + 300 + b), (credited.Excess, credited.Deficiencies.Sum(holder => holder.Amount)));
    }

    // The month is short by $300 to a and $100 to b, and earlier months by $200 to b. In December c has $100 of ARRs, and a and c pay 1 : 3 for transmission.
    [Theory]
    [InlineData(11, 0, 200, 150, 50, 0, 0, 400)]
    [InlineData(11, 150, 350, 300, 200, 0, 0, 100)]
    [InlineData(11, 0, 1_000, 300, 300, 0, 400, 0)]
    [InlineData(11, 30, -80, 0, 0, 0, -50, 600)]
    [InlineData(12, 0, 640, 300, 300, 40, 0, 0)]
    [InlineData(12, 100, 1_000, 300 + 100, 300, 100 + 300, 0, 0)]
    [InlineData(1, -50, 1_000, 300, 100, 0, 550, 0)] // Last year's deficiencies have lapsed.
    public void AMonthsExcessGoesDownTheStages(int month, int carriedIn, int excess, int a, int b, int c, int carriedForward, int deficiencyLeft)
    {
        var ledger = new Ledger(AnyDay);
        var claims = new MonthClaims(
            Month.Of(new(2026, month, 1)),
            [new(1, new(Day, excess - 7, [new("a", 100), new("b", 100)])), new(2, new(Day, 7, [new("a", 200)]))],
            new(3, new(new(Day, 0, 0, 0, 0, 0, 0, carriedIn, 200), [new("b", 200)])),
            new(4, new(2026, YearClaim.ArrDeficiencies, 1, [new("c", 100)])),
            new(5, new(2026, YearClaim.DemandCharges, 1, [new("a", 1_000), new("c", 3_000)])));

        var totals = ExcessStages.Distribute(claims, ledger).Totals;

        Assert.Equal((-a, -b, -c, a + b + c), (Net(ledger, "a"), Net(ledger, "b"), Net(ledger, "c"), Net(ledger, Market)));
        Assert.Equal((carriedForward, deficiencyLeft), (totals.CarriedForward, totals.DeficiencyLeft));
    }

    [Fact]
    public void OverRandomYearsNoCentIsLostAndNobodyGetsMoreThanItsTargets()
    {
        for (var seed = 0; seed < 20; seed++)
        {
            var random = new Random(seed);
            Stored<FtrHoldingRow>[] held = [.. Enumerable.Range(0, 6).Select(i => Held($"h{i % 3}", i, random.Next(6, 9), random.Next(1, 9_999) / 100m))];
            var (balance, unpaid, before) = (0m, 0m, (Stored<ExcessDistributed>?)null);
            for (var month = Month.Of(new(2026, 1, 1)); month.First.Year == 2026; month = month.Next)
            {
                var ledger = new Ledger(AnyDay);
                decimal[] prices = [.. Enumerable.Range(0, 24 * 9).Select(_ => random.Next(-9_999, 9_999) / 1_000m)];
                for (var hour = 0; hour < 24; hour++)
                    ledger.Sheet(Collected, "load").Add(12 * hour, random.Next(-60_000, 60_000 + (1_000 * seed)) / 100m);

                var day = TargetAllocations.Credit(AnyDay, held, (hour, node) => new Fact(prices[(9 * hour) + node]), ledger);
                before = new(1, ExcessStages.Distribute(new(month, [new(1, day)], before), ledger));

                ledger.RequireBalance();
                balance -= Net(ledger, Market);
                unpaid += ledger.Sheets.Where(sheet => sheet.Account[0] == 'h' && sheet.Resource is null).Sum(Amounts);
                Assert.Equal((balance, unpaid), (before.Event.Totals.CarriedForward, before.Event.Totals.DeficiencyLeft));
                Assert.False(balance > 0 && unpaid > 0, "The market holds money that a holder is owed.");
            }
        }
    }

    private static Stored<FtrHoldingRow> Held(string holder, long source, long sink, decimal mw, bool isOption = false) =>
        new(1, new(holder, 1, $"{source}-{sink}", source, sink, mw, isOption, Day, Day));

    private static decimal Net(Ledger ledger, string account) => ledger.Sheets.Where(sheet => sheet.Account == account).Sum(Amounts);

    private static decimal Amounts(Sheet sheet) => sheet.Form.Columns.Where(column => column.IsAmount).Sum(column => sheet[column.Name].Sum());
}
