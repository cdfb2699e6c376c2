using System.Runtime.CompilerServices;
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

    /// <summary>The widest range that it offers.</summary>
    public HourLimits EmergencyLimits { get; init; } = Limits;

    /// <summary>The curve for a dispatch run, where prices held to the verified cap must keep their merit order; else null.</summary>
    public IReadOnlyList<OfferPoint>? MeritCurve { get; init; }
}

/// <summary>Applies every rule about offers to one resource's day. Runs and queries both read offers through it.</summary>
internal sealed class DayOffer(OperatingDay day, RegisterResource resource, StandingOffer standing, ResourceTerms terms, DayConditions conditions, IReadOnlyList<OfferCapRow> caps)
{
    /// <summary>What a dispatch run counts of a price above the verified cap: enough to rank by, and too little to outbid a penalty.</summary>
    private const decimal MeritShare = 0.001m, MostMeritPrice = 10;

    // Hundreds of runs a day read the same offers, and would each work out the same hours.
    private static readonly ConditionalWeakTable<RegisterResource, DayOffer> LastRead = [];

    private readonly HourOffer?[] _hours = new HourOffer?[Enum.GetValues<Capping>().Length * day.HourCount];
    private ResourceTermsRow? _terms;

    private enum Capping
    {
        None,
        Cheapest,
        OnCost,
    }

    public OperatingDay Day => day;

    public RegisterResource Resource => resource;

    /// <summary>The day's own values, without any hour's: what a run of the whole day uses for ramps, starts and times.</summary>
    public HourOffer? Daily => Resolve(day.Start, hourly: null, caps.Any(cap => cap.Start <= day.Start && cap.End >= day.End) ? CappingAt(day.Start) : Capping.None);

    public IReadOnlyList<OfferCapRow> Caps => caps;

    public ResourceTermsRow Terms => _terms ??= terms.On(day.Date, resource);

    public static async Task<DayOffer[]> ReadAsync(OperatingDay day, IReadOnlyCollection<RegisterResource> resources, History history)
    {
        var streams = resources.Select(resource => StandingOffer.Stream(day.Date, resource.Resource)).ToArray();
        await history.PrefetchAsync([FleetTerms.Stream, DayConditions.Stream(day.Date), OfferCaps.Stream(day.Date), .. streams]);
        var caps = await history.ReadAsync(OfferCaps.Stream(day.Date));
        var (fleet, conditions) = (await history.ReadAsync(FleetTerms.Stream), await history.ReadAsync(DayConditions.Stream(day.Date)));
        return [.. resources.Zip(await history.ReadAsync(streams), (resource, standing) => Of(day, resource, standing, fleet.Of(resource.Resource), conditions, caps.Of(resource.Resource)))];
    }

    public DayOffer BeforeClearing() => standing.PumpedStorageMw is null && caps.Count == 0 ? this : new(day, resource, standing with { PumpedStorageMw = null }, terms, conditions, []);

    /// <summary>The same day, with other offers standing.</summary>
    public DayOffer With(StandingOffer other) => new(day, resource, other, terms, conditions, caps);

    /// <summary>The same offer capped for the whole day.</summary>
    public DayOffer Capped() =>
        new(day, resource, standing, terms, conditions, [.. caps, new(resource.Owner, resource.Resource, day.Start, day.End, RunKind.DayAhead, OnCost: false)]);

    public bool IsCapped(DateTimeOffset instant) => CappingAt(instant) != Capping.None;

    /// <summary>Whether it has a price-based schedule, without which a cap means nothing.</summary>
    public bool CanBeCapped(DateTimeOffset instant) =>
        !(instant >= standing.OnCostFrom) && standing.At(instant)?.Offer.Schedules.Any(schedule => schedule is { Available: true, Kind: not ScheduleKind.Cost }) == true;

    /// <summary>The cost-based schedule that the one in use is, or names as its reference, with the hour's values.</summary>
    public OfferSchedule? CostScheduleAt(DateTimeOffset instant) => At(instant)?.Schedule is not { } used ? null
        : used.Kind == ScheduleKind.Cost ? used
        : standing.At(instant)!.Offer.Schedules.FirstOrDefault(other => other.Kind == ScheduleKind.Cost && other.Id == used.ReferenceSchedule)?.At(day.HourStart(day.HourOf(instant)));

    /// <summary>Whether the operator has approved a schedule's costs from its documents.</summary>
    public bool IsVerified(OfferSchedule schedule) => standing.Verifications.GetValueOrDefault(schedule.Id)?.Status == VerificationStatus.Approved;

    /// <summary>Null where the resource has no offer.</summary>
    public HourOffer? At(DateTimeOffset instant) => At(day.HourOf(instant), CappingAt(instant));

    /// <summary>What it would be on its cheapest cost-based schedule; null where none is available.</summary>
    public HourOffer? OnCostAt(DateTimeOffset instant) =>
        standing.At(instant)?.Offer.Schedules.Any(schedule => schedule is { Available: true, Kind: ScheduleKind.Cost }) == true ? At(day.HourOf(instant), Capping.OnCost) : null;

    /// <summary>Of the schedules that may be used, the one that is cheapest to commit by its daily values, so that it holds from hour to hour.</summary>
    /// <param name="flexible">Whether the parameter-limited schedule competes with the price-based one.</param>
    /// <param name="capped">Whether the cost-based schedules compete too.</param>
    public static OfferSchedule Choose(OfferSubmitted version, MarketRules rules, bool onCost = false, bool flexible = false, bool capped = false)
    {
        if (version.Offer.Schedules is [var only])
            return only;

        var available = version.Offer.Schedules.Where(schedule => schedule.Available).ToLookup(schedule => schedule.Kind);
        var priceBased = available[ScheduleKind.Price].Concat(available[ScheduleKind.ParameterLimited]);
        var candidates =
            onCost || !priceBased.Any() ? available[ScheduleKind.Cost]
            : flexible || !available.Contains(ScheduleKind.Price) ? priceBased
            : available[ScheduleKind.Price];
        return (capped ? available[ScheduleKind.Cost].Concat(candidates) : candidates).MinBy(schedule =>
            CostOf(schedule with { Curve = OfferScreen.UsedCurve(version, schedule, null, rules) }, OfferedLimits.Of(version.Offer, schedule, null).EconomicMinMw))!;
    }

    private static DayOffer Of(OperatingDay day, RegisterResource resource, StandingOffer standing, ResourceTerms terms, DayConditions conditions, IReadOnlyList<OfferCapRow> caps)
    {
        if (LastRead.TryGetValue(resource, out var last) && last.IsFrom(day, standing, terms, conditions, caps))
            return last;

        var offer = new DayOffer(day, resource, standing, terms, conditions, caps);
        LastRead.AddOrUpdate(resource, offer);
        return offer;
    }

    /// <summary>The cost of a start and the shortest run at the minimum, by which schedules are compared.</summary>
    private static (decimal Dispatch, decimal Top) CostOf(OfferSchedule schedule, decimal minMw)
    {
        var energy = schedule.Curve.Select((point, i) => (From: i > 0 ? schedule.Curve[i - 1].Mw : 0, To: i + 1 < schedule.Curve.Count ? point.Mw : minMw, point.Price))
            .Sum(step => Math.Max(Math.Min(step.To, minMw) - step.From, 0) * step.Price);
        return (schedule.HotStart.Cost + (Math.Max(schedule.MinRunHours, 1) * (schedule.NoLoadCost + energy)), schedule.Curve is [.., var last] ? last.Price : 0);
    }

    // Folded states never change, so the same instances mean the same offer.
    private bool IsFrom(OperatingDay otherDay, StandingOffer otherStanding, ResourceTerms otherTerms, DayConditions otherConditions, IReadOnlyList<OfferCapRow> otherCaps) =>
        day.Date == otherDay.Date && ReferenceEquals(day.Rules, otherDay.Rules) && ReferenceEquals(standing, otherStanding) && ReferenceEquals(terms, otherTerms)
        && ReferenceEquals(conditions, otherConditions) && ReferenceEquals(caps, otherCaps);

    private HourOffer? At(int hour, Capping capping) => _hours[((int)capping * day.HourCount) + hour] ??= Resolve(day.HourStart(hour), day.HourStart(hour), capping);

    private Capping CappingAt(DateTimeOffset instant) => caps.Count == 0 ? Capping.None : StrictestCapAt(instant);

    private Capping StrictestCapAt(DateTimeOffset instant) =>
        caps.Where(cap => cap.Start <= instant && instant < cap.End).Select(cap => cap.OnCost ? Capping.OnCost : Capping.Cheapest).DefaultIfEmpty().Max();

    private OfferPoint[]? MeritCurve(IReadOnlyList<OfferPoint> offered, IReadOnlyList<OfferPoint> used) =>
        used is [.., var last] && last.Price == day.Rules.VerifiedOfferCap && offered[^1].Price > last.Price
            ? [.. used.Zip(offered, (point, asked) => point with { Price = point.Price + Math.Min(MeritShare * (asked.Price - point.Price), MostMeritPrice) })]
            : null;

    private HourOffer? Resolve(DateTimeOffset hour, DateTimeOffset? hourly, Capping capping)
    {
        if (standing.At(hour) is not { Offer: var offer } version)
            return null;

        var ownHour = OfferedLimits.HourOf(offer, hourly);
        if (standing.PumpedStorageMw?[day.HourOf(hour)] is { } plannedMw && offer.PumpedStorage is not null)
        {
            var status = (ownHour?.Status ?? offer.Status) == CommitStatus.Unavailable ? CommitStatus.Unavailable : CommitStatus.MustRun;
            return new(new(status, plannedMw, plannedMw), Ramp.Even(Faults.MostMw), new(), null);
        }

        var schedule = Choose(
            version, day.Rules, hour >= standing.OnCostFrom || capping == Capping.OnCost, resource.IsCapacityResource && conditions.CallsForFlexibility, capping == Capping.Cheapest);
        var offered = OfferedLimits.Of(offer, schedule, ownHour, offer.WeatherCurve.Count > 0 ? conditions.TemperatureF(resource, hour, day) : null);
        var limits = InUse(offered, hour);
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

        return new(limits, Ramp.Of(offer, ownHour), used, offer.PumpedStorage)
        {
            EmergencyLimits = new(offered.Status, offered.EmergencyMinMw, offered.EmergencyMaxMw),
            MeritCurve = MeritCurve(schedule.At(hourly).Curve, used.Curve),
        };
    }

    private HourLimits InUse(OfferedLimits offered, DateTimeOffset hour)
    {
        var isShort = conditions.Has(AlertKind.MaximumGenerationEmergency, hour);
        var status = offered.Status != CommitStatus.Emergency ? offered.Status : isShort ? CommitStatus.Economic : CommitStatus.Unavailable;
        var maxMw = isShort ? offered.EmergencyMaxMw : offered.EconomicMaxMw;
        return new(status, Math.Min(conditions.Has(AlertKind.MinimumGenerationEmergency, hour) ? offered.EmergencyMinMw : offered.EconomicMinMw, maxMw), maxMw);
    }
}
