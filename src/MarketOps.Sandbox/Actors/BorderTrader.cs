using MarketOps.Contracts;

namespace MarketOps.Sandbox.Actors;

/// <summary>Bids imports, exports and wheels day-ahead and tags what clears, or offers them in real time with a price.</summary>
internal sealed class BorderTrader(PowerSystem system) : IActor
{
    public IEnumerable<Move> MovesFor(MarketDay day)
    {
        var (bidding, tagging) = (day.Previous.At(system.Rules.DayAheadClose.AddMinutes(-45)), day.Previous.At(system.Rules.DayAheadPosting.AddMinutes(15)));
        foreach (var trade in system.BorderTrades)
        {
            if (trade.Pricing is { } pricing)
            {
                yield return new(bidding, desk => desk.Participant(trade.Trader).SendAsync($"external/{day}/{trade.Id}", Bid(trade, pricing, day)));
                yield return new(tagging, desk => TagAwardAsync(trade, day, desk.Participant(trade.Trader)));
            }
            else
            {
                yield return new(bidding, desk => ScheduleAsync(trade, day, [.. HoursOf(trade, day).Select(hour => Block(hour, trade.Mw))], desk.Participant(trade.Trader)));
            }
        }
    }

    private static IEnumerable<DateTimeOffset> HoursOf(BorderTrade trade, MarketDay day) =>
        day.Hours.Where(hour => MarketDay.WallClock(hour).Hour is var wall && wall >= trade.FromHour && wall < trade.UntilHour);

    private static EnergyBlock Block(DateTimeOffset hour, decimal mw) => new(hour, hour.AddHours(1), mw);

    private static SubmitExternalTransaction Bid(BorderTrade trade, ExternalPricing pricing, MarketDay day) => new()
    {
        OperatingDay = day.Date,
        Transaction = trade.Id,
        Revision = 1,
        Pricing = pricing,
        SourcePnodeId = trade.Path.SourcePnodeId,
        SinkPnodeId = trade.Path.SinkPnodeId,
        TransmissionReservation = InterchangeDesk.ReservationOf(trade, day),
        Hours = [.. HoursOf(trade, day).Select(hour => new ExternalHour(hour, trade.Mw, trade.Price))],
    };

    // Its counterparties deal in whole MW, so an award that sets the price leaves a small deviation.
    private static async Task TagAwardAsync(BorderTrade trade, MarketDay day, Caller market)
    {
        var awards = await market.AskAsync(new AwardsQuery { Day = day.Date });
        EnergyBlock[] profile = [.. awards.Where(award => award.Transaction == trade.Id && award.Mw >= 1).Select(award => Block(award.HourBeginning, Math.Floor(award.Mw)))];
        if (profile.Length > 0)
            await ScheduleAsync(trade, day, profile, market);
    }

    private static async Task ScheduleAsync(BorderTrade trade, MarketDay day, EnergyBlock[] profile, Caller market)
    {
        await market.SendAsync($"ramp/{day}/{trade.Id}", new ReserveRamp
        {
            OperatingDay = day.Date,
            Reservation = trade.Id,
            Path = trade.Path,
            Profile = [.. profile.Select(block => block with { Price = trade.Pricing is null ? trade.Price : null })],
        });
        await market.SendAsync($"tag/{day}/{trade.Id}", new SubmitTag
        {
            OperatingDay = day.Date,
            Tag = trade.Id,
            Path = trade.Path,
            Profile = profile,
            TransmissionReservations = InterchangeDesk.ReservationOf(trade, day) is { } reservation ? [reservation] : [],
            RampReservation = trade.Id,
        });
    }
}
