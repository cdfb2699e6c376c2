using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Settlement;

/// <summary>The two settlements: the day-ahead position at day-ahead prices, and the deviation from it at real-time prices.</summary>
internal sealed class EnergyLines : ILineRule
{
    private const string DayAheadMeaning = "MW injected at the node day-ahead, net of withdrawals";

    private static readonly Form DayAhead = new Form("day-ahead energy", Cadence.Hour)
        .Given("dayAheadMw", DayAheadMeaning)
        .Given("energyPrice", "The energy component of the day-ahead LMP, $/MWh")
        .Given("congestionPrice", "Its congestion component, $/MWh")
        .Given("lossPrice", "Its loss component, $/MWh")
        .Amount(LineItems.DayAheadEnergy, "energy", Formula.Of((dayAheadMw, energyPrice) => -dayAheadMw * energyPrice))
        .Amount(LineItems.DayAheadCongestion, "congestion", Formula.Of((dayAheadMw, congestionPrice) => -dayAheadMw * congestionPrice))
        .Amount(LineItems.DayAheadLosses, "losses", Formula.Of((dayAheadMw, lossPrice) => -dayAheadMw * lossPrice));

    private static readonly Form Balancing = Deviation("balancing energy", Cadence.Interval, "the interval's")
        .Amount(LineItems.BalancingEnergy, "energy", Formula.Of((dayAheadMw, realTimeMw, energyPrice) => (dayAheadMw - realTimeMw) * energyPrice / 12))
        .Amount(LineItems.BalancingCongestion, "congestion", Formula.Of((dayAheadMw, realTimeMw, congestionPrice) => (dayAheadMw - realTimeMw) * congestionPrice / 12))
        .Amount(LineItems.BalancingLosses, "losses", Formula.Of((dayAheadMw, realTimeMw, lossPrice) => (dayAheadMw - realTimeMw) * lossPrice / 12));

    private static readonly Form HourlyBalancing = Deviation("hourly balancing energy", Cadence.Hour, "the hour's mean")
        .Amount(LineItems.BalancingEnergy, "energy", Formula.Of((dayAheadMw, realTimeMw, energyPrice) => (dayAheadMw - realTimeMw) * energyPrice))
        .Amount(LineItems.BalancingCongestion, "congestion", Formula.Of((dayAheadMw, realTimeMw, congestionPrice) => (dayAheadMw - realTimeMw) * congestionPrice))
        .Amount(LineItems.BalancingLosses, "losses", Formula.Of((dayAheadMw, realTimeMw, lossPrice) => (dayAheadMw - realTimeMw) * lossPrice));

    public Stage Stage => Stage.Energy;

    public Task SettleAsync(DayRecord record, Ledger ledger)
    {
        foreach (var book in record.Books.Values)
        {
            foreach (var node in book.Positions.GroupBy(position => position.PnodeId))
            {
                List<Sheet> dayAhead = [], balancing = [];
                foreach (var position in node)
                {
                    dayAhead.Add(ledger.Sheet(DayAhead, book.Participant, position.Resource, node.Key));
                    SettleDayAhead(dayAhead[^1], position, record);
                    balancing.Add(ledger.Sheet(record.Rules.HourlyBalancing ? HourlyBalancing : Balancing, book.Participant, position.Resource, node.Key));
                    SettleBalancing(balancing[^1].Cite("dayAheadMw", position.DayAheadFrom).Cite("realTimeMw", position.RealTimeFrom), position, record);
                }

                NodeRounding.Add(dayAhead, ledger);
                NodeRounding.Add(balancing, ledger);
            }
        }

        return Task.CompletedTask;
    }

    private static Form Deviation(string name, Cadence cadence, string period) => new Form(name, cadence)
        .Given("dayAheadMw", DayAheadMeaning)
        .Given("realTimeMw", $"The same in real time: {period} MW")
        .Given("energyPrice", $"The energy component of {period} real-time LMP, $/MWh")
        .Given("congestionPrice", "Its congestion component, $/MWh")
        .Given("lossPrice", "Its loss component, $/MWh");

    private static void SettleDayAhead(Sheet sheet, Position position, DayRecord record)
    {
        sheet.Cite("dayAheadMw", position.DayAheadFrom);
        foreach (var (hour, mw) in position.DayAheadMw.Index().Where(hour => hour.Item != 0))
        {
            var price = record.DayAhead.At(hour, position.PnodeId);
            sheet.Add(hour * OperatingDay.IntervalsPerHour, mw, price.Energy, price.Congestion, price.Loss);
        }
    }

    private static void SettleBalancing(Sheet sheet, Position position, DayRecord record)
    {
        var length = record.Rules.HourlyBalancing ? OperatingDay.IntervalsPerHour : 1;
        for (var first = 0; first < position.RealTimeMw.Length; first += length)
        {
            var hour = first / OperatingDay.IntervalsPerHour;
            var (dayAheadMw, realTimeMw) = (position.DayAheadMw[hour], length == 1 ? position.RealTimeMw[first] : Mean.Of(position.RealTimeMw[first..(first + length)]));
            if (dayAheadMw == realTimeMw)
                continue;

            var price = length == 1 ? record.RealTime.At(first, position.PnodeId) : record.RealTime.HourMean(hour, position.PnodeId);
            sheet.Add(first, dayAheadMw, realTimeMw, price.Energy, price.Congestion, price.Loss)
                .Note(position.Estimated.AsSpan(first, length).Contains(true) ? "A meter reading is missing, and was estimated." : null);
            foreach (var determinant in length == 1 ? [] : new[] { "energyPrice", "congestionPrice", "lossPrice" })
                sheet.Cite(determinant, record.RealTime.Citations(first, first + length));
        }
    }
}
