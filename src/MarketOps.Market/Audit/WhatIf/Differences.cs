using MarketOps.Market.DayAhead;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;
using MarketOps.Market.Settlement;

namespace MarketOps.Market.Audit;

/// <summary>A node whose LMP differs in some periods. The means are over all of the day's periods.</summary>
internal sealed record PriceDifference(MarketKind Market, long PnodeId, int Periods, decimal RecordedMean, decimal WhatIfMean, decimal LargestChange, DateTimeOffset LargestAt);

/// <summary>A resource whose awards or base points differ in some periods.</summary>
internal sealed record DispatchDifference(MarketKind Market, string Resource, int Periods, decimal RecordedMwh, decimal WhatIfMwh);

/// <summary>A statement's line that differs. A positive amount is paid by the account.</summary>
internal sealed record MoneyDifference(string Account, string LineItem, decimal Recorded, decimal WhatIf)
{
    public decimal Change => WhatIf - Recorded;
}

/// <param name="Solves">The problems that changed, and so were solved again.</param>
internal sealed record WhatIfReport(
    DateOnly Day,
    IReadOnlyList<string> Changes,
    IReadOnlyList<string> HeldFixed,
    int Runs,
    int Solves,
    IReadOnlyList<string> Notes,
    IReadOnlyList<PriceDifference> Prices,
    IReadOnlyList<DispatchDifference> Dispatch,
    IReadOnlyList<MoneyDifference> Money);

/// <summary>Adds up, step by step, how a what-if's results differ from the recorded ones.</summary>
internal sealed class Differences
{
    private readonly Tallies<(MarketKind Market, long PnodeId)> _prices = new();
    private readonly Tallies<(MarketKind Market, string Resource)> _dispatch = new();
    private readonly Tallies<(string Account, string LineItem)> _money = new();

    public IReadOnlyList<PriceDifference> Prices =>
    [
        .. from entry in _prices.Changed
           let tally = entry.Value
           orderby entry.Key
           select new PriceDifference(
               entry.Key.Market, entry.Key.PnodeId, tally.Changed, Math.Round(tally.Recorded / tally.Count, 6), Math.Round(tally.Supposed / tally.Count, 6), tally.Largest, tally.LargestAt),
    ];

    public IReadOnlyList<DispatchDifference> Dispatch =>
    [
        .. from entry in _dispatch.Changed.OrderBy(entry => entry.Key.Market).ThenBy(entry => entry.Key.Resource, StringComparer.Ordinal)
           let perHour = entry.Key.Market == MarketKind.DayAhead ? 1 : OperatingDay.IntervalsPerHour
           select new DispatchDifference(
               entry.Key.Market, entry.Key.Resource, entry.Value.Changed, Math.Round(entry.Value.Recorded / perHour, 3), Math.Round(entry.Value.Supposed / perHour, 3)),
    ];

    public IReadOnlyList<MoneyDifference> Money =>
    [
        .. _money.Changed.OrderBy(entry => entry.Key.Account, StringComparer.Ordinal).ThenBy(entry => Pools.ByLineItem.IndexOf(entry.Key.LineItem))
            .Select(entry => new MoneyDifference(entry.Key.Account, entry.Key.LineItem, entry.Value.Recorded, entry.Value.Supposed)),
    ];

    /// <summary>Takes the two sets of results of one step.</summary>
    public void Add(object[] recorded, object[] supposed)
    {
        _prices.Add(PricesIn(recorded), PricesIn(supposed));
        _dispatch.Add(DispatchIn(recorded), DispatchIn(supposed));
        _money.Add(MoneyIn(recorded), MoneyIn(supposed));
    }

    private static IEnumerable<((MarketKind, long), DateTimeOffset, decimal)> PricesIn(object[] events) =>
        from e in events.OfType<PeriodPriced>()
        from node in e.Prices.PnodeIds.Index()
        select ((e.Market, node.Item), e.Start, e.Prices.Energy[node.Index] + e.Prices.Congestion[node.Index] + e.Prices.Loss[node.Index]);

    private static IEnumerable<((MarketKind, string), DateTimeOffset, decimal)> DispatchIn(object[] events) =>
        events.OfType<InstructionIssued>().Select(e => ((MarketKind.RealTime, e.Resource), e.Start, e.BasePointMw)).Concat(
            from e in events.OfType<DayAheadAwarded>()
            from award in e.Awards
            where award.Resource is not null
            from hour in award.Mw.Index()
            select ((MarketKind.DayAhead, award.Resource), e.Start.AddHours(hour.Index), hour.Item));

    private static IEnumerable<((string, string), DateTimeOffset, decimal)> MoneyIn(object[] events) =>
        events.OfType<StatementIssued>().SelectMany(e => e.Lines, (e, line) => ((e.Account, line.LineItem), DateTimeOffset.MinValue, line.Amount));

    private readonly record struct Tally(int Count, int Changed, decimal Recorded, decimal Supposed, decimal Largest, DateTimeOffset LargestAt);

    private sealed class Tallies<TKey>
        where TKey : notnull
    {
        private readonly Dictionary<TKey, Tally> _byKey = [];

        public IEnumerable<KeyValuePair<TKey, Tally>> Changed => _byKey.Where(entry => entry.Value.Changed > 0);

        /// <summary>What only one side has counts as zero on the other.</summary>
        public void Add(IEnumerable<(TKey Key, DateTimeOffset At, decimal Value)> recorded, IEnumerable<(TKey Key, DateTimeOffset At, decimal Value)> supposed)
        {
            var pairs = recorded.Select(value => (value.Key, value.At, Before: value.Value, After: 0m)).Concat(supposed.Select(value => (value.Key, value.At, Before: 0m, After: value.Value)))
                .AggregateBy(value => (value.Key, value.At), (Before: 0m, After: 0m), (sum, value) => (sum.Before + value.Before, sum.After + value.After));
            foreach (var ((key, at), (before, after)) in pairs)
            {
                var tally = _byKey.GetValueOrDefault(key);
                tally = tally with { Count = tally.Count + 1, Changed = tally.Changed + (after == before ? 0 : 1), Recorded = tally.Recorded + before, Supposed = tally.Supposed + after };
                _byKey[key] = Math.Abs(after - before) > Math.Abs(tally.Largest) ? tally with { Largest = after - before, LargestAt = at } : tally;
            }
        }
    }
}
