namespace MarketOps.Market.Settlement;

/// <summary>Pays for a start that the operator called off, by how far it had come. Manual 11 (2005) caps the credit at the offered start cost.</summary>
internal static class CancellationCredit
{
    private static readonly Form CalledOff = new Form("cancelled start", Cadence.Interval)
        .Given("startCost", "The offered cost of the start, $")
        .Given("elapsedMinutes", "How much of its lead time had passed at the cancellation")
        .Given("leadMinutes", "Its notification and start-up time")
        .Amount(LineItems.BalancingOperatingReserve, "cancellationCredit", Formula.Of((startCost, elapsedMinutes, leadMinutes) => -startCost * elapsedMinutes / leadMinutes));

    public static BalancingCredits Settle(UnitDay unit, DayRecord record, Ledger ledger)
    {
        var (sheet, credits) = (unit.SheetOf(CalledOff), default(BalancingCredits));
        var starts =
            from cancelled in unit.Unit.Cancellations
            from start in cancelled.Event.Cancellation.Starts
            where start is { Cost: > 0, ElapsedMinutes: > 0, LeadMinutes: > 0 }
            orderby start.Start
            select (cancelled.Sequence, cancelled.Event.Cancellation, Start: start);

        // A start that is called again is paid once: for its last cancellation, or in the make-whole credit if it is made after all.
        foreach (var (sequence, cancellation, start) in starts.GroupBy(cancelled => cancelled.Start.Start, (_, times) => times.Last()))
        {
            var interval = Math.Min(record.Day.IntervalOf(start.Start), record.Day.IntervalCount - 1);
            if (unit.InstructionIn(interval) is { State.On: true } issued && issued.Start == start.Start)
                continue;

            sheet.Add(interval, new(start.Cost, sequence), new(Math.Min(start.ElapsedMinutes, start.LeadMinutes), sequence), new(start.LeadMinutes, sequence)).Cite("startCost", unit.Unit.OfferEvents);
            var isForReliability = cancellation.Commitments.Any(row => row.Start <= start.Start && start.Start < row.End && UnitDay.ServesReliability(row));
            credits += BalancingCredits.Of(-sheet["cancellationCredit"][^1], isForReliability);
        }

        ledger.Keep(sheet);
        return credits;
    }
}
