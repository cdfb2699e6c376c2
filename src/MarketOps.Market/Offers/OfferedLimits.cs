namespace MarketOps.Market.Offers;

/// <summary>An offer's status and four limits in one hour, on one schedule.</summary>
internal readonly record struct OfferedLimits(CommitStatus Status, decimal EmergencyMinMw, decimal EconomicMinMw, decimal EconomicMaxMw, decimal EmergencyMaxMw)
{
    /// <summary>The hour's limits come first, then the schedule's, then the unit's. The weather caps the last two.</summary>
    public static OfferedLimits Of(GenerationOffer offer, OfferSchedule? schedule, OfferHour? hour, decimal? temperatureF = null)
    {
        var weather = temperatureF is { } degrees && offer.WeatherCurve.Count > 0 ? offer.WeatherCurve : null;
        var minMw = hour?.EconomicMinMw ?? schedule?.EconomicMinMw ?? offer.EconomicMinMw;
        var maxMw = hour?.EconomicMaxMw ?? Capped(schedule?.EconomicMaxMw ?? offer.EconomicMaxMw, point => point.EconomicMaxMw);

        // An emergency limit that is inherited gives way to an economic one that is set nearer the hour.
        var emergencyMaxMw = hour?.EmergencyMaxMw ?? Math.Max(maxMw, Capped(schedule?.EmergencyMaxMw ?? offer.EmergencyMaxMw ?? maxMw, point => point.EmergencyMaxMw));
        var emergencyMinMw = hour?.EmergencyMinMw ?? Math.Min(minMw, schedule?.EmergencyMinMw ?? offer.EmergencyMinMw ?? minMw);
        var mode = hour?.StorageMode ?? offer.StorageMode;
        var status = mode == StorageMode.Unavailable ? CommitStatus.Unavailable : hour?.Status ?? offer.Status;

        // Not even an emergency takes storage out of its mode.
        return new(status, mode == StorageMode.Discharge ? Math.Max(emergencyMinMw, 0) : emergencyMinMw, minMw, maxMw, mode == StorageMode.Charge ? Math.Min(emergencyMaxMw, 0) : emergencyMaxMw);

        decimal Capped(decimal mw, Func<WeatherLimit, decimal> limit) => weather is null ? mw : Math.Min(
            mw, Lines.At([.. weather.Select(point => (point.TemperatureF, limit(point)))], Math.Clamp(temperatureF!.Value, weather[0].TemperatureF, weather[^1].TemperatureF)));
    }

    public static OfferHour? HourOf(GenerationOffer offer, DateTimeOffset? hourBeginning) => offer.Hours.FirstOrDefault(hour => hour.HourBeginning == hourBeginning);

    public static bool IsEverAvailable(GenerationOffer offer, IEnumerable<DateTimeOffset> hours) =>
        hours.Any(hour => Of(offer, null, HourOf(offer, hour)).Status != CommitStatus.Unavailable);
}

internal static class Lines
{
    /// <summary>The value on the line through the two points around a place, or the two nearest it.</summary>
    public static decimal At((decimal X, decimal Y)[] points, decimal x)
    {
        if (points.Length == 1)
            return points[0].Y;
        var next = Array.FindIndex(points, 1, point => point.X >= x) is > 0 and var found ? found : points.Length - 1;
        var (from, to) = (points[next - 1], points[next]);
        return from.Y + ((to.Y - from.Y) * (x - from.X) / (to.X - from.X));
    }
}
