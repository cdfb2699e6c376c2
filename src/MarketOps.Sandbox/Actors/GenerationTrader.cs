using MarketOps.Contracts;

namespace MarketOps.Sandbox.Actors;

/// <summary>Each owner offers its units at a small markup over cost. In the rebid window it drops that for those that did not clear.</summary>
internal sealed class GenerationTrader(PowerSystem system, Draws draws) : IActor
{
    private const double MostMarkup = 0.05;

    public IEnumerable<Move> MovesFor(MarketDay day) =>
    [
        new(day.Previous.At(system.Rules.DayAheadClose.AddHours(-2)), desk => OfferAsync(day, desk)),
        new(day.Previous.At(system.Rules.DayAheadPosting.AddMinutes(15)), desk => RebidAsync(day, desk)),
    ];

    private async Task OfferAsync(MarketDay day, Desk desk)
    {
        foreach (var unit in system.Generators)
            await SendAsync(unit, day, revision: 1, markup: unit.LocalMarkup + (decimal)(MostMarkup * draws.Uniform($"markup/{unit.Id}", day.Start)), desk);
    }

    private async Task RebidAsync(MarketDay day, Desk desk)
    {
        foreach (var fleet in system.Generators.Where(unit => !unit.SelfScheduled).GroupBy(unit => unit.Owner))
        {
            var awards = await desk.Participant(fleet.Key).AskAsync(new AwardsQuery { Day = day.Date });
            var cleared = awards.Where(award => award.Mw > 0).Select(award => award.Resource).ToHashSet();
            foreach (var unit in fleet.Where(unit => !cleared.Contains(unit.Id)))
                await SendAsync(unit, day, revision: 2, unit.LocalMarkup, desk);
        }
    }

    private Task SendAsync(Generator unit, MarketDay day, int revision, decimal markup, Desk desk)
    {
        var offer = new GenerationOffer
        {
            Status = unit.SelfScheduled ? CommitStatus.MustRun : CommitStatus.Economic,
            EconomicMinMw = unit.MinMw,
            EconomicMaxMw = unit.MaxMw,
            RampMwPerMinute = unit.RampMwPerMinute,
            Schedules = [Schedule(unit, ScheduleKind.Cost, 0), Schedule(unit, ScheduleKind.Price, markup)],
            Hours = (unit.Available ?? unit.MustTake) is null ? [] : [.. day.Hours.Select(hour => LimitsOf(unit, hour))],
        };
        return desk.Participant(unit.Owner).SendAsync(
            $"offer/{day}/{unit.Id}/{revision}", new SubmitOffer { OperatingDay = day.Date, Resource = unit.Id, Revision = revision, Offer = offer });
    }

    private OfferSchedule Schedule(Generator unit, ScheduleKind kind, decimal markup) => unit.Costs with
    {
        Id = kind == ScheduleKind.Cost ? "cost" : "price",
        Kind = kind,
        Curve = [.. unit.Costs.Curve.Select(point => point with { Price = MarkedUp(point.Price, markup) })],
    };

    private decimal MarkedUp(decimal price, decimal markup) =>
        Math.Clamp(Math.Round(price + (markup * Math.Abs(price)), 2), system.Rules.EnergyPriceFloor, system.Rules.OfferCap);

    private static OfferHour LimitsOf(Generator unit, DateTimeOffset hour)
    {
        var maxMw = unit.ForecastMaxMw(hour);
        return new() { HourBeginning = hour, EconomicMinMw = Math.Min(maxMw, unit.MustTake?.ForecastMw(hour) ?? unit.MinMw), EconomicMaxMw = maxMw };
    }
}
