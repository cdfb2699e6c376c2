using MarketOps.Market.Rulebook;
using static System.Math;

namespace MarketOps.Market.Settlement;

/// <summary>Pays each hour's congestion charges to the holders of FTRs, as far as they go. The market's account holds what is left for the month's end.</summary>
internal static class TargetAllocations
{
    private const string Line = LineItems.CongestionCredit, Target = "targetAllocation";

    private static readonly Form Obligation = Path("FTR obligation").Amount(Line, Target, Formula.Of((mw, sourcePrice, sinkPrice) => -mw * (sinkPrice - sourcePrice)));

    private static readonly Form Option = Path("FTR option").Amount(Line, Target, Formula.Of((mw, sourcePrice, sinkPrice) => -mw * Max(0, sinkPrice - sourcePrice)));

    private static readonly Form Shortfall = Form.Share(
        Line,
        "shortfall",
        Cadence.Hour,
        "How far the hour's positive target allocations exceed its congestion charges and what its negative ones pay, $",
        "The account's positive target allocations in the hour, $");

    private static readonly Form Excess = Form.Carry(
        Line, "excessHeld", Cadence.Hour, "What the hour's congestion charges leave after its FTRs are paid, with the sign reversed, $");

    /// <param name="held">Each FTR, with the event that recorded it.</param>
    /// <param name="priceAt">The day-ahead congestion price in an hour at a node; null if the hour has none.</param>
    public static CongestionCredited Credit(OperatingDay day, IReadOnlyList<Stored<FtrHoldingRow>> held, Func<int, long, Fact?> priceAt, Ledger ledger)
    {
        foreach (var (hour, collected) in ledger.PoolByHour(Pools.Congestion).Index())
        {
            var (interval, left) = (hour * OperatingDay.IntervalsPerHour, collected);
            Dictionary<string, decimal> owed = [];
            foreach (var (sequence, ftr) in held)
            {
                if (priceAt(hour, ftr.SourcePnodeId) is not { } source || priceAt(hour, ftr.SinkPnodeId) is not { } sink || source.Value == sink.Value)
                    continue;
                var amount = ledger.Sheet(ftr.IsOption ? Option : Obligation, ftr.Participant, ftr.Ftr, ftr.SinkPnodeId).Add(interval, new(ftr.Mw, sequence), source, sink)[Target][^1];
                owed[ftr.Participant] = owed.GetValueOrDefault(ftr.Participant) + Max(0, -amount);
                left += amount;
            }

            // A holder gives back no more than it was owed. An hour that is short even then draws on the month's excess.
            var shortfall = Clamp(-left, 0, owed.Values.Sum());
            ledger.Share(Shortfall, interval, shortfall, owed.Select(holder => (holder.Key, new Fact(holder.Value))));
            ledger.Carry(Excess, interval, -(left + shortfall));
        }

        return new(day.Date, -ledger.Totals(Excess).Sum(carried => carried.Amount), [.. ledger.Totals(Shortfall)]);
    }

    private static Form Path(string name) => new Form(name, Cadence.Hour)
        .Given("mw", "The FTR's MW")
        .Given("sourcePrice", "The congestion component of the day-ahead LMP at its source, $/MWh")
        .Given("sinkPrice", "The same at its sink, $/MWh");
}
