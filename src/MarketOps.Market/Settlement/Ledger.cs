using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Settlement;

/// <summary>A day's amounts by account and line item. A positive amount is paid by the account.</summary>
internal sealed class Ledger(OperatingDay day)
{
    public const string CongestionAccount = "market:congestion";
    public const string LossAccount = "market:losses";
    public const string CongestionCredit = "Transmission Congestion Credit";
    public const string LossCredit = "Transmission Loss Credit";

    private static readonly string[] DayAheadItems = ["Day-ahead Spot Market Energy", "Day-ahead Transmission Congestion", "Day-ahead Transmission Losses"];
    private static readonly string[] BalancingItems = ["Balancing Spot Market Energy", "Balancing Transmission Congestion", "Balancing Transmission Losses"];

    private readonly SortedDictionary<string, OrderedDictionary<string, decimal>> _accounts = new(StringComparer.Ordinal);
    private readonly decimal[] _congestion = new decimal[day.HourCount];
    private readonly decimal[] _lossSurplus = new decimal[day.HourCount];

    public IEnumerable<(string Account, StatementLine[] Lines)> Statements =>
        _accounts.Select(account => (account.Key, account.Value.Select(line => new StatementLine(line.Key, line.Value)).ToArray()));

    /// <summary>The two settlements: the day-ahead position at day-ahead prices, and the deviation from it at real-time prices.</summary>
    public void SettleEnergy(string account, NodePosition position, PriceSeries dayAhead, PriceSeries realTime)
    {
        for (var hour = 0; hour < day.HourCount; hour++)
            Charge(account, DayAheadItems, hour, -position.DayAheadMw[hour], dayAhead.At(hour, position.PnodeId), periodsPerHour: 1);

        for (var interval = 0; interval < day.IntervalCount; interval++)
        {
            var hour = interval / OperatingDay.IntervalsPerHour;
            var withdrawalMw = position.DayAheadMw[hour] - position.RealTimeMw[interval];
            Charge(account, BalancingItems, hour, withdrawalMw, realTime.At(interval, position.PnodeId), OperatingDay.IntervalsPerHour);
        }
    }

    /// <summary>Returns each hour's energy and loss surplus by real-time load, and holds the congestion for those with rights to it.</summary>
    public void ReturnSurpluses(IReadOnlyList<PositionBook> books)
    {
        for (var hour = 0; hour < day.HourCount; hour++)
        {
            var loads = books.Where(book => book.LoadWeight[hour] > 0).ToArray();
            if (loads.Length == 0)
                Post(LossAccount, LossCredit, -_lossSurplus[hour]);
            else
                Array.ForEach([.. loads.Zip(Money.Share(-_lossSurplus[hour], [.. loads.Select(book => book.LoadWeight[hour])]))], share => Post(share.First.Participant, LossCredit, share.Second));
        }

        Post(CongestionAccount, CongestionCredit, -_congestion.Sum());
        if (_accounts.Values.Sum(lines => lines.Values.Sum()) is not 0 and var excess)
            throw new InvalidOperationException($"The ledger of {day.Date.Iso()} is out by {excess}, so no statement is issued.");
    }

    private void Charge(string account, string[] items, int hour, decimal withdrawalMw, (decimal Energy, decimal Congestion, decimal Loss) price, int periodsPerHour)
    {
        _lossSurplus[hour] += Post(account, items[0], Money.ToCents(withdrawalMw * price.Energy / periodsPerHour));
        _congestion[hour] += Post(account, items[1], Money.ToCents(withdrawalMw * price.Congestion / periodsPerHour));
        _lossSurplus[hour] += Post(account, items[2], Money.ToCents(withdrawalMw * price.Loss / periodsPerHour));
    }

    private decimal Post(string account, string item, decimal amount)
    {
        if (!_accounts.TryGetValue(account, out var lines))
            _accounts[account] = lines = [];
        lines[item] = lines.GetValueOrDefault(item) + amount;
        return amount;
    }
}
