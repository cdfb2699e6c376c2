using MarketOps.Contracts;

namespace MarketOps.Sandbox.Actors;

/// <summary>
/// A pumped storage plant leaves its schedule to the day-ahead market. A battery's owner manages its charge: it fills by night,
/// empties in the evening, and in between trades only at extreme prices, which leaves its range free for regulation.
/// </summary>
internal sealed class StorageTrader(PowerSystem system) : IActor
{
    private const decimal CycledPart = 0.5m, RoundTripEfficiency = 0.85m, BuysBelow = 0, SellsAbove = 300;

    public IEnumerable<Move> MovesFor(MarketDay day) =>
    [
        new(day.Previous.At(system.Rules.DayAheadClose.AddHours(-2)), desk => desk.SendByOwnerAsync($"storage/{day}", system.Storage.Select(unit =>
            (unit.Owner, (ICommand)new SubmitOffer { OperatingDay = day.Date, Resource = unit.Id, Revision = 1, Offer = OfferOf(unit, day) })))),
    ];

    private static GenerationOffer OfferOf(Generator unit, MarketDay day) => unit.Pumps is { } pumps
        ? new() { EconomicMinMw = unit.MinMw, EconomicMaxMw = unit.MaxMw, RampMwPerMinute = unit.RampMwPerMinute, Schedules = [unit.Costs], PumpedStorage = pumps }
        : new()
        {
            Status = CommitStatus.MustRun,
            StorageMode = StorageMode.Continuous,
            EconomicMinMw = unit.MinMw,
            EconomicMaxMw = unit.MaxMw,
            Schedules = [new() { Curve = [new(0, BuysBelow), new(unit.MaxMw, SellsAbove)] }],
            Hours = [.. day.Hours.Select(hour => Cycle(unit, hour)).OfType<OfferHour>()],
        };

    private static OfferHour? Cycle(Generator battery, DateTimeOffset hour)
    {
        OfferHour Fixed(StorageMode mode, decimal mw) =>
            new() { HourBeginning = hour, StorageMode = mode, EconomicMinMw = mw, EconomicMaxMw = mw, RampMwPerMinute = battery.RampMwPerMinute };
        return MarketDay.WallClock(hour).Hour switch
        {
            3 or 4 => Fixed(StorageMode.Charge, CycledPart * battery.MinMw),
            18 or 19 => Fixed(StorageMode.Discharge, RoundTripEfficiency * CycledPart * battery.MaxMw),
            _ => null,
        };
    }
}
