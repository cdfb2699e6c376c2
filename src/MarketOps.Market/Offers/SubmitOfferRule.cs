using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Offers;

/// <summary>Offers, rebids and updates. Manual 11, sections 2.3.1 and 2.3.3.</summary>
internal static class SubmitOfferRule
{
    public static Decision Decide(SubmitOffer command, OfferContext context)
    {
        var faults = new Faults();
        var source = context.Gate.Require(faults, "operatingDay", Window.DayAhead, Window.Rebid) == Window.Rebid ? OfferSource.Rebid : OfferSource.DayAhead;
        return Decide(new(command.OperatingDay, context.Actor.Name, command.Resource, command.Revision, source, context.Day.Start, command.Offer, []), context, faults);
    }

    public static Decision Decide(UpdateOffer command, OfferContext context)
    {
        var faults = new Faults();
        context.RequireUpdatable(command.From, faults);
        return Decide(new(command.OperatingDay, context.Actor.Name, command.Resource, command.Revision, OfferSource.Update, command.From, command.Offer, []), context, faults);
    }

    public static Decision Decide(SwitchToCost command, OfferContext context)
    {
        var faults = new Faults();
        var (day, now) = (context.Day, context.Gate.Now);
        if (context.RequireResource(command.Resource, faults) is not null)
            faults.Require(!((command.From ?? day.Start) >= context.Standing.OnCostFrom), FaultCodes.WrongState, "from", "It is on cost by then already.", context.Standing.OnCostFrom, command.From);
        if (command.From is { } from)
            context.RequireUpdatable(from, faults);
        else if (context.Gate.Require(faults, "operatingDay", Window.DayAhead) is not null)
            faults.Require(now >= day.Eve, FaultCodes.GateNotOpen, "operatingDay", "A switch to cost can be sent from the day before.", day.Eve, now);
        return faults.OrElse(StandingOffer.Stream(day.Date, command.Resource), new SwitchedToCost(day.Date, command.Resource, command.From ?? day.Start));
    }

    private static Decision Decide(OfferSubmitted sent, OfferContext context, Faults faults)
    {
        var (day, offer) = (context.Day, sent.Offer);
        var resource = context.RequireResource(sent.Resource, faults);
        var terms = resource is null ? null : context.Fleet.Of(sent.Resource).On(day.Date, resource);

        // What stands is the owner's secret, and must not show in another sender's faults.
        if (resource is not null)
            CheckAgainstStanding(sent, resource, context, faults);
        new OfferLimitChecks(offer, resource, terms, day, faults).Run();
        new ScheduleChecks(offer, resource, terms, day, faults).Run();
        if (faults.Any)
            return Decision.Refuse(faults.All);

        var submitted = sent with { Ceilings = OfferScreen.Screen(offer, terms!.HeatInputs, day.Rules) };
        var after = context.Standing.Evolve(submitted);
        WarnOfCaps(after.Latest!, day, faults);
        PendingEvent[] events = [StandingOffer.Stream(day.Date, sent.Resource).Append(submitted), .. Withholding.Tickets(context.Standing, after, resource!, day, faults)];
        return faults.OrElse(() => events);
    }

    private static void CheckAgainstStanding(OfferSubmitted sent, RegisterResource resource, OfferContext context, Faults faults)
    {
        var (day, offer, standing) = (context.Day, sent.Offer, context.Standing);
        faults.Revision(sent.Revision, standing.Revision);
        var hours = day.Hours.Where(hour => hour >= sent.From).ToArray();
        var busy = context.Counterparts.SelectMany(other => other.Versions).FirstOrDefault(version => OfferedLimits.IsEverAvailable(version.Offer, day.Hours));
        if (busy is not null && OfferedLimits.IsEverAvailable(offer, hours))
            faults.Add(FaultCodes.CombinedCycleConflict, "offer.status", $"{busy.Resource} is available on that day. Make it unavailable first.");

        if (sent.Source == OfferSource.Rebid && standing.DayAhead?.Offer is { } dayAhead)
        {
            foreach (var hour in hours.Where(hour => StatusOf(dayAhead, hour) == CommitStatus.MustRun && StatusOf(offer, hour) == CommitStatus.Economic).Take(1))
                faults.Add(FaultCodes.SelfScheduleLocked, "offer.status", $"The hour from {hour.Iso()} was self-scheduled day-ahead, and cannot turn economic in a rebid.");
        }

        faults.Require(
            sent.Source == OfferSource.DayAhead || offer.PumpedStorage is null || standing.PumpedStorageMw is not null,
            FaultCodes.GateClosed, "offer.pumpedStorage", "Only the day-ahead market schedules pumps.", day.DayAheadClose, context.Gate.Now);
        if (resource.IsCapacityResource && sent.Source == OfferSource.DayAhead)
            CheckBinding(offer, standing, day, faults);
    }

    private static CommitStatus StatusOf(GenerationOffer offer, DateTimeOffset hour) => OfferedLimits.Of(offer, null, OfferedLimits.HourOf(offer, hour)).Status;

    /// <summary>A unit that must be called days ahead is called on the prices that stand then.</summary>
    private static void CheckBinding(GenerationOffer offer, StandingOffer standing, OperatingDay day, Faults faults)
    {
        var binding = standing.Binding;
        foreach (var (i, schedule) in offer.Schedules.Index().Where(schedule => binding.ContainsKey(schedule.Item.Kind)))
        {
            if (binding[schedule.Kind].All(bound => day.Hours.Any(hour => IsDearer(schedule.At(hour).Curve, bound.At(hour).Curve))))
                faults.Add(FaultCodes.OfferBinding, $"offer.schedules[{i}].curve", "The prices that were sent for this day are binding, and cannot rise.");
        }

        // A curve that is too long is refused anyway, and would be slow to compare.
        bool IsDearer(IReadOnlyList<OfferPoint> curve, IReadOnlyList<OfferPoint> bound) =>
            curve.Count <= day.Rules.MaxOfferSegments && curve.Concat(bound).Any(point => PriceAt(curve, point.Mw) > PriceAt(bound, point.Mw));

        static decimal PriceAt(IReadOnlyList<OfferPoint> curve, decimal mw) => curve.FirstOrDefault(point => point.Mw >= mw)?.Price ?? (curve is [.., var last] ? last.Price : 0);
    }

    private static void WarnOfCaps(OfferSubmitted version, OperatingDay day, Faults faults)
    {
        foreach (var (index, schedule, hour, segments) in OfferScreen.Results(version, day.Rules))
        {
            var own = schedule.Hours.Index().Where(found => found.Item.HourBeginning == hour && found.Item.Curve is not null).Select(found => $".hours[{found.Index}]").FirstOrDefault();
            foreach (var (i, segment) in segments.Index().Where(segment => segment.Item.UsedPrice < segment.Item.OfferedPrice))
                faults.Warn(FaultCodes.OfferCapped, $"offer.schedules[{index}]{own}.curve[{i}].price", $"It is not verified, and is used at a lower price{(hour is null ? "" : $" from {hour.Value.Iso()}")}.", segment.UsedPrice, segment.OfferedPrice);
        }
    }
}
