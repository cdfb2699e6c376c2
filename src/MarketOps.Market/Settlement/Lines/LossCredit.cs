using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Settlement;

/// <summary>Marginal losses collect more than the losses cost. Each hour's surplus goes back by real-time load.</summary>
internal sealed class LossCredit : ILineRule
{
    private static readonly Form Returned = Form.Share(
        LineItems.LossCredit, "surplusCredit", Cadence.Hour, "The hour's energy and loss lines of all accounts, with the sign reversed, $", DayRecord.LoadMeaning);

    public Stage Stage => Stage.Surplus;

    public Task SettleAsync(DayRecord record, Ledger ledger)
    {
        foreach (var (hour, surplus) in ledger.PoolByHour(Pools.Losses).Index())
            ledger.Share(Returned, hour * OperatingDay.IntervalsPerHour, -surplus, record.LoadShares(hour));
        record.CiteLoad(ledger, Returned);
        return Task.CompletedTask;
    }
}
