using MarketOps.Market.Calendar;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Offers;

/// <summary>Manual 11, sections 2.3.1, 2.3.3 and 2.3.7.</summary>
internal static class SubmitOfferRule
{
    private const decimal MostDollars = 100_000_000;
    private const decimal MostHours = 8_760;

    public static async Task<Decision> HandleAsync(SubmitOffer command, CommandScope scope)
    {
        var stream = StandingOffer.Stream(command.OperatingDay, command.Resource);
        var gate = await Gate.EnterAsync(command.OperatingDay, scope, stream);
        return Decide(command, scope.Actor, await scope.History.ReadAsync(stream), await scope.History.ReadAsync(Members.Stream), gate);
    }

    public static Decision Decide(SubmitOffer command, Actor actor, StandingOffer standing, Members members, Gate gate)
    {
        var faults = new Faults();
        var (day, offer) = (gate.Day, command.Offer);
        var resource = members.RequireResource(command.Resource, actor, "resource", faults);
        var window = gate.Require(faults, "operatingDay", Window.DayAhead, Window.Rebid);

        // What stands is the owner's secret, and must not show in another sender's faults.
        if (resource is not null)
            faults.Revision(command.Revision, standing.Revision);
        if (resource is not null && window == Window.Rebid && standing.DayAhead is { } dayAhead)
            CheckSelfScheduleKept(offer, dayAhead, day, faults);
        CheckLimits(offer, resource?.CapacityMw ?? Faults.MostMw, day, faults);
        CheckCurve(offer.Schedule.Curve, day.Rules, faults);
        CheckCommitmentTerms(offer.Schedule, faults);
        return faults.OrElse(() =>
            [StandingOffer.Stream(day.Date, command.Resource).Append(new OfferSubmitted(day.Date, actor.Name, command.Resource, command.Revision, window!.Value, offer))]);
    }

    private static void CheckSelfScheduleKept(GenerationOffer offer, GenerationOffer dayAhead, OperatingDay day, Faults faults)
    {
        var released = day.Hours.Where(hour =>
            HourLimits.Of(dayAhead, hour).Status == CommitStatus.MustRun && HourLimits.Of(offer, hour).Status == CommitStatus.Economic);
        foreach (var hour in released.Take(1))
            faults.Add(FaultCodes.SelfScheduleLocked, "offer.status", $"The hour from {hour.Iso()} was self-scheduled day-ahead, and cannot turn economic in a rebid.");
    }

    private static void CheckLimits(GenerationOffer offer, decimal capacityMw, OperatingDay day, Faults faults)
    {
        faults.Between("offer.rampMwPerMinute", offer.RampMwPerMinute, 0.001m, Faults.MostMw);
        day.RequireHours(offer.Hours.Select(hour => hour.HourBeginning), "offer.hours", faults);
        Check("offer", HourLimits.Of(offer, null));
        foreach (var (i, hour) in offer.Hours.Index().Where(hour => (hour.Item.EconomicMinMw ?? hour.Item.EconomicMaxMw) is not null))
            Check($"offer.hours[{i}]", HourLimits.Of(offer, hour));

        void Check(string field, HourLimits limits)
        {
            faults.Between($"{field}.economicMaxMw", limits.MaxMw, 0, capacityMw);
            if (faults.Mw($"{field}.economicMinMw", limits.MinMw))
                faults.Require(limits.MinMw <= limits.MaxMw, FaultCodes.LimitsOutOfOrder, $"{field}.economicMinMw", "It is above the economic maximum.", limits.MaxMw, limits.MinMw);
        }
    }

    private static void CheckCurve(IReadOnlyList<OfferPoint> curve, MarketRules rules, Faults faults)
    {
        const string Field = "offer.schedule.curve";
        faults.Require(curve.Count <= rules.MaxOfferSegments, FaultCodes.TooManySegments, Field, $"A curve may have {rules.MaxOfferSegments} segments.", rules.MaxOfferSegments, curve.Count);
        foreach (var (i, point) in curve.Index())
        {
            faults.Mw($"{Field}[{i}].mw", point.Mw);
            faults.Between($"{Field}[{i}].price", point.Price, rules.EnergyPriceFloor, rules.OfferCap, FaultCodes.PriceOutOfRange);
            if (i == 0)
                continue;
            var before = curve[i - 1];
            faults.Require(point.Mw > before.Mw, FaultCodes.CurveNotRising, $"{Field}[{i}].mw", "It must be above the point before.", before.Mw, point.Mw);
            faults.Require(point.Price >= before.Price, FaultCodes.CurveNotRising, $"{Field}[{i}].price", "It cannot be below the point before.", before.Price, point.Price);
        }
    }

    private static void CheckCommitmentTerms(OfferSchedule schedule, Faults faults)
    {
        const string Field = "offer.schedule";
        faults.Between($"{Field}.noLoadCost", schedule.NoLoadCost, 0, MostDollars);
        faults.Between($"{Field}.minRunHours", schedule.MinRunHours, 0, MostHours);
        faults.Between($"{Field}.minDownHours", schedule.MinDownHours, 0, MostHours);
        faults.Between($"{Field}.hotToWarmHours", schedule.HotToWarmHours, 0, MostHours);
        faults.Between($"{Field}.hotToColdHours", schedule.HotToColdHours, schedule.HotToWarmHours, MostHours);
        var warmerCost = 0m;
        foreach (var (name, start) in new[] { ("hotStart", schedule.HotStart), ("warmStart", schedule.WarmStart), ("coldStart", schedule.ColdStart) })
        {
            if (faults.Between($"{Field}.{name}.cost", start.Cost, 0, MostDollars))
                faults.Require(start.Cost >= warmerCost, FaultCodes.LimitsOutOfOrder, $"{Field}.{name}.cost", "A colder start cannot cost less.", warmerCost, start.Cost);
            faults.Between($"{Field}.{name}.notificationHours", start.NotificationHours, 0, MostHours);
            faults.Between($"{Field}.{name}.startupHours", start.StartupHours, 0, MostHours);
            warmerCost = start.Cost;
        }
    }
}
