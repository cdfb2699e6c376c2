using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Offers;

/// <summary>A resource's status and dispatchable range in one period.</summary>
internal readonly record struct HourLimits(CommitStatus Status, decimal MinMw, decimal MaxMw);

/// <summary>What a run uses of an offer in one hour.</summary>
/// <param name="Schedule">With the hour's values, its capped prices and its limited parameters.</param>
/// <param name="Pumps">Set while the day-ahead market has yet to schedule them.</param>
internal sealed record HourOffer(HourLimits Limits, Ramp Ramp, OfferSchedule Schedule, PumpedStorageOffer? Pumps)
{
    public decimal RampMwPerMinute { get; } = Ramp.MeanMwPerMinute(Limits.MinMw, Limits.MaxMw);
}

/// <summary>Applies every rule about offers to one resource's day. Runs and queries both read offers through it.</summary>
internal sealed class DayOffer(OperatingDay day, RegisterResource resource, StandingOffer standing, ResourceTerms terms, DayConditions conditions)
{
    private readonly HourOffer?[] _hours = new HourOffer?[day.HourCount];
    private ResourceTermsRow? _terms;

    public OperatingDay Day => day;

    public RegisterResource Resource => resource;

    /// <summary>The day's own values, without any hour's: what a run of the whole day uses for ramps, starts and times.</summary>
    public HourOffer? Daily => Resolve(day.Start, hourly: null);

    private ResourceTermsRow Terms => _terms ??= terms.On(day.Date, resource);

    public static async Task<DayOffer[]> ReadAsync(OperatingDay day, IReadOnlyCollection<RegisterResource> resources, History history)
    {
        var streams = resources.Select(resource => StandingOffer.Stream(day.Date, resource.Resource)).ToArray();
        await history.PrefetchAsync([FleetTerms.Stream, DayConditions.Stream(day.Date), .. streams]);
        var (fleet, conditions) = (await history.ReadAsync(FleetTerms.Stream), await history.ReadAsync(DayConditions.Stream(day.Date)));
        return [.. resources.Zip(await history.ReadAsync(streams), (resource, standing) => new DayOffer(day, resource, standing, fleet.Of(resource.Resource), conditions))];
    }

    public DayOffer BeforeClearing() => standing.PumpedStorageMw is null ? this : new(day, resource, standing with { PumpedStorageMw = null }, terms, conditions);

    /// <summary>Null where the resource has no offer.</summary>
    public HourOffer? At(DateTimeOffset instant)
    {
        var hour = day.HourOf(instant);
        return _hours[hour] ??= Resolve(day.HourStart(hour), day.HourStart(hour));
    }

    /// <summary>Of the schedules that may be used, the one that is cheapest to commit by its daily values, so that it holds from hour to hour.</summary>
    /// <param name="flexible">Whether the parameter-limited schedule competes with the price-based one.</param>
    public static OfferSchedule Choose(OfferSubmitted version, MarketRules rules, bool onCost = false, bool flexible = false)
    {
        if (version.Offer.Schedules is [var only])
            return only;

        var available = version.Offer.Schedules.Where(schedule => schedule.Available).ToLookup(schedule => schedule.Kind);
        var priceBased = available[ScheduleKind.Price].Concat(available[ScheduleKind.ParameterLimited]);
        var candidates =
            onCost || !priceBased.Any() ? available[ScheduleKind.Cost]
            : flexible || !available.Contains(ScheduleKind.Price) ? priceBased
            : available[ScheduleKind.Price];
        return candidates.MinBy(schedule =>
            CostOf(schedule with { Curve = OfferScreen.UsedCurve(version, schedule, null, rules) }, OfferedLimits.Of(version.Offer, schedule, null).EconomicMinMw))!;
    }

    /// <summary>The cost of a start and the shortest run at the minimum, by which schedules are compared.</summary>
    private static (decimal Dispatch, decimal Top) CostOf(OfferSchedule schedule, decimal minMw)
    {
        var energy = schedule.Curve.Select((point, i) => (From: i > 0 ? schedule.Curve[i - 1].Mw : 0, To: i + 1 < schedule.Curve.Count ? point.Mw : minMw, point.Price))
            .Sum(step => Math.Max(Math.Min(step.To, minMw) - step.From, 0) * step.Price);
        return (schedule.HotStart.Cost + (Math.Max(schedule.MinRunHours, 1) * (schedule.NoLoadCost + energy)), schedule.Curve is [.., var last] ? last.Price : 0);
    }

    private HourOffer? Resolve(DateTimeOffset hour, DateTimeOffset? hourly)
    {
        if (standing.At(hour) is not { Offer: var offer } version)
            return null;

        var ownHour = OfferedLimits.HourOf(offer, hourly);
        if (standing.PumpedStorageMw?[day.HourOf(hour)] is { } plannedMw && offer.PumpedStorage is not null)
        {
            var status = (ownHour?.Status ?? offer.Status) == CommitStatus.Unavailable ? CommitStatus.Unavailable : CommitStatus.MustRun;
            return new(new(status, plannedMw, plannedMw), Ramp.Even(Faults.MostMw), new(), null);
        }

        var schedule = Choose(version, day.Rules, hour >= standing.OnCostFrom, resource.IsCapacityResource && conditions.CallsForFlexibility);
        var limits = InUse(OfferedLimits.Of(offer, schedule, ownHour, offer.WeatherCurve.Count > 0 ? conditions.TemperatureF(resource, hour, day) : null), hour);
        var used = schedule.At(hourly) with { Curve = OfferScreen.UsedCurve(version, schedule, hourly, day.Rules) };

        // An offer that was sent before an election, or carried forward past it, has the fees of that time.
        if (schedule.Kind != ScheduleKind.Cost && resource.External is not { WholeOutputAvailable: false } && Terms.StartupFees is var (hot, warm, cold, noLoad))
            used = used with { HotStart = used.HotStart with { Cost = hot }, WarmStart = used.WarmStart with { Cost = warm }, ColdStart = used.ColdStart with { Cost = cold }, NoLoadCost = noLoad };
        if (!offer.UseStartupAndNoLoad || Terms.UsesStorageModel)
            used = used.WithStarts(start => start with { Cost = 0 }) with { NoLoadCost = 0 };

        if (resource.IsCapacityResource && schedule.Kind != ScheduleKind.Price)
        {
            var allowed = Terms.ParameterLimits;
            used = used.HeldTo(allowed);
            if (limits is { Status: CommitStatus.Economic, MaxMw: > 0 } && allowed.TurnDownRatio is { } ratio)
                limits = limits with { MinMw = Math.Min(limits.MinMw, limits.MaxMw / ratio) };
        }

        if (standing.RealTimeValues is { Terms.Values: var values } actual && hour >= actual.From)
        {
            used = used.WithRealTimeValues(values);

            // They tell of what a unit cannot do. A wider range takes an update, which keeps to the lock.
            limits = limits.MinMw >= 0 && values.TurnDownRatio is { } ratio ? limits with { MinMw = Math.Max(limits.MinMw, limits.MaxMw / ratio) } : limits;
        }

        return new(limits, Ramp.Of(offer, ownHour), used, offer.PumpedStorage);
    }

    private HourLimits InUse(OfferedLimits offered, DateTimeOffset hour)
    {
        var isShort = conditions.Has(AlertKind.MaximumGenerationEmergency, hour);
        var status = offered.Status != CommitStatus.Emergency ? offered.Status : isShort ? CommitStatus.Economic : CommitStatus.Unavailable;
        var maxMw = isShort ? offered.EmergencyMaxMw : offered.EconomicMaxMw;
        return new(status, Math.Min(conditions.Has(AlertKind.MinimumGenerationEmergency, hour) ? offered.EmergencyMinMw : offered.EconomicMinMw, maxMw), maxMw);
    }
}
