using MarketOps.Market.Forecasts;
using MarketOps.Market.Rulebook;
using NodaTime;

namespace MarketOps.Market.Regulation;

/// <summary>The rulebook's requirement, in whole effective MW. Manual 12, section 4.34.3, and Manual 11 (2015), section 3.2.4.</summary>
internal static class RegulationRequirement
{
    public static decimal Mw(OperatingDay day, DateTimeOffset hour, LoadForecast forecast)
    {
        var rules = day.Rules;
        var isOnPeak = hour >= day.At(0, rules.RegulationOnPeakStart);
        var loadMw = Enumerable.Range(0, day.HourCount).Select(forecast.TotalMw);
        return Math.Ceiling(rules.RegulationBasis switch
        {
            RegulationRequirementBasis.Forecast => (isOnPeak ? loadMw.Max() : loadMw.Min()) * rules.RegulationForecastPercent / 100,
            RegulationRequirementBasis.OnPeak => isOnPeak ? rules.RegulationHighMw : rules.RegulationLowMw,
            _ => IsRampHour(day, hour) ? rules.RegulationHighMw : rules.RegulationLowMw,
        });
    }

    private static bool IsRampHour(OperatingDay day, DateTimeOffset hour)
    {
        var wallHour = Instant.FromDateTimeOffset(hour).InZone(DateTimeZoneProviders.Tzdb[day.Rules.TimeZone]).Hour;
        return day.Rules.RegulationRampSeasons.Any(season => season.Months.Contains(day.Date.Month) && season.Hours.Contains(wallHour));
    }
}
