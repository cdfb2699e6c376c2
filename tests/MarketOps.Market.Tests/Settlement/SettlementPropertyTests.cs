using MarketOps.Market.Settlement;

namespace MarketOps.Market.Tests.Settlement;

public sealed class SettlementPropertyTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 8)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task TheLedgerSumsToZero(int seed)
    {
        var day = new RandomDay(seed);
        var statements = await IssueAsync(day);

        var pools = statements.Values.SelectMany(statement => statement.Lines).ToLookup(line => Pools.ByLineItem[line.LineItem], line => line.Amount);
        Assert.All(pools, pool => Assert.Equal(0, pool.Sum()));
        Assert.All(["congestion", "balancing-operating-reserve", "regulation", "synchronized-reserve", "non-synchronized-reserve"], pool => Assert.Contains(pools[pool], amount => amount != 0));
        Assert.Contains(statements.Values.SelectMany(statement => statement.Parts), part => part is { Part: "shortfall", Amount: > 0 });
        Assert.Equal(day.Record.Books.Keys, statements.Keys.Where(account => account != "market:congestion").Order(StringComparer.Ordinal));
    }

    [Fact]
    public async Task APoolScheduledUnitThatFollowsDispatchNeverLosesMoney()
    {
        var madeWhole = 0;
        foreach (var day in Enumerable.Range(1, 20).Select(seed => new RandomDay(seed)))
        {
            var parts = (await IssueAsync(day)).Values.SelectMany(statement => statement.Parts).ToLookup(part => part.Resource);
            foreach (var (unit, cost) in day.FollowersCosts)
            {
                // Lost opportunity comes on top. Without it, a unit that needs the balancing credit ends even, to the cent.
                // Each of the first unit's twelve credits for regulation and reserve may round by half a cent more.
                var tolerance = unit == "unit0" ? 0.07m : 0.01m;
                var profit = -parts[unit].Where(part => part.Part != "lostOpportunityCredit").Sum(part => part.Amount) - cost;
                var isMadeWhole = parts[unit].Any(part => part is { LineItem: LineItems.BalancingOperatingReserve, Part: "makeWholeCredit" });
                Assert.InRange(profit, -tolerance, isMadeWhole ? tolerance : decimal.MaxValue);
                madeWhole += isMadeWhole ? 1 : 0;
            }
        }

        Assert.InRange(madeWhole, 10, 39);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task AStatementAndItsAdjustmentsEqualAFreshSettlement(int seed)
    {
        var first = await IssueAsync(new(seed));
        var second = await IssueAsync(new(seed, correction: 1), first);
        var third = await IssueAsync(new(seed, correction: 2), second);
        var fresh = await IssueAsync(new(seed, correction: 2));

        Assert.Contains(third.Values.SelectMany(statement => statement.Lines), line => line is { LineItem: LineItems.BalancingOperatingReserve, Adjustment: not 0 });
        Assert.Equal(Balances(fresh.Values), Balances([.. first.Values, .. second.Values, .. third.Values]));

        static Dictionary<(string, string), decimal> Balances(IEnumerable<StatementIssued> statements) => statements
            .SelectMany(statement => statement.Lines, (statement, line) => (Key: (statement.Account, line.LineItem), Amount: statement.Version == 1 ? line.Amount : line.Adjustment))
            .AggregateBy(entry => entry.Key, 0m, (sum, entry) => sum + entry.Amount).Where(balance => balance.Value != 0).ToDictionary();
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task ExplainedDeterminantsReproduceTheAmount(int seed)
    {
        var day = new RandomDay(seed, units: 2);
        Cell[] cells =
        [
            .. from sheet in (await day.SettleAsync()).Sheets
               let stored = (sheet.Form.Layout, Sheet: sheet.ToWorksheet())
               from column in Enumerable.Range(sheet.Form.GivenCount, sheet.Form.Columns.Count - sheet.Form.GivenCount)
               from row in Enumerable.Range(0, sheet.Intervals.Count)
               select new Cell(stored.Layout, stored.Sheet, column, row),
        ];

        Assert.Contains(cells, cell => cell.Heading.Name == "deviationCharge");
        Assert.All(cells, cell => Assert.Equal(
            cell.Value, Books.Evaluate(cell.Heading.Formula!, cell.Determinants(day.Record.Day).Select(one => (one.Heading.Name, one.Value)), cell.Heading.IsAmount)));
    }

    private static async Task<Dictionary<string, StatementIssued>> IssueAsync(RandomDay day, Dictionary<string, StatementIssued>? before = null)
    {
        var version = 1 + (before?.Values.First().Version ?? 0);
        return (await day.SettleAsync()).Sheets.GroupBy(sheet => sheet.Account).ToDictionary(
            sheets => sheets.Key,
            sheets => (StatementIssued)Statement.Issue(day.Record.Day, version, StatementStatus.Preliminary, sheets.Key, [.. sheets], null, before?.GetValueOrDefault(sheets.Key)).First().Event);
    }
}
