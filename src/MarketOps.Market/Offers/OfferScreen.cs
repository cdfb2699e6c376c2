namespace MarketOps.Market.Offers;

/// <summary>What becomes of prices above the offer cap. Manual 11, sections 2.3.3.2 and 2.3.6.2.</summary>
internal static class OfferScreen
{
    /// <summary>Screens each cost-based curve that goes above the cap.</summary>
    public static PriceCeiling[] Screen(GenerationOffer offer, SubmitHeatInputs? heat, MarketRules rules) =>
    [
        .. from schedule in offer.Schedules
           where schedule.Kind == ScheduleKind.Cost
           from hour in HoursWithOwnCurve(schedule)
           let curve = schedule.At(hour).Curve
           where IsAboveCap(curve, rules)
           select new PriceCeiling(schedule.Id, hour, Ceiling(curve, schedule, heat, rules)),
    ];

    /// <summary>A schedule's curve in an hour, as dispatch and prices use it.</summary>
    /// <param name="hour">Null for the day's curve.</param>
    public static IReadOnlyList<OfferPoint> UsedCurve(OfferSubmitted version, OfferSchedule schedule, DateTimeOffset? hour, MarketRules rules)
    {
        var curve = schedule.At(hour).Curve;
        if (!IsAboveCap(curve, rules))
            return curve;

        var cost = schedule.Kind == ScheduleKind.Cost
            ? schedule
            : version.Offer.Schedules.FirstOrDefault(other => other is { Kind: ScheduleKind.Cost, Available: true } && other.Id == schedule.ReferenceSchedule && Supports(other.At(hour), schedule.At(hour)));
        var screened = cost is not null && HoursWithOwnCurve(cost).Contains(hour) ? hour : null;
        var ceiling = version.Ceilings.FirstOrDefault(found => found.Schedule == cost?.Id && found.HourBeginning == screened)?.Price ?? rules.OfferCap;
        return [.. curve.Select(point => point with { Price = Math.Min(point.Price, ceiling) })];
    }

    /// <summary>Every curve of an offer that goes above the cap, with what is used of it.</summary>
    public static IEnumerable<(int Index, OfferSchedule Schedule, DateTimeOffset? Hour, ScreenedSegment[] Segments)> Results(OfferSubmitted version, MarketRules rules) =>
        from schedule in version.Offer.Schedules.Index()
        let reference = version.Offer.Schedules.FirstOrDefault(other => other.Id == schedule.Item.ReferenceSchedule)
        from hour in schedule.Item.Hours.Concat(reference?.Hours ?? []).Select(hour => (DateTimeOffset?)hour.HourBeginning).Prepend(null).Distinct()
        let curve = schedule.Item.At(hour).Curve
        where IsAboveCap(curve, rules)
        select (schedule.Index, schedule.Item, hour, curve.Zip(UsedCurve(version, schedule.Item, hour, rules), (offered, used) => new ScreenedSegment(offered.Mw, offered.Price, used.Price)).ToArray());

    public static bool HasSameCosts(GenerationOffer first, GenerationOffer second, string schedule) =>
        first.Schedules.FirstOrDefault(found => found.Id == schedule) is { } one
        && second.Schedules.FirstOrDefault(found => found.Id == schedule) is { } other
        && one.UseSlope == other.UseSlope
        && one.Hours.Concat(other.Hours).Select(hour => (DateTimeOffset?)hour.HourBeginning).Prepend(null)
            .All(hour => one.At(hour).NoLoadCost == other.At(hour).NoLoadCost && one.At(hour).Curve.SequenceEqual(other.At(hour).Curve));

    private static bool IsAboveCap(IReadOnlyList<OfferPoint> curve, MarketRules rules) => curve is [.., var last] && last.Price > rules.OfferCap;

    private static IEnumerable<DateTimeOffset?> HoursWithOwnCurve(OfferSchedule schedule) =>
        schedule.Hours.Where(hour => hour.Curve is not null).Select(hour => (DateTimeOffset?)hour.HourBeginning).Prepend(null);

    /// <summary>The first segment that costs more than is allowed fails, with all at its price or above. They are held to the dearest that passed.</summary>
    private static decimal Ceiling(IReadOnlyList<OfferPoint> curve, OfferSchedule schedule, SubmitHeatInputs? heat, MarketRules rules)
    {
        var failed = curve.Where((point, i) => point.Price > rules.OfferCap && !(point.Price <= AllowedCost(i))).FirstOrDefault();
        var verified = curve.Where(point => !(point.Price >= failed?.Price)).Select(point => point.Price).DefaultIfEmpty(0).Max();
        return Math.Clamp(verified, rules.OfferCap, Math.Max(rules.OfferCap, rules.VerifiedOfferCap));

        decimal? AllowedCost(int i)
        {
            if (heat is null || schedule.FuelCost is not { } fuelCost)
                return null;

            // A first point at no output has no width, and is judged by the MW after it.
            var (fromMw, adder) = (i > 0 ? curve[i - 1].Mw : 0, 1 + (rules.OfferScreenAdderPercent / 100));
            var toMw = curve[i].Mw - fromMw >= 0.001m ? curve[i].Mw : fromMw + 1;
            (decimal, decimal)[] points = [.. heat.Curve.Select(point => (point.Mw, point.MmbtuPerHour))];
            var fuel = (Lines.At(points, toMw) - Lines.At(points, fromMw)) * heat.PerformanceFactor * fuelCost * adder;
            return ((fuel / (toMw - fromMw)) + schedule.VariableOmCost) * adder;
        }
    }

    private static bool Supports(OfferSchedule cost, OfferSchedule price) =>
        cost.Fuel == price.Fuel
        && cost.UseSlope == price.UseSlope
        && cost.Curve.Count == price.Curve.Count
        && cost.Curve.Zip(price.Curve).All(pair => pair.First.Mw == pair.Second.Mw && pair.First.Price >= pair.Second.Price)
        && cost.NoLoadCost >= price.NoLoadCost
        && cost.Starts().Zip(price.Starts()).All(pair => pair.First.Terms.Cost >= pair.Second.Terms.Cost);
}
