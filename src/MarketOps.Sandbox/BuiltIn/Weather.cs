namespace MarketOps.Sandbox.BuiltIn;

/// <summary>Load, wind, sun and water for any date, with the errors of a day-ahead forecast.</summary>
internal sealed class Weather(Horizon horizon, Draws draws)
{
    /// <summary>Load at each hour of a weekday's wall clock, as a part of the year's peak.</summary>
    private static readonly double[] Summer =
        [.67, .63, .60, .58, .58, .60, .64, .69, .74, .79, .84, .88, .92, .95, .97, .99, 1.0, 1.0, .98, .95, .91, .87, .81, .73];

    private static readonly double[] Winter =
        [.66, .64, .63, .63, .64, .68, .76, .84, .86, .84, .82, .80, .78, .77, .76, .77, .80, .86, .90, .89, .86, .82, .76, .70];

    public ZoneLoad Load(string zone, double peakMw) => new(zone, Over(
        at => peakMw * LoadShape(at) * (1 + (0.03 * Drift("temperature", at, 36))),
        (at, mw) => mw * (1 + (0.015 * Drift("load-error", at, 6)) + (0.004 * Drift($"load-error/{zone}", at, 0.25)))));

    /// <summary>Stronger in winter and by night. Farms share the fronts that pass, and have gusts of their own.</summary>
    public Profile Wind(string farm, double capacityMw) => Over(
        at => capacityMw * Math.Clamp(
            0.42 - (0.08 * Season(at)) + (0.1 * Math.Cos(Math.Tau * SolarHour(at) / 24)) + (0.3 * Drift("front", at, 14)), 0.02, 1),
        (at, mw) => Math.Min(capacityMw, mw * (1 + (0.2 * Drift("wind-error", at, 3)) + (0.06 * Drift($"gust/{farm}", at, 0.5)))));

    public Profile Sun(string farm, double capacityMw) => Over(
        at => capacityMw * ClearSky(at) * (0.8 + (0.2 * Drift("overcast", at, 18))),
        (at, mw) => Math.Min(capacityMw, mw * (1 + (0.12 * Drift($"cloud/{farm}", at, 0.75)))));

    /// <summary>Dams release their water when the load is high.</summary>
    public Profile Water(string dam, double capacityMw) => Over(
        at => capacityMw * LoadShape(at) * (0.65 + (0.1 * Drift($"river/{dam}", at, 96))),
        (_, mw) => mw);

    private Profile Over(Func<DateTimeOffset, double> expected, Func<DateTimeOffset, double, double> withError) =>
        Profile.Over(horizon, hour => expected(hour.AddMinutes(30)), start => withError(start, expected(start.AddMinutes(2.5))));

    private double Drift(string key, DateTimeOffset at, double hours) => draws.Drift(key, at, TimeSpan.FromHours(hours));

    private static double LoadShape(DateTimeOffset at)
    {
        // Between two instants and not two wall-clock times, so that load does not jump at midnight or when the clocks change.
        var past = TimeSpan.FromTicks(at.UtcTicks % TimeSpan.TicksPerHour);
        return double.Lerp(LoadOnTheHour(at - past), LoadOnTheHour((at - past).AddHours(1)), past.TotalHours);
    }

    private static double LoadOnTheHour(DateTimeOffset at)
    {
        var (clock, season) = (MarketDay.WallClock(at), Season(at));
        var mildness = 0.12 * (1 - (season * season));
        var weekend = clock.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday ? 0.07 * Math.Sin(Math.PI * clock.Hour / 24) : 0;
        return double.Lerp(Winter[clock.Hour], Summer[clock.Hour], (1 + season) / 2) * (1 - mildness - weekend);
    }

    /// <summary>1 in late July, and −1 in late January.</summary>
    private static double Season(DateTimeOffset at) => Math.Cos(Math.Tau * (DayOfYear(at) - 203) / 365.25);

    /// <summary>The sine of the sun's height at 40° north.</summary>
    private static double ClearSky(DateTimeOffset at)
    {
        var latitude = double.DegreesToRadians(40);
        var declination = double.DegreesToRadians(23.44) * Math.Cos(Math.Tau * (DayOfYear(at) - 172) / 365.25);
        var hourAngle = Math.Tau * (SolarHour(at) - 12) / 24;
        return Math.Max(0, (Math.Sin(latitude) * Math.Sin(declination)) + (Math.Cos(latitude) * Math.Cos(declination) * Math.Cos(hourAngle)));
    }

    private static double DayOfYear(DateTimeOffset at) => at.UtcDateTime.DayOfYear + at.UtcDateTime.TimeOfDay.TotalDays;

    private static double SolarHour(DateTimeOffset at) => at.UtcDateTime.TimeOfDay.TotalHours - 5;
}
