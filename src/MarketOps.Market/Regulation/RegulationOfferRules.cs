using MarketOps.Market.Calendar;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Regulation;

/// <summary>What a regulation offer or its update is judged against.</summary>
/// <param name="Find">The sender's resource, or null with a fault.</param>
/// <param name="Mileage">A signal's historic movement in an hour, for each MW.</param>
internal sealed record RegulationOfferContext(
    Gate Gate, Func<Faults, Regulator?> Find, RegulationOfferSubmitted? Standing, RegulationClearings Clearings, Func<RegulationSignal, decimal> Mileage);

/// <summary>When regulation may be offered, and what may change. Manual 11 (2015), sections 3.2.1, 3.2.2 and 3.2.6.</summary>
internal static class RegulationOfferRules
{
    public static Decision Decide(SubmitRegulationOffer command, RegulationOfferContext context)
    {
        var faults = new Faults();
        var (gate, offer) = (context.Gate, command.Offer);
        RequireOpen(gate, faults);
        faults.Revision(command.Revision, context.Standing?.Revision ?? 0);
        if (context.Find(faults) is not { } regulator)
            return Decision.Refuse(faults.All);

        faults.Require(regulator.Generator?.External is null, FaultCodes.NotForResource, "resource", "Only a resource within the market's area may regulate.", value: command.Resource);
        faults.Between("offer.minRampPercent", offer.MinRampPercent, 0, 100);
        var offered = new RegulationOfferSubmitted(gate.Day.Date, regulator.Participant, command.Resource, command.Revision, offer);
        CheckMw(offer.CapabilityMw, offer.RegulationMinMw, offer.RegulationMaxMw, "offer", regulator, gate.Day.Rules, faults);
        CheckOrder(offer.RegulationMinMw, offer.RegulationMaxMw, "offer", faults);
        CheckHours(offer.Hours, "offer.hours", offered, regulator, gate.Day, faults);
        foreach (var (i, _) in offer.Hours.Index().Where(hour => hour.Item.Signals is not null))
            faults.Add(FaultCodes.NotForResource, $"offer.hours[{i}].signals", "Prices hold for the whole day.");
        if (RegulationPriceChecks.CheckBasis(offer.CostBasis, regulator, faults) && !faults.All.Any(fault => fault.Field is "offer.capabilityMw" or "offer.regulationMinMw"))
            RegulationPriceChecks.Check(offer.Signals, "offer.signals", offer, regulator, context, faults);
        return Record(offered, gate.Day, faults);
    }

    public static Decision Decide(UpdateRegulationOffer command, RegulationOfferContext context)
    {
        var faults = new Faults();
        var (gate, day) = (context.Gate, context.Gate.Day);
        if (context.Find(faults) is not { } regulator)
            return Decision.Refuse(faults.All);
        if (context.Standing is not { } standing)
            return Decision.Refuse([new(FaultCodes.WrongState, "resource", "It has no regulation offer for the day.", Value: command.Resource)]);

        faults.Revision(command.Revision, standing.Revision);
        faults.Require(command.Hours.Count > 0, FaultCodes.MissingField, "hours", "Name at least one hour.");
        var updated = standing with
        {
            Revision = command.Revision,
            Offer = standing.Offer with { Hours = Merged(standing.Offer.Hours, command.Hours) },
            SelfScheduledAt = standing.FirstSelfScheduled(day.Hours.Where(hour => gate.Now >= HourClose(day, hour))),
        };
        CheckHours(command.Hours, "hours", updated, regulator, day, faults);
        foreach (var (i, hour) in command.Hours.Index())
        {
            var (path, beginning) = ($"hours[{i}]", hour.HourBeginning);
            if (!RegulationOrderRules.RequireNotOver(beginning, $"{path}.hourBeginning", gate, faults))
                continue;

            // Nothing of such a resource's offer went into the hour's price.
            var isLate = context.Clearings.Of(beginning)?.UnavailableForEnergy.Contains(command.Resource) == true;
            if (!isLate && gate.Now >= HourClose(day, beginning))
                CheckOnlyTakesAway(standing.At(beginning), hour, path, faults);
            if (hour.Signals is { } signals && faults.Require(isLate, FaultCodes.NotForResource, $"{path}.signals", "Only a resource that was unavailable for energy when the hour cleared may change its prices."))
                RegulationPriceChecks.Check(signals, $"{path}.signals", standing.Offer, regulator, context, faults);
        }

        return Record(updated, day, faults);
    }

    private static DateTimeOffset HourClose(OperatingDay day, DateTimeOffset hour) => hour.AddMinutes(-Math.Max(day.Rules.RegulationCloseMinutes, day.Rules.AsoLeadMinutes));

    private static void RequireOpen(Gate gate, Faults faults)
    {
        var day = gate.Day;
        var close = new[] { new[] { day.At(-1, day.Rules.RegulationOfferClose), gate.Deadlines.RebidClose }.Max(), HourClose(day, day.Start) }.Min();
        if (!gate.Operates)
            faults.Add(FaultCodes.GateNotOpen, "operatingDay", $"The market does not operate on {day.Date.Iso()}.", value: day.Date);
        else if (gate.Now < day.SubmissionsOpen)
            faults.Add(FaultCodes.GateNotOpen, "operatingDay", $"Regulation offers for {day.Date.Iso()} are not open yet.", day.SubmissionsOpen, gate.Now);
        else if (gate.Now >= close)
            faults.Add(FaultCodes.GateClosed, "operatingDay", $"Regulation offers for {day.Date.Iso()} have locked. An update can change an hour's status and MW.", close, gate.Now);
    }

    private static void CheckHours(IReadOnlyList<RegulationHour> hours, string list, RegulationOfferSubmitted result, Regulator regulator, OperatingDay day, Faults faults)
    {
        if (!faults.Require(hours.Count <= day.HourCount, FaultCodes.OutOfRange, list, $"The day has {day.HourCount} hours.", day.HourCount, hours.Count))
            return;
        day.RequireHours(hours.Select(hour => hour.HourBeginning), list, faults);
        foreach (var (i, hour) in hours.Index())
        {
            var (path, resolved) = ($"{list}[{i}]", result.At(hour.HourBeginning));
            CheckMw(hour.CapabilityMw, hour.RegulationMinMw, hour.RegulationMaxMw, path, regulator, day.Rules, faults);
            CheckOrder(resolved.MinMw, resolved.MaxMw, path, faults);
            faults.Require(hour.Spilling != true || regulator.IsHydro, FaultCodes.NotForResource, $"{path}.spilling", "Only hydro can spill.");
        }
    }

    private static void CheckMw(decimal? capabilityMw, decimal? minMw, decimal? maxMw, string path, Regulator regulator, MarketRules rules, Faults faults)
    {
        if (capabilityMw is { } mw and not 0)
            faults.Between($"{path}.capabilityMw", mw, rules.MinRegulationOfferMw, regulator.CapacityMw);
        if (minMw is not null)
            faults.Between($"{path}.regulationMinMw", minMw.Value, regulator.LowestMw, regulator.CapacityMw);
        if (maxMw is not null)
            faults.Between($"{path}.regulationMaxMw", maxMw.Value, regulator.LowestMw, regulator.CapacityMw);
    }

    private static void CheckOrder(decimal? minMw, decimal? maxMw, string path, Faults faults) =>
        faults.Require(!(minMw > maxMw), FaultCodes.LimitsOutOfOrder, $"{path}.regulationMinMw", "It cannot be above the regulation maximum.", maxMw, minMw);

    private static void CheckOnlyTakesAway(OfferedHour before, RegulationHour change, string path, Faults faults)
    {
        const string Closed = "The hour's regulation market has closed";
        var status = change.Status ?? before.Status;
        faults.Require(status == before.Status || status == RegulationStatus.Unavailable, FaultCodes.RegulationClosed, $"{path}.status", $"{Closed}: it can only become unavailable.", before.Status, status);
        faults.Require(!(change.CapabilityMw > before.CapabilityMw), FaultCodes.RegulationClosed, $"{path}.capabilityMw", $"{Closed}: it can only fall.", before.CapabilityMw, change.CapabilityMw);
        faults.Require(!(change.RegulationMinMw < before.MinMw), FaultCodes.RegulationClosed, $"{path}.regulationMinMw", $"{Closed}: it can only rise.", before.MinMw, change.RegulationMinMw);
        faults.Require(!(change.RegulationMaxMw > before.MaxMw), FaultCodes.RegulationClosed, $"{path}.regulationMaxMw", $"{Closed}: it can only fall.", before.MaxMw, change.RegulationMaxMw);
    }

    private static RegulationHour[] Merged(IEnumerable<RegulationHour> standing, IEnumerable<RegulationHour> changes) =>
    [
        .. standing.Concat(changes).GroupBy(hour => hour.HourBeginning).OrderBy(hour => hour.Key).Select(versions => versions.Aggregate((before, change) => before with
        {
            Status = change.Status ?? before.Status,
            CapabilityMw = change.CapabilityMw ?? before.CapabilityMw,
            RegulationMinMw = change.RegulationMinMw ?? before.RegulationMinMw,
            RegulationMaxMw = change.RegulationMaxMw ?? before.RegulationMaxMw,
            Spilling = change.Spilling ?? before.Spilling,
            Signals = change.Signals ?? before.Signals,
        })),
    ];

    private static Decision Record(RegulationOfferSubmitted offered, OperatingDay day, Faults faults)
    {
        if (!faults.Any && day.Hours.Where(hour => offered.HasLeftPool(day, hour)).ToArray() is [var first, ..])
            faults.Warn(FaultCodes.RegulationSelfScheduled, "", "After a self-scheduled hour the market assigns it no more that day, unless it schedules itself.", value: first);
        return faults.OrElse(RegulationBook.Stream(day.Date, offered.Participant), offered);
    }
}
