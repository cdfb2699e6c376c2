using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Forecasts;

[StoredAs("load_forecast_submitted_v1")]
internal sealed record LoadForecastSubmitted(DateOnly Day, long Revision, IReadOnlyList<ZoneForecast> Zones);

/// <summary>The forecast that stands for a day. With none, every zone's load is zero.</summary>
internal sealed record LoadForecast(long Revision, IReadOnlyList<ZoneForecast> Zones) : IStreamState<LoadForecast>
{
    public static LoadForecast Empty { get; } = new(0, []);

    public static StreamId<LoadForecast> Stream(DateOnly day) => new($"forecast/{day.Iso()}");

    public decimal TotalMw(int hour) => Zones.Sum(zone => zone.HourlyMw[hour]);

    /// <summary>A zone's load at an instant, on the line between the middles of the hours around it; null with no forecast.</summary>
    public decimal? Mw(string zone, DateTimeOffset instant, OperatingDay day)
    {
        if (Zones.FirstOrDefault(forecast => forecast.Zone == zone)?.HourlyMw is not { } hourly)
            return null;
        var position = Math.Clamp((decimal)(instant - day.Start).TotalHours - 0.5m, 0, hourly.Count - 1);
        var before = (int)position;
        return hourly[before] + ((position - before) * (hourly[Math.Min(before + 1, hourly.Count - 1)] - hourly[before]));
    }

    public LoadForecast Evolve(object @event) => @event is LoadForecastSubmitted e ? new(e.Revision, e.Zones) : this;
}
