using NCalc;

namespace MarketOps.Market.Tests.Settlement;

/// <summary>What settlement's tests ask of a market.</summary>
internal static class Books
{
    public static Task<Reply> TrySettlingAsync(this TestMarket market, ICommand command) =>
        market.Host.ClientFor(Role.Settlement, "books").SendAsync(Guid.NewGuid().ToString(), command, Cancellation);

    /// <summary>Sends a command of the settlement team's that must be accepted.</summary>
    public static async Task SettlingAsync(this TestMarket market, ICommand command) => Assert.Empty((await market.TrySettlingAsync(command)).Faults);

    /// <summary>An account's latest lines, by line item.</summary>
    public static async Task<Dictionary<string, decimal>> LinesAsync(this TestMarket market, string account, DateOnly? day = null) =>
        (await market.AskAsync(new LedgerQuery { Day = day ?? Day, Account = account })).ToDictionary(row => row.LineItem, row => row.Amount);

    /// <summary>One part of a line, summed over an account's resources and nodes.</summary>
    public static async Task<decimal> PartAsync(this TestMarket market, string account, string lineItem, string part, DateOnly? day = null) =>
        (await market.AskAsync(new AmountsQuery { Day = day ?? Day, Account = account, LineItem = lineItem })).Where(row => row.Part == part).Sum(row => row.Amount);

    /// <summary>
    /// The day was issued and sums to zero, and so does each pool. Another evaluator gets every value from its formula's text and its
    /// determinants, and the explained amounts add up to each line.
    /// </summary>
    public static async Task AssertBalancedAndExplainedAsync(this TestMarket market, DateOnly? date = null)
    {
        var day = date ?? Day;
        Assert.Null((await market.AskAsync(new SettlementsQuery { Day = day }))[^1].WithheldBecause);
        var (ledger, journal) = (await market.AskAsync(new LedgerQuery { Day = day }), await market.AskAsync(new JournalQuery { Day = day }));
        Assert.Equal(0, ledger.Sum(row => row.Amount));

        var balances = journal.SelectMany(entry => new[] { (Account: entry.Debit, entry.Amount), (Account: entry.Credit, Amount: -entry.Amount) }).ToLookup(side => side.Account, side => side.Amount);
        Assert.All(balances.Where(account => account.Key.StartsWith("pool:", StringComparison.Ordinal)), pool => Assert.Equal(0, pool.Sum()));
        foreach (var lines in ledger.GroupBy(row => row.Account))
        {
            var explained = await market.AskAsync(new ExplanationsQuery { Day = day, Account = lines.Key, Workings = true });
            Assert.All(explained, row => Assert.Equal(row.Value, Evaluate(row.Formula, row.Determinants.Select(one => (one.Name, one.Value)), row.IsAmount)));
            Assert.All(lines, line => Assert.Equal(line.Amount, explained.Where(row => row.IsAmount && row.LineItem == line.LineItem).Sum(row => row.Value)));
            Assert.Equal(lines.Sum(line => line.Amount), balances[lines.Key].Sum());
        }
    }

    /// <summary>A formula's value by another evaluator, rounded as an amount or as a working.</summary>
    public static decimal Evaluate(string text, IEnumerable<(string Name, decimal Value)> determinants, bool isAmount)
    {
        var formula = new Expression(text, ExpressionOptions.DecimalAsDefault);
        formula.Functions["Cents"] = arguments => Math.Round(AsDecimal(arguments.Evaluate(0)), 2, MidpointRounding.AwayFromZero);
        foreach (var determinant in determinants)
            formula.Parameters[determinant.Name] = determinant.Value;
        return Math.Round(AsDecimal(formula.Evaluate()), isAmount ? 2 : 6, MidpointRounding.AwayFromZero);

        static decimal AsDecimal(object? value) => Convert.ToDecimal(value, System.Globalization.CultureInfo.InvariantCulture);
    }
}
