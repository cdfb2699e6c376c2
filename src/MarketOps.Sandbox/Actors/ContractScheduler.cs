using MarketOps.Contracts;

namespace MarketOps.Sandbox.Actors;

/// <summary>The seller under each contract reports tomorrow's bilateral, and the buyer confirms it.</summary>
internal sealed class ContractScheduler(PowerSystem system) : IActor
{
    public IEnumerable<Move> MovesFor(MarketDay day) => system.Contracts.Select(contract =>
        new Move(day.Previous.At(system.Rules.DayAheadClose.AddMinutes(-30)), desk => ScheduleAsync(contract, day, desk)));

    private static async Task ScheduleAsync(Contract contract, MarketDay day, Desk desk)
    {
        var hours = day.Hours.Where(hour => !contract.OnPeakOnly || MarketDay.WallClock(hour).Hour is >= 7 and < 23);
        await desk.Participant(contract.Seller).SendAsync($"bilateral/{day}/{contract.Id}", new ReportBilateral
        {
            OperatingDay = day.Date,
            Bilateral = contract.Id,
            Seller = contract.Seller,
            Buyer = contract.Buyer,
            Market = contract.Market,
            SourcePnodeId = contract.Source,
            SinkPnodeId = contract.Sink,
            Hours = [.. hours.Select(hour => new HourlyMw(hour, contract.Mw))],
        });
        await desk.Participant(contract.Buyer).SendAsync(
            $"confirm/{day}/{contract.Id}", new ConfirmBilateral { OperatingDay = day.Date, ReportedBy = contract.Seller, Bilateral = contract.Id });
    }
}
