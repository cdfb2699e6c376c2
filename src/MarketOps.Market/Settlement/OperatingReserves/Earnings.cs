using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Settlement;

/// <summary>What the earlier stages paid a resource, read from their worksheets so that a make-whole credit is right to the cent.</summary>
internal sealed class Earnings(IEnumerable<Sheet> sheets, OperatingDay day)
{
    /// <summary>By the first interval of each hour.</summary>
    public decimal[] DayAhead { get; } = Paid(sheets, day, LineItems.DayAheadEnergy, LineItems.DayAheadCongestion, LineItems.DayAheadLosses);

    /// <summary>By the first interval of each period.</summary>
    public decimal[] Balancing { get; } = Paid(sheets, day, LineItems.BalancingEnergy, LineItems.BalancingCongestion, LineItems.BalancingLosses);

    public decimal AncillaryProfit { get; } = Sum(sheets, day, column => column.Name == AncillaryLines.Profit).Sum();

    /// <summary>By the first interval of each period: what regulation and reserve paid it for margin on energy.</summary>
    public decimal[] AncillaryOpportunity { get; } = Sum(sheets, day, column => column.Name == AncillaryLines.Opportunity);

    private static decimal[] Paid(IEnumerable<Sheet> sheets, OperatingDay day, params string[] lineItems) =>
        Array.ConvertAll(Sum(sheets, day, column => column.IsAmount && lineItems.Contains(column.LineItem)), amount => 0 - amount);

    private static decimal[] Sum(IEnumerable<Sheet> sheets, OperatingDay day, Func<Column, bool> counts)
    {
        var sums = new decimal[day.IntervalCount];
        foreach (var sheet in sheets)
        {
            foreach (var values in sheet.Form.Columns.Where(counts).Select(column => sheet[column.Name]))
            {
                for (var row = 0; row < values.Count; row++)
                    sums[sheet.Intervals[row]] += values[row];
            }
        }

        return sums;
    }
}
