using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Offers;

/// <summary>An offer's limits, ramps and storage terms. Manual 11, sections 2.3.3.2, 2.3.4B and 2.3.7.</summary>
/// <param name="resource">Null when the sender may not offer it, so that only what holds for any resource is checked.</param>
internal sealed class OfferLimitChecks(GenerationOffer offer, RegisterResource? resource, ResourceTermsRow? terms, OperatingDay day, Faults faults)
{
    private const int MostWeatherPoints = 50;

    private readonly decimal _capacityMw = resource?.CapacityMw ?? Faults.MostMw;
    private readonly bool _isStorage = terms?.UsesStorageModel ?? offer.StorageMode is not null;

    public void Run()
    {
        day.RequireHours(offer.Hours.Select(hour => hour.HourBeginning), "offer.hours", faults);
        CheckRamp("offer", offer.RampMwPerMinute, offer.RampSegments);
        CheckEmergency("offer", offer.EmergencyMinMw, offer.EmergencyMaxMw, Check("offer", null, null));
        foreach (var (i, schedule) in offer.Schedules.Index().Where(schedule => HasLimits(schedule.Item)))
            CheckEmergency($"offer.schedules[{i}]", schedule.EmergencyMinMw, schedule.EmergencyMaxMw, Check($"offer.schedules[{i}]", schedule, null));
        foreach (var (i, hour) in offer.Hours.Take(day.HourCount).Index())
        {
            var field = $"offer.hours[{i}]";
            CheckRamp(field, hour.RampMwPerMinute, hour.RampSegments ?? []);
            CheckEmergency(field, hour.EmergencyMinMw, hour.EmergencyMaxMw, Check(field, offer.Schedules.FirstOrDefault(HasLimits), hour));
        }

        CheckWeather();
        if (offer.PumpedStorage is { } pumps)
            CheckPumps(pumps);
    }

    private static bool HasLimits(OfferSchedule schedule) => (schedule.EconomicMinMw ?? schedule.EconomicMaxMw ?? schedule.EmergencyMinMw ?? schedule.EmergencyMaxMw) is not null;

    private OfferedLimits Check(string field, OfferSchedule? schedule, OfferHour? hour)
    {
        var limits = OfferedLimits.Of(offer, schedule, hour);
        var leastMw = _isStorage ? -_capacityMw : 0;
        faults.Between($"{field}.economicMaxMw", limits.EconomicMaxMw, leastMw, _capacityMw);
        if (faults.Between($"{field}.economicMinMw", limits.EconomicMinMw, leastMw, Faults.MostMw))
            faults.Require(limits.EconomicMinMw <= limits.EconomicMaxMw, FaultCodes.LimitsOutOfOrder, $"{field}.economicMinMw", "It is above the economic maximum.", limits.EconomicMaxMw, limits.EconomicMinMw);

        var mustSelfSchedule = _isStorage || resource is { Technology: Technology.Hydro, IsCapacityResource: true };
        faults.Require(!mustSelfSchedule || limits.Status is CommitStatus.MustRun or CommitStatus.Unavailable, FaultCodes.MustSelfSchedule, $"{field}.status", "It can only be mustRun or unavailable.", value: limits.Status);
        faults.Require(offer.PumpedStorage is null || limits.Status != CommitStatus.MustRun, FaultCodes.NotForResource, $"{field}.status", "A plant that the market schedules cannot be self-scheduled too.");
        CheckMode(field, hour, limits);
        return limits;
    }

    private void CheckEmergency(string field, decimal? minMw, decimal? maxMw, OfferedLimits limits)
    {
        if (maxMw is { } most && faults.Between($"{field}.emergencyMaxMw", most, -_capacityMw, _capacityMw))
            faults.Require(most >= limits.EconomicMaxMw, FaultCodes.LimitsOutOfOrder, $"{field}.emergencyMaxMw", "It is below the economic maximum.", limits.EconomicMaxMw, most);
        if (minMw is { } least && faults.Between($"{field}.emergencyMinMw", least, _isStorage ? -_capacityMw : 0, _capacityMw))
            faults.Require(least <= limits.EconomicMinMw, FaultCodes.LimitsOutOfOrder, $"{field}.emergencyMinMw", "It is above the economic minimum.", limits.EconomicMinMw, least);
    }

    private void CheckMode(string field, OfferHour? hour, OfferedLimits limits)
    {
        var mode = hour?.StorageMode ?? offer.StorageMode;
        if (!_isStorage)
        {
            faults.Require(mode is null, FaultCodes.NotForResource, $"{field}.storageMode", "The resource is not in the energy storage model.");
            return;
        }

        var hasDailyRamp = offer.RampMwPerMinute is not null || offer.RampSegments.Count > 0;
        var hasOwnRamp = hour is null ? hasDailyRamp : hour.RampMwPerMinute is not null || hour.RampSegments?.Count > 0;
        var fault = mode switch
        {
            null => "Storage needs a mode.",
            StorageMode.Continuous when limits.EconomicMinMw > 0 || limits.EconomicMaxMw < 0 => "In continuous mode the minimum is zero or less, and the maximum zero or more.",
            StorageMode.Continuous when hasOwnRamp => "Continuous mode has no ramp.",
            StorageMode.Charge when limits.EconomicMaxMw > 0 => "To charge, both limits must be zero or less.",
            StorageMode.Discharge when limits.EconomicMinMw < 0 => "To discharge, both limits must be zero or more.",
            StorageMode.Charge or StorageMode.Discharge when !hasOwnRamp && !hasDailyRamp => "This mode needs a ramp.",
            _ => null,
        };
        faults.Require(fault is null, FaultCodes.StorageModeMismatch, $"{field}.storageMode", fault ?? "", value: mode);
    }

    private void CheckRamp(string field, decimal? mwPerMinute, IReadOnlyList<RampSegment> segments)
    {
        faults.Between($"{field}.rampMwPerMinute", mwPerMinute ?? 1, 0.001m, Faults.MostMw);
        Ramp.Check(segments, $"{field}.rampSegments", faults);
    }

    private void CheckWeather()
    {
        var curve = offer.WeatherCurve;
        faults.Require(curve.Count == 0 || resource?.Technology is null or Technology.CombustionTurbine, FaultCodes.NotForResource, "offer.weatherCurve", "Only a combustion turbine has one.");
        faults.Require(curve.Count <= MostWeatherPoints, FaultCodes.TooManySegments, "offer.weatherCurve", $"It may have {MostWeatherPoints} points.", MostWeatherPoints, curve.Count);
        foreach (var (i, point) in curve.Index())
        {
            var field = $"offer.weatherCurve[{i}]";
            faults.Between($"{field}.temperatureF", point.TemperatureF, ConditionRules.ColdestF, ConditionRules.HottestF);
            faults.Require(i == 0 || point.TemperatureF >= curve[i - 1].TemperatureF + 0.1m, FaultCodes.CurveNotRising, $"{field}.temperatureF", "It must be above the one before.", value: point.TemperatureF);
            if (faults.Between($"{field}.economicMaxMw", point.EconomicMaxMw, 0, _capacityMw))
                faults.Between($"{field}.emergencyMaxMw", point.EmergencyMaxMw, point.EconomicMaxMw, _capacityMw);
        }
    }

    private void CheckPumps(PumpedStorageOffer pumps)
    {
        const string Field = "offer.pumpedStorage";
        faults.Require(resource?.Technology is null or Technology.PumpedStorage && !_isStorage, FaultCodes.NotForResource, Field, "It is for pumped storage outside the energy storage model.");
        faults.Between($"{Field}.pumpMaxMw", pumps.PumpMaxMw, 0, _capacityMw);
        faults.Between($"{Field}.pumpMinMw", pumps.PumpMinMw, 0, pumps.PumpMaxMw);
        faults.Between($"{Field}.efficiency", pumps.Efficiency, 0.01m, 1);
        faults.Mw($"{Field}.maxMwh", pumps.MaxMwh);
        faults.Between($"{Field}.minMwh", pumps.MinMwh, 0, pumps.MaxMwh);
        faults.Between($"{Field}.initialMwh", pumps.InitialMwh, pumps.MinMwh, pumps.MaxMwh);

        // Standing idle, or pumping just enough, must always be possible, or one plant could leave the market with no schedule.
        faults.Between($"{Field}.finalMwh", pumps.FinalMwh, pumps.MinMwh, pumps.PumpMinMw > 0 ? pumps.InitialMwh : pumps.MaxMwh);
    }
}
