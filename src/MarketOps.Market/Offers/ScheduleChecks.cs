using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Offers;

/// <summary>An offer's schedules. Manual 11, sections 2.3.3.2, 2.3.4 and 2.3.7.</summary>
/// <param name="resource">Null when the sender may not offer it, so that only what holds for any resource is checked.</param>
internal sealed class ScheduleChecks(GenerationOffer offer, RegisterResource? resource, ResourceTermsRow? terms, OperatingDay day, Faults faults)
{
    public const decimal MostDollars = 100_000_000;

    private const int MostSchedules = 12;
    private const decimal MostCostPrice = 100_000;

    public void Run()
    {
        faults.Require(offer.Schedules.Count <= MostSchedules, FaultCodes.TooManySegments, "offer.schedules", $"An offer may have {MostSchedules} schedules.", MostSchedules, offer.Schedules.Count);
        faults.Distinct(offer.Schedules.Select(schedule => schedule.Id), i => $"offer.schedules[{i}].id");
        Need(Has(ScheduleKind.Cost), "a cost-based");
        if (terms?.PriceBased == true)
        {
            var isLimited = resource!.IsCapacityResource;
            Need(Has(ScheduleKind.ParameterLimited) || (!isLimited && Has(ScheduleKind.Price)), isLimited ? "a parameter-limited" : "a price-based");
        }

        foreach (var (i, schedule) in offer.Schedules.Take(MostSchedules).Index())
            Check(schedule, $"offer.schedules[{i}]");

        bool Has(ScheduleKind kind) => offer.Schedules.Any(schedule => schedule.Available && schedule.Kind == kind);

        void Need(bool has, string kind) => faults.Require(has, FaultCodes.ScheduleMissing, "offer.schedules", $"It needs {kind} schedule that is available.");
    }

    private static decimal[] Fees(OfferSchedule schedule) => [.. schedule.Starts().Select(start => start.Terms.Cost), schedule.NoLoadCost];

    private void Check(OfferSchedule schedule, string field)
    {
        faults.Id($"{field}.id", schedule.Id);
        faults.Require(schedule.Kind == ScheduleKind.Cost || terms?.PriceBased != false, FaultCodes.NotPriceBased, $"{field}.kind", "The resource is cost-based.", value: schedule.Kind);
        if (schedule.Fuel is not null)
            faults.Name($"{field}.fuel", schedule.Fuel);
        if (schedule.ReferenceSchedule is { } reference)
            faults.Require(offer.Schedules.Any(other => other.Id == reference && other.Kind == ScheduleKind.Cost), FaultCodes.NotFound, $"{field}.referenceSchedule", "The offer has no such cost-based schedule.", value: reference);
        faults.Between($"{field}.fuelCost", schedule.FuelCost ?? 0, 0, MostCostPrice);
        faults.Between($"{field}.variableOmCost", schedule.VariableOmCost, 0, MostCostPrice);
        faults.Between($"{field}.hotToWarmHours", schedule.HotToWarmHours, 0, Parameters.MostHours);
        faults.Between($"{field}.hotToColdHours", schedule.HotToColdHours, schedule.HotToWarmHours, Parameters.MostHours);
        day.RequireHours(schedule.Hours.Select(hour => hour.HourBeginning), $"{field}.hours", faults);
        CheckCurve(schedule.Curve, schedule.Kind, $"{field}.curve");
        CheckTerms(schedule.In(null), null, field);
        foreach (var (i, hour) in schedule.Hours.Take(day.HourCount).Index())
        {
            CheckCurve(hour.Curve ?? [], schedule.Kind, $"{field}.hours[{i}].curve");
            if (hour with { Curve = null } != new ScheduleHour { HourBeginning = hour.HourBeginning })
                CheckTerms(schedule.In(hour), hour.HourBeginning, $"{field}.hours[{i}]");
        }

        if (schedule.Kind != ScheduleKind.Price && terms?.ParameterLimits.TurnDownRatio is { } ratio)
            CheckTurnDown(schedule, ratio);
    }

    private void CheckCurve(IReadOnlyList<OfferPoint> curve, ScheduleKind kind, string field)
    {
        var rules = day.Rules;
        var mostPrice = rules.VerifiedOfferCap <= rules.OfferCap ? rules.OfferCap : kind == ScheduleKind.Cost ? MostCostPrice : rules.VerifiedOfferCap;
        faults.Require(curve.Count <= rules.MaxOfferSegments, FaultCodes.TooManySegments, field, $"A curve may have {rules.MaxOfferSegments} segments.", rules.MaxOfferSegments, curve.Count);
        foreach (var (i, point) in curve.Index())
        {
            faults.Between($"{field}[{i}].mw", point.Mw, offer.StorageMode is null ? 0 : -Faults.MostMw, Faults.MostMw);
            faults.Between($"{field}[{i}].price", point.Price, rules.EnergyPriceFloor, mostPrice, FaultCodes.PriceOutOfRange);
            if (i == 0)
                continue;
            var before = curve[i - 1];
            faults.Require(point.Mw >= before.Mw + 0.001m, FaultCodes.CurveNotRising, $"{field}[{i}].mw", "It must be above the point before.", before.Mw, point.Mw);
            faults.Require(point.Price >= before.Price, FaultCodes.CurveNotRising, $"{field}[{i}].price", "It cannot be below the point before.", before.Price, point.Price);
        }
    }

    private void CheckTerms(OfferSchedule schedule, DateTimeOffset? hour, string field)
    {
        faults.Between($"{field}.noLoadCost", schedule.NoLoadCost, 0, MostDollars);
        Parameters.CheckRanges(
            new() { MinRunHours = schedule.MinRunHours, MinDownHours = schedule.MinDownHours, MaxRunHours = schedule.MaxRunHours, MaxDailyStarts = schedule.MaxDailyStarts, MaxWeeklyStarts = schedule.MaxWeeklyStarts },
            field,
            faults);
        var warmerCost = 0m;
        foreach (var (name, start) in schedule.Starts())
        {
            if (faults.Between($"{field}.{name}.cost", start.Cost, 0, MostDollars))
                faults.Require(start.Cost >= warmerCost, FaultCodes.LimitsOutOfOrder, $"{field}.{name}.cost", "A colder start cannot cost less.", warmerCost, start.Cost);
            Parameters.CheckRanges(new() { NotificationHours = start.NotificationHours, StartupHours = start.StartupHours }, $"{field}.{name}", faults);
            warmerCost = start.Cost;
        }

        if (terms is null)
            return;
        CheckFees(schedule, hour, field, terms);
        if (schedule.Kind != ScheduleKind.Price)
            Parameters.Check(schedule, terms.ParameterLimits, field, faults);
    }

    private void CheckFees(OfferSchedule schedule, DateTimeOffset? hour, string field, ResourceTermsRow elected)
    {
        string[] names = [.. schedule.Starts().Select(start => $"{field}.{start.Name}.cost"), $"{field}.noLoadCost"];
        var costBased = offer.Schedules.Where(other => other.Kind == ScheduleKind.Cost).Select(other => Fees(other.At(hour))).ToArray();
        foreach (var (i, fee) in Fees(schedule).Index())
        {
            if (elected.UsesStorageModel || resource!.External is { WholeOutputAvailable: false })
                faults.Require(fee == 0, FaultCodes.NotForResource, names[i], "This resource can have no start-up or no-load cost.", 0, fee);
            else if (schedule.Kind != ScheduleKind.Cost && elected.StartupFees is var (hot, warm, cold, noLoad) && new[] { hot, warm, cold, noLoad }[i] is var fixedFee)
                faults.Require(fee == fixedFee, FaultCodes.StartupFeesLocked, names[i], "It must be the fee that was elected.", fixedFee, fee);
            else if (schedule.Kind != ScheduleKind.Cost && costBased.Length > 0 && costBased.Max(fees => fees[i]) is var cost)
                faults.Require(fee <= cost, FaultCodes.StartupFeesLocked, names[i], "Its fees are cost-based, so it cannot be above a cost-based schedule's.", cost, fee);
        }
    }

    // An owner that schedules itself chooses its own range.
    private void CheckTurnDown(OfferSchedule schedule, decimal ratio)
    {
        foreach (var (field, hour) in offer.Hours.Take(day.HourCount).Select((hour, i) => ($"offer.hours[{i}]", (OfferHour?)hour)).Prepend(("offer", null)))
        {
            if (OfferedLimits.Of(offer, schedule, hour) is { Status: CommitStatus.Economic } limits && limits.EconomicMinMw * ratio > limits.EconomicMaxMw)
                faults.Add(FaultCodes.ParameterLimit, $"{field}.economicMinMw", $"The schedule {schedule.Id} needs a turn-down ratio of {ratio}.", Math.Round(limits.EconomicMaxMw / ratio, 3, MidpointRounding.ToZero), limits.EconomicMinMw);
        }
    }
}
