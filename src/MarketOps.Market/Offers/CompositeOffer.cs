namespace MarketOps.Market.Offers;

/// <summary>A fast-start resource's offer with its start-up and no-load costs spread over its output. Operating Agreement, Schedule 1, sections 2.2 and 2.4.</summary>
internal static class CompositeOffer
{
    /// <summary>What a generator's composite offer adds to its curve in a period, in $/MWh; null if it is not eligible.</summary>
    /// <param name="hoursOff">How long it had been off when it started.</param>
    /// <param name="hoursOn">How long it has run as the period begins.</param>
    public static decimal? Adder(DayOffer offer, DateTimeOffset start, HourLimits limits, double hoursOff, double hoursOn, TimeSpan length)
    {
        var rules = offer.Day.Rules;
        if (offer.At(start) is not { Pumps: null, Schedule: var schedule }
            || limits is not { Status: CommitStatus.Economic, MinMw: >= 0, MaxMw: >= 0.001m }
            || offer.Resource is { Technology: Technology.PumpedStorage } or { External.WholeOutputAvailable: false }
            || !IsFast(schedule.StartAfter(hoursOff).Lead(), schedule.MinRunHours, rules))
        {
            return null;
        }

        var startup = AmortisedStart(schedule.StartAfter(hoursOff).Cost, limits.MaxMw, schedule.MinRunHours, hoursOn, length);
        return Screened(schedule.PriceAt(limits.MaxMw), schedule.NoLoadCost / limits.MaxMw, startup, () => Verify(offer, start, hoursOff), rules);
    }

    public static bool IsFast(TimeSpan lead, decimal minRunHours, MarketRules rules) =>
        lead.TotalMinutes <= rules.FastStartMinutes && Math.Round(60 * minRunHours) <= rules.FastStartMinutes;

    /// <summary>A start's cost in $/MWh, over the minimum run in whole periods. It counts only until that run is over.</summary>
    public static decimal AmortisedStart(decimal cost, decimal maxMw, decimal minRunHours, double hoursOn, TimeSpan length)
    {
        var minutes = (decimal)length.TotalMinutes;
        var runMinutes = Math.Max(1, Math.Ceiling(Math.Round(60 * minRunHours) / minutes)) * minutes;
        return Math.Round(60 * hoursOn) < (double)runMinutes ? cost * 60 / (maxMw * runMinutes) : 0;
    }

    /// <summary>
    /// What is added to the incremental price at the maximum. A composite above the offer cap counts only the parts that are verified,
    /// and is then held between that cap and the verified one.
    /// </summary>
    public static decimal Screened(decimal incremental, decimal noLoad, decimal startup, Func<(bool NoLoad, bool Startup)> verify, MarketRules rules)
    {
        if (incremental + noLoad + startup <= rules.OfferCap)
            return noLoad + startup;

        var verified = verify();
        var composite = incremental + (verified.NoLoad ? noLoad : 0) + (verified.Startup ? startup : 0);
        return Math.Max(0, Math.Clamp(composite, rules.OfferCap, Math.Max(rules.OfferCap, rules.VerifiedOfferCap)) - incremental);
    }

    /// <summary>Whether the no-load and start costs are no more than can reasonably be expected. Manual 11, section 2.3.6.3.</summary>
    private static (bool NoLoad, bool Startup) Verify(DayOffer offer, DateTimeOffset start, double hoursOff)
    {
        var used = offer.At(start)!.Schedule;
        if (offer.CostScheduleAt(start) is not { } cost || used.Curve.Concat(cost.Curve).Any(point => used.PriceAt(point.Mw) > cost.PriceAt(point.Mw)))
            return (false, false);

        var (noLoad, startup) = (used.NoLoadCost, used.StartAfter(hoursOff).Cost);
        var (isApproved, heat) = (offer.IsVerified(cost), offer.Terms.HeatInputs);
        var adder = 1 + (offer.Day.Rules.OfferScreenAdderPercent / 100);
        var perMmbtu = heat?.PerformanceFactor * cost.FuelCost * adder;
        var idleMmbtu = heat is null ? (decimal?)null : Lines.At([.. heat.Curve.Select(point => (point.Mw, point.MmbtuPerHour))], 0);
        var needs = cost.ByTemperature(hoursOff, heat?.HotStart, heat?.WarmStart, heat?.ColdStart);
        return (
            noLoad <= cost.NoLoadCost && (isApproved || noLoad <= idleMmbtu * perMmbtu * adder),
            startup <= cost.StartAfter(hoursOff).Cost && startup <= ((needs?.FuelMmbtu * perMmbtu) + needs?.OtherCost) * adder);
    }
}
