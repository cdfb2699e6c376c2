using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Settlement;

/// <summary>What the earlier stages paid a resource, read from their worksheets so that a make-whole credit is right to the cent.</summary>
internal sealed class Earnings(IEnumerable<Sheet> sheets, OperatingDay day)
{
    /// <summary>By the first interval of each hour.</summary>
    public decimal[] DayAhead { get; } = Paid(sheets, day, LineItems.DayAheadEnergy, LineItems.DayAheadCongestion, LineItems.DayAheadLosses);

    /// <summary>By the first interval of each period.</summary>
    public decimal[] Balancing { get; } = Paid(sheets, day, LineItems.BalancingEnergy, LineItems.BalancingCongestion, LineItems.BalancingLosses);

    public decimal AncillaryProfit { get; } = sheets.Where(sheet => sheet.Form.Columns.Any(column => column.Name == AncillaryLines.Profit)).Sum(sheet => sheet[AncillaryLines.Profit].Sum());

    private static decimal[] Paid(IEnumerable<Sheet> sheets, OperatingDay day, params string[] lineItems)
    {
        var paid = new decimal[day.IntervalCount];
        foreach (var sheet in sheets)
        {
            foreach (var amounts in sheet.Form.Columns.Where(column => column.IsAmount && lineItems.Contains(column.LineItem)).Select(column => sheet[column.Name]))
            {
                for (var row = 0; row < amounts.Count; row++)
                    paid[sheet.Intervals[row]] -= amounts[row];
            }
        }

        return paid;
    }
}
