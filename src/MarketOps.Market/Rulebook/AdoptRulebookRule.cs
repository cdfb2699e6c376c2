using NodaTime;

namespace MarketOps.Market.Rulebook;

internal static class AdoptRulebookRule
{
    private const decimal MostPrice = 1_000_000;

    private static readonly IRulebookCheck[] Checks = Catalog.EachOf<IRulebookCheck>();

    public static async Task<Decision> HandleAsync(AdoptRulebook command, CommandScope scope) =>
        Decide(command, await scope.Transaction.ReadLockedAsync(Rulebooks.Stream), scope.Now);

    public static Decision Decide(AdoptRulebook command, Rulebooks rulebooks, DateTimeOffset now)
    {
        var faults = new Faults();
        var preset = Array.Find(Presets.All, preset => preset.Name == command.Preset);
        faults.Require(command.Preset is null || preset is not null, FaultCodes.NotFound, "preset", "There is no such preset.", string.Join(", ", Presets.All.Select(known => known.Name)), command.Preset);
        faults.Require(command.Preset is null || command.Rules is null, FaultCodes.Duplicate, "preset", "Send the rules or a preset, not both.");
        faults.Require(command.Preset is not null || command.Rules is not null, FaultCodes.MissingField, "rules", "Send the rules or a preset.");
        var rules = command.Rules ?? (preset?.Rules ?? new()) with { TimeZone = rulebooks.TimeZone };
        faults.Require(DateTimeZoneProviders.Tzdb.Ids.Contains(rules.TimeZone), FaultCodes.NotFound, "rules.timeZone", "There is no such IANA time zone.", value: rules.TimeZone);
        faults.Require(KeepsWholeHours(rules.TimeZone, now), FaultCodes.OutOfRange, "rules.timeZone", "Its clocks must change by whole hours.", value: rules.TimeZone);
        if (rulebooks.Versions.Count > 0 && rules.TimeZone != rulebooks.TimeZone)
            faults.Add(FaultCodes.WrongState, "rules.timeZone", "The first rulebook fixed the time zone.", rulebooks.TimeZone, rules.TimeZone);

        // Tomorrow's sagas hold their deadlines already.
        var earliest = rulebooks.DayOf(now).Date.AddDays(2);
        if (rulebooks.Opened is not null && command.EffectiveDay < earliest)
            faults.Add(FaultCodes.GateClosed, "effectiveDay", "A day that is under way keeps its rules.", earliest, command.EffectiveDay);
        CheckValues(rules, faults);
        return faults.OrElse(Rulebooks.Stream, new RulebookAdopted(command.EffectiveDay, rules));
    }

    public static void CheckValues(MarketRules rules, Faults faults)
    {
        CheckTimes(rules, faults);
        CheckPrices(rules, faults);
        Array.ForEach(Checks, check => check.Check(rules, faults));
    }

    private static bool KeepsWholeHours(string zone, DateTimeOffset now) =>
        DateTimeZoneProviders.Tzdb.GetZoneOrNull(zone)?.GetZoneIntervals(Instant.FromDateTimeOffset(now), Instant.FromDateTimeOffset(now.AddYears(1)))
            .All(interval => interval.Savings.Seconds % NodaConstants.SecondsPerHour == 0) ?? true;

    private static void CheckTimes(MarketRules rules, Faults faults)
    {
        faults.Require(rules.DayAheadPosting > rules.DayAheadClose, FaultCodes.LimitsOutOfOrder, "rules.dayAheadPosting", "It must be after the close.", rules.DayAheadClose, rules.DayAheadPosting);
        faults.Require(rules.RebidClose > rules.DayAheadPosting, FaultCodes.LimitsOutOfOrder, "rules.rebidClose", "It must be after the posting.", rules.DayAheadPosting, rules.RebidClose);
        faults.Between("rules.submissionHorizonDays", rules.SubmissionHorizonDays, 1, 366);

        // The first ASO of a day builds on RAC.
        faults.Between("rules.asoLeadMinutes", rules.AsoLeadMinutes, 0, Math.Min(240, (int)(TimeOnly.MaxValue - rules.RebidClose).TotalMinutes));
        faults.Between("rules.offerLockMinutes", rules.OfferLockMinutes, rules.AsoLeadMinutes, 1_440);
        faults.Between("rules.quickStartMinutes", rules.QuickStartMinutes, 0, 60);
        faults.Between("rules.telemetryStaleMinutes", rules.TelemetryStaleMinutes, 1, 60);
    }

    private static void CheckPrices(MarketRules rules, Faults faults)
    {
        faults.Between("rules.maxOfferSegments", rules.MaxOfferSegments, 1, 100);
        faults.Between("rules.energyPriceFloor", rules.EnergyPriceFloor, -MostPrice, 0);
        faults.Between("rules.imbalancePenalty", rules.ImbalancePenalty, Math.Max(1, -rules.EnergyPriceFloor), MostPrice);
        foreach (var (name, price) in new[]
        {
            ("offerCap", rules.OfferCap), ("verifiedOfferCap", rules.VerifiedOfferCap), ("demandBidCap", rules.DemandBidCap), ("energyPriceCap", rules.EnergyPriceCap),
            ("reservePenalty", rules.ReservePenalty),
        })
        {
            faults.Between($"rules.{name}", price, 0, rules.ImbalancePenalty);
        }

        faults.Between("rules.overloadPenalty", rules.OverloadPenalty, 1, rules.ImbalancePenalty);
        faults.Between("rules.offerScreenAdderPercent", rules.OfferScreenAdderPercent, 0, 100);
        faults.Between("rules.schedulingReservePercent", rules.SchedulingReservePercent, 0, 100);
        faults.Mw("rules.synchronizedReserveMw", rules.SynchronizedReserveMw);
        faults.Between("rules.commitmentGap", (decimal)rules.CommitmentGap, 0, 0.1m);
    }
}
