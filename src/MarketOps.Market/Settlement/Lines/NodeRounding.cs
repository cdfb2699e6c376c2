using System.Collections.Concurrent;

namespace MarketOps.Market.Settlement;

/// <summary>
/// An amount is rounded once for each account, line item, node and period. Where an account has several positions at a node, each is shown
/// to the cent, and this adds the odd cent by which their sum misses the amount on the net position.
/// </summary>
internal static class NodeRounding
{
    private static readonly ConcurrentDictionary<(Form, string), Form> Forms = [];

    /// <param name="sheets">One account's at one node, of a form whose determinants are MW, named so, and prices.</param>
    public static void Add(IReadOnlyList<Sheet> sheets, Ledger ledger)
    {
        if (sheets.Count < 2)
            return;
        var (form, first) = (sheets[0].Form, sheets[0]);
        SortedDictionary<int, decimal[]> sums = [];
        foreach (var sheet in sheets)
        {
            foreach (var (i, column) in form.Columns.Index())
            {
                var (values, addsUp) = (sheet[column.Name], column.IsAmount || column.Name.EndsWith("Mw", StringComparison.Ordinal));
                foreach (var (row, interval) in sheet.Intervals.Index())
                {
                    var sum = sums.TryGetValue(interval, out var known) ? known : sums[interval] = new decimal[form.Columns.Count];
                    sum[i] = values[row] + (addsUp ? sum[i] : 0);
                }
            }
        }

        foreach (var (interval, parts) in sums)
        {
            decimal[] net = [.. parts];
            form.Complete(net);
            for (var i = form.GivenCount; i < net.Length; i++)
            {
                if (net[i] != parts[i])
                    ledger.Sheet(Forms.GetOrAdd((form, form.Columns[i].LineItem!), FormOf), first.Account, pnodeId: first.PnodeId).Add(interval, net[i], parts[i]);
            }
        }
    }

    private static Form FormOf((Form Form, string LineItem) of) => new Form($"{of.Form.Layout.Name}: rounding of {of.LineItem}", of.Form.Cadence)
        .Given("net", "The amount on the account's net position at the node, rounded once")
        .Given("parts", "The sum of the amounts of its resources and its other positions there, each rounded")
        .Amount(of.LineItem, "rounding", Formula.Of((net, parts) => net - parts));
}
