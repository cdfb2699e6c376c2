using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Bids;

/// <summary>The checks that every kind of bid's blocks share.</summary>
internal static class Blocks
{
    public static void Check(IReadOnlyList<BidHour> hours, OperatingDay day, decimal floor, decimal cap, Faults faults)
    {
        day.RequireHours(hours.Select(hour => hour.HourBeginning), "hours", faults);
        for (var i = 0; i < hours.Count; i++)
            Check(hours[i].Blocks, i, "blocks", day.Rules, floor, cap, faults);
    }

    /// <summary>Bids come by the thousand, so a field's path is spelt out only for a fault.</summary>
    public static void Check(IReadOnlyList<BidBlock> blocks, int hour, string list, MarketRules rules, decimal floor, decimal cap, Faults faults)
    {
        if (blocks.Count > rules.MaxOfferSegments)
            faults.Add(FaultCodes.TooManySegments, $"hours[{hour}].{list}", $"An hour may have {rules.MaxOfferSegments} blocks.", rules.MaxOfferSegments, blocks.Count);
        for (var j = 0; j < blocks.Count; j++)
        {
            var (mw, price) = blocks[j];
            if (mw is < 0 or > Faults.MostMw)
                faults.Mw($"hours[{hour}].{list}[{j}].mw", mw);
            if (price < floor || price > cap)
                faults.Between($"hours[{hour}].{list}[{j}].price", price, floor, cap, FaultCodes.PriceOutOfRange);
        }
    }

    /// <summary>The MW of the blocks. One that is out of range has a fault of its own, and cannot overflow the sum.</summary>
    public static decimal TotalMw(IReadOnlyList<BidBlock> blocks) => blocks.Sum(block => Math.Clamp(block.Mw, 0, Faults.MostMw));
}
