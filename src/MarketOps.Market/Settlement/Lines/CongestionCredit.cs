using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Settlement;

/// <summary>Pays each hour's congestion charges to the holders of FTRs, and with a month's last day distributes the month's excess.</summary>
internal sealed class CongestionCredit : ILineRule
{
    public Stage Stage => Stage.Surplus;

    public async Task SettleAsync(DayRecord record, Ledger ledger)
    {
        var (date, month, history) = (record.Day.Date, Month.Of(record.Day.Date), record.History);
        Stored<FtrHoldingRow>[] held =
        [
            .. from holdings in await LatestAsync(history, record.Books.Keys.Select(holder => FtrHoldingsRecorded.Stream(month, holder)))
            from ftr in holdings.Event.On(date)
            select new Stored<FtrHoldingRow>(holdings.Sequence, ftr),
        ];
        var today = TargetAllocations.Credit(record.Day, held, (hour, node) => record.DayAhead[hour] is null ? null : record.DayAhead.At(hour, node).Congestion, ledger);
        var credited = (await history.ReadAsync(CongestionCredited.Stream(date))).Event ?? new(date, 0, []);
        if (today.Excess != credited.Excess || !today.Deficiencies.SequenceEqual(credited.Deficiencies))
            ledger.CarriedForward.Add(CongestionCredited.Stream(date).Append(today));
        if (date != month.Last)
            return;

        var distributed = ExcessStages.Distribute(await ClaimsAsync(month, today, history), ledger);
        var before = (await history.ReadAsync(ExcessDistributed.Stream(month))).Event;
        if (distributed.Totals != before?.Totals || !distributed.Deficiencies.SequenceEqual(before.Deficiencies))
            ledger.CarriedForward.Add(ExcessDistributed.Stream(month).Append(distributed));
    }

    private static async Task<MonthClaims> ClaimsAsync(Month month, CongestionCredited lastDay, History history) => new(
        month,
        [.. await LatestAsync(history, month.Days.SkipLast(1).Select(CongestionCredited.Stream)), new(0, lastDay)],
        (await LatestAsync(history, ExcessDistributed.Stream(month.Previous))).SingleOrDefault(),
        (await LatestAsync(history, YearClaimsRecorded.Stream(month.First.Year, YearClaim.ArrDeficiencies))).SingleOrDefault(),
        (await LatestAsync(history, YearClaimsRecorded.Stream(month.First.Year, YearClaim.DemandCharges))).SingleOrDefault());

    private static async Task<Stored<TEvent>[]> LatestAsync<TEvent>(History history, params IEnumerable<StreamId<Latest<TEvent>>> streams)
        where TEvent : class
    {
        var all = streams.ToArray();
        var states = await history.ReadAsync(all);
        return [.. all.Zip(states).Where(read => read.Second.Event is not null).Select(read => new Stored<TEvent>(history.SequenceOf(read.First), read.Second.Event!))];
    }
}
