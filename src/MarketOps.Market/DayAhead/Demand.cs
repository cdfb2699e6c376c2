using MarketOps.Engine;
using MarketOps.Market.Bids;
using MarketOps.Market.Interchange;
using MarketOps.Market.Runs;

namespace MarketOps.Market.DayAhead;

/// <summary>A day's demand, financial bids and external transactions as the engine's load and blocks, and back again as awards.</summary>
internal sealed class Demand
{
    private readonly Outlook _outlook;
    private readonly Entry[] _entries;
    private readonly long[] _nodes;

    private Demand(Outlook outlook, DemandBids[] demand, BidBook[] books, ExternalBook[] external)
    {
        _outlook = outlook;
        IEnumerable<Entry> entries =
        [
            .. demand.SelectMany(bidder => bidder.ByNode.Values).Select(EntryOf),
            .. books.SelectMany(book => book.Virtuals.Values).Select(EntryOf),
            .. books.SelectMany(book => book.UpToCongestion.Values).Select(EntryOf),
            .. books.SelectMany(book => book.PseudoTies.Values).Select(EntryOf),
            .. external.SelectMany(book => book.ById.Values).Select(EntryOf),
        ];
        _entries = [.. entries.Where(entry => entry.Hours.Length > 0)];
        _nodes = [.. _entries.SelectMany(entry => new[] { entry.Source, entry.Sink }).OfType<long>().Distinct().Order()];
    }

    public static async Task<Demand> ReadAsync(Outlook outlook, History history)
    {
        var (date, participants) = (outlook.Day.Date, outlook.Members.Participants.Keys);
        return new(
            outlook,
            await history.ReadAsync(participants.Select(participant => DemandBids.Stream(date, participant))),
            await history.ReadAsync(participants.Select(participant => BidBook.Stream(date, participant))),
            await history.ReadAsync(participants.Select(participant => ExternalBook.Stream(date, participant))));
    }

    /// <summary>Fixed demand, and the fixed transactions, which are load at the sink and negative load at the source.</summary>
    public double[][] FixedLoadMw() => FixedMw(_entries);

    /// <summary>Which of the blocks are price-sensitive demand.</summary>
    public bool[] IsDemand() => [.. _entries.SelectMany(entry => entry.Hours.SelectMany(hour => hour.Blocks), (entry, _) => entry.Kind == AwardKind.Demand)];

    /// <summary>Whose each of the blocks is.</summary>
    public (string Participant, AwardKind Kind, string? Resource, long? Source, long? Sink)[] Bidders() =>
        [.. _entries.SelectMany(entry => entry.Hours.SelectMany(hour => hour.Blocks), (entry, _) => (entry.Participant, entry.Kind, entry.Resource, entry.Source, entry.Sink))];

    /// <summary>Adds the blocks to a problem that has no bids yet.</summary>
    public ClearingProblem AddTo(ClearingProblem problem) => problem with
    {
        Locations = [.. _nodes.Select(id => _outlook.Network.Find(id)!).Select(node => new Location(node.Buses, node.Weights))],
        Bids =
        [
            .. from entry in _entries
               from hour in entry.Hours
               from block in hour.Blocks
               select new Bid(hour.Index, Place(entry.Source), Place(entry.Sink), (double)block.Mw, (double)(entry.Sink is null ? block.Price : -block.Price)),
        ],
    };

    public IEnumerable<(string Participant, Award Award)> Awards(ClearingResult result)
    {
        var demandMw = FixedMw(_entries.Where(entry => entry.IsLoad));
        var block = 0;
        foreach (var entry in _entries)
        {
            var mw = new decimal[_outlook.Day.HourCount];
            foreach (var (t, fixedMw, blocks) in entry.Hours)
            {
                var served = entry.IsLoad ? ServedShare(entry.Sink!.Value, demandMw[t], result.Periods[t].UnservedMwByBus) : 1;
                mw[t] = Recorded.Mw(((double)fixedMw * served) + result.BidMw[block..(block += blocks.Count)].Sum());
            }

            yield return (entry.Participant, new Award(entry.Kind, entry.Resource, entry.Source ?? entry.Sink!.Value, mw, [])
            {
                SinkPnodeId = entry.Source is null ? null : entry.Sink,
                Transaction = entry.Transaction,
            });
        }
    }

    /// <summary>By hour: how much of a result's load and supply is external transactions.</summary>
    public TradedMw[] Traded(ClearingResult result)
    {
        var (traded, block) = (new TradedMw[_outlook.Day.HourCount], 0);
        foreach (var entry in _entries)
        {
            foreach (var (t, fixedMw, blocks) in entry.Hours)
            {
                var clearedMw = result.BidMw[block..(block += blocks.Count)].Sum();

                // One with both legs injects what it withdraws, so it is in neither total.
                if (entry is { Kind: AwardKind.Export, Source: null })
                    traded[t] = traded[t] with { InLoad = traded[t].InLoad + (double)fixedMw + clearedMw };
                else if (entry is { Kind: AwardKind.Import, Sink: null })
                    traded[t] = new(traded[t].InLoad - (double)fixedMw, traded[t].InSupply + clearedMw);
            }
        }

        return traded;
    }

    /// <summary>What was bid in each hour, whether or not it clears.</summary>
    public PendingEvent Totals()
    {
        var day = _outlook.Day;
        var hours = _entries.SelectMany(entry => entry.Hours, (entry, hour) => (entry.Kind, Hour: hour)).ToLookup(bid => (bid.Kind, bid.Hour.Index), bid => bid.Hour);
        var rows = day.Hours.Select((start, t) =>
        {
            var (fixedMw, priceSensitiveMw, decrementMw) = (hours[(AwardKind.Demand, t)].Sum(hour => hour.FixedMw), BlockMw(AwardKind.Demand, t), BlockMw(AwardKind.Decrement, t));
            return new DemandBidTotalRow(start, fixedMw, priceSensitiveMw, decrementMw, fixedMw + priceSensitiveMw + decrementMw);
        });
        return DemandBidsTotalled.Stream(day.Date).Append(new DemandBidsTotalled(day.Date, [.. rows]));

        decimal BlockMw(AwardKind kind, int t) => hours[(kind, t)].Sum(hour => Blocks.TotalMw(hour.Blocks));
    }

    /// <summary>A shortage falls on the buses of its own island, and there on all fixed demand in proportion.</summary>
    private double ServedShare(long pnodeId, double[] demandMw, double[] unservedMw)
    {
        if (unservedMw.Length == 0)
            return 1;
        var node = _outlook.Network.Find(pnodeId)!;
        return node.Buses.Zip(node.Weights, (bus, weight) => demandMw[bus] > 0 ? weight * Math.Max(0, 1 - (unservedMw[bus] / demandMw[bus])) : 0).Sum();
    }

    private double[][] FixedMw(IEnumerable<Entry> entries)
    {
        var legs = (
            from entry in entries
            from hour in entry.Hours
            where hour.FixedMw > 0
            from leg in new[] { (Node: entry.Sink, Mw: hour.FixedMw), (Node: entry.Source, Mw: -hour.FixedMw) }
            where leg.Node is not null
            select (hour.Index, Load: (_outlook.Network.Find(leg.Node!.Value)!, leg.Mw))).ToLookup(leg => leg.Index, leg => leg.Load);
        return [.. Enumerable.Range(0, _outlook.Day.HourCount).Select(t => _outlook.BusLoads(legs[t]))];
    }

    private int? Place(long? pnodeId) => pnodeId is { } id ? Array.BinarySearch(_nodes, id) : null;

    private Entry EntryOf(DemandBidSubmitted bid) => new(
        bid.Participant, AwardKind.Demand, null, bid.PnodeId, [.. bid.Hours.Select(hour => new Hour(_outlook.Day.HourOf(hour.HourBeginning), hour.FixedMw, hour.PriceSensitive))]);

    private Entry EntryOf(VirtualBidSubmitted bid) => bid.Kind == VirtualKind.Increment
        ? new(bid.Participant, AwardKind.Increment, bid.PnodeId, null, HoursOf(bid.Hours))
        : new(bid.Participant, AwardKind.Decrement, null, bid.PnodeId, HoursOf(bid.Hours));

    private Entry EntryOf(PseudoTieBidSubmitted bid) => new(bid.Participant, AwardKind.PseudoTie, bid.SourcePnodeId, bid.SinkPnodeId, HoursOf(bid.Hours), bid.Resource);

    private Entry EntryOf(UpToCongestionBidSubmitted bid) =>
        new(bid.Participant, AwardKind.UpToCongestion, bid.SourcePnodeId, bid.SinkPnodeId, FixAboveCap(HoursOf(bid.Hours)));

    private Entry EntryOf(ExternalTransactionSubmitted submitted)
    {
        var bid = submitted.Bid;
        Hour[] hours = [.. bid.Hours.Select(hour =>
            new Hour(_outlook.Day.HourOf(hour.HourBeginning), hour.Price is null ? hour.Mw : 0, hour.Price is { } price ? [new(hour.Mw, price)] : []))];
        return new(
            submitted.Participant, submitted.Kind, bid.SourcePnodeId, bid.SinkPnodeId, bid.Pricing == ExternalPricing.UpTo ? FixAboveCap(hours) : hours, Transaction: bid.Transaction);
    }

    private Hour[] FixAboveCap(Hour[] hours) => !_outlook.Day.Rules.UpToCongestionFixedAboveCap ? hours : Array.ConvertAll(hours, hour =>
    {
        var isFixed = hour.Blocks.ToLookup(block => block.Price > _outlook.Day.Rules.UpToCongestionCap);
        return new Hour(hour.Index, isFixed[true].Sum(block => block.Mw), [.. isFixed[false]]);
    });

    private Hour[] HoursOf(IReadOnlyList<BidHour> hours) => [.. hours.Select(hour => new Hour(_outlook.Day.HourOf(hour.HourBeginning), 0, hour.Blocks))];

    /// <summary>A bid of any kind: it injects at its source and withdraws at its sink, where it has them.</summary>
    private sealed record Entry(string Participant, AwardKind Kind, long? Source, long? Sink, Hour[] Hours, string? Resource = null, string? Transaction = null)
    {
        /// <summary>Whether its fixed MW are cut in a shortage.</summary>
        public bool IsLoad => Kind is AwardKind.Demand or AwardKind.Export && Source is null;
    }

    private sealed record Hour(int Index, decimal FixedMw, IReadOnlyList<BidBlock> Blocks);
}
