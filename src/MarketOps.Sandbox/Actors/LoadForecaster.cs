using MarketOps.Contracts;

namespace MarketOps.Sandbox.Actors;

/// <summary>The operator posts tomorrow's load forecast.</summary>
internal sealed class LoadForecaster(PowerSystem system) : IActor
{
    public IEnumerable<Move> MovesFor(MarketDay day) =>
    [
        new(day.Previous.At(new TimeOnly(8, 30)), desk => desk.Operator.SendAsync($"forecast/{day}", new SubmitLoadForecast
        {
            OperatingDay = day.Date,
            Revision = 1,
            Zones = [.. system.Loads.Select(load => new ZoneForecast(load.Zone, [.. day.Hours.Select(load.Mw.ForecastMw)]))],
        })),
    ];
}
