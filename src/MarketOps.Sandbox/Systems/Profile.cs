namespace MarketOps.Sandbox;

/// <summary>MW over a simulation's days: as forecast the day before for each hour, and as they turn out in each five minutes.</summary>
internal sealed record Profile(DateTimeOffset Start, IReadOnlyList<double> Forecast, IReadOnlyList<double> Actual)
{
    /// <param name="forecast">The mean of the hour that begins at an instant.</param>
    /// <param name="actual">The mean of the interval that begins at an instant.</param>
    public static Profile Over(Horizon horizon, Func<DateTimeOffset, double> forecast, Func<DateTimeOffset, double> actual) => new(
        horizon.Start,
        [.. horizon.Days.SelectMany(day => day.Hours).Select(hour => Math.Round(forecast(hour), 3))],
        [.. horizon.Days.SelectMany(day => day.Intervals).Select(interval => Math.Round(actual(interval), 3))]);

    public decimal ForecastMw(DateTimeOffset at) => (decimal)Forecast[(int)((at - Start).Ticks / TimeSpan.TicksPerHour)];

    public decimal ActualMw(DateTimeOffset at) => (decimal)Actual[(int)((at - Start).Ticks / MarketDay.Interval.Ticks)];
}
