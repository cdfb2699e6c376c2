using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Settlement;

/// <summary>Holds each hour's congestion for those with rights to it.</summary>
internal sealed class CongestionCredit : ILineRule
{
    private static readonly Form Held = Form.Carry(LineItems.CongestionCredit, "excessHeld", Cadence.Hour, "The hour's congestion lines of all accounts, with the sign reversed, $");

    public Stage Stage => Stage.Surplus;

    public Task SettleAsync(DayRecord record, Ledger ledger)
    {
        foreach (var (hour, collected) in ledger.PoolByHour(Pools.Congestion).Index())
            ledger.Carry(Held, hour * OperatingDay.IntervalsPerHour, -collected);
        return Task.CompletedTask;
    }
}
