using MarketOps.Market.Bids;
using MarketOps.Market.Offers;
using MarketOps.Market.Performance;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.Regulation;

/// <summary>A generator that can regulate in a period.</summary>
/// <param name="CallCost">As on <see cref="Supply"/>.</param>
/// <param name="ReachMw">The highest base point that it can begin the period at.</param>
internal sealed record ReadyUnit(ResourcePeriod Period, decimal? CallCost = null, decimal ReachMw = Faults.MostMw);

/// <summary>One resource's regulation offer in one hour, with what it takes from its energy offer.</summary>
/// <param name="Curve">Its lost opportunity schedule.</param>
internal sealed record Offering(Regulator Regulator, OfferedHour Offered, decimal MinRampPercent, EnergyCurve? Curve, WaterTerms? Water);

/// <summary>All that the regulation of one hour is made from, as the events have it.</summary>
internal sealed record RegulationOutlook
{
    public required OperatingDay Day { get; init; }

    public required DateTimeOffset Hour { get; init; }

    public required decimal RequirementMw { get; init; }

    /// <summary>Those that offer MW in the hour.</summary>
    public required Offering[] Offerings { get; init; }

    /// <summary>Every resource with an offer for the day.</summary>
    public required IReadOnlySet<string> Offerers { get; init; }

    public required RegulationOrders Orders { get; init; }

    public required RegulationStanding Performance { get; init; }

    /// <summary>The hour's sets of assignments so far.</summary>
    public required IReadOnlyList<RegulationAssigned> Sets { get; init; }

    public required RegulationCleared? Cleared { get; init; }

    public required IReadOnlyList<RegulationAssignment> AssignedBefore { get; init; }

    public required RegulationCleared? ClearedBefore { get; init; }

    public required DayAheadLmps DayAhead { get; init; }

    public required NodePrices? LastPrices { get; init; }

    /// <summary>The hour's first interval that has no regulation price.</summary>
    public required DateTimeOffset NextInterval { get; init; }

    public MarketRules Rules => Day.Rules;

    public static async Task<RegulationOutlook> ReadAsync(Outlook outlook, DateTimeOffset hour, RegulationOfferSubmitted[] offers, History history)
    {
        var (day, date, before) = (outlook.Day, outlook.Day.Date, hour - OperatingDay.Hour);
        var dateBefore = before < day.Start ? date.AddDays(-1) : date;
        await history.PrefetchAsync(
            RegulationOrders.Stream(date), RegulationAssignments.Stream(date), RegulationAssignments.Stream(dateBefore), RegulationClearings.Stream(date), RegulationClearings.Stream(dateBefore),
            RegulationPriced.Stream(date), DayAheadLmps.Stream(date), PeriodPriced.Stream(date, MarketKind.RealTime), BiddingTerms.Stream);
        var orders = await history.ReadAsync(RegulationOrders.Stream(date));
        var next = (await history.ReadAsync(RegulationPriced.Stream(date))).Event?.Prices.Start + OperatingDay.Interval;
        var lastPriced = (await history.ReadAsync(PeriodPriced.Stream(date, MarketKind.RealTime))).Event
            ?? (await history.ReadAsync(PeriodPriced.Stream(date.AddDays(-1), MarketKind.RealTime))).Event;
        return new()
        {
            Day = day,
            Hour = hour,
            RequirementMw = orders.Requirement(day, hour, outlook.Forecast).Mw,
            Offerings = await OfferingsAsync(outlook, hour, offers, history),
            Offerers = offers.Select(offer => offer.Resource).ToHashSet(),
            Orders = orders,
            Performance = await RegulationStanding.ReadAsync(hour, history),
            Sets = (await history.ReadAsync(RegulationAssignments.Stream(date))).Of(hour),
            Cleared = (await history.ReadAsync(RegulationClearings.Stream(date))).Of(hour),
            AssignedBefore = (await history.ReadAsync(RegulationAssignments.Stream(dateBefore))).Standing(before),
            ClearedBefore = (await history.ReadAsync(RegulationClearings.Stream(dateBefore))).Of(before),
            DayAhead = await history.ReadAsync(DayAheadLmps.Stream(date)),
            LastPrices = lastPriced?.Prices,
            NextInterval = next > hour ? next.Value : hour,
        };
    }

    /// <summary>The latest price at a bus.</summary>
    public decimal LastLmp(long bus) => DayAheadLmps.LmpAt(LastPrices, bus) ?? DayAhead.At(Hour, bus) ?? 0;

    /// <summary>What each resource can give on each signal, capped, with a benefits factor of 1 and no shoulder hours.</summary>
    public IEnumerable<Supply> Supplies(DateTimeOffset start, TimeSpan length, IEnumerable<ReadyUnit> ready, Func<long, decimal> lmpAt)
    {
        var units = ready.ToDictionary(unit => unit.Period.Resource.Resource);
        var mileage = SignalMileage.From(Performance.HistoricMileage);
        foreach (var offering in Offerings.Where(offering => !Orders.Suspends(offering.Regulator, start, start + length)))
        {
            var (regulator, offered) = (offering.Regulator, offering.Offered);
            var unit = units.GetValueOrDefault(regulator.Resource);
            var isSelfScheduled = offered.Status == RegulationStatus.SelfScheduled;

            // The market does not start a unit for regulation that its owner chose to give.
            if (regulator.Generator is not null && (unit is null || (isSelfScheduled && unit.CallCost is not null)))
                continue;
            var limits = unit?.Period.Limits ?? new(CommitStatus.Economic, 0, regulator.CapacityMw);
            var (minMw, maxMw) = offered.Within(limits.MinMw, limits.MaxMw);
            var terms = unit is null ? null : new OpportunityTerms(limits.MinMw, limits.MaxMw, minMw, maxMw, unit.Period.Offer!.RampMwPerMinute, offering.Curve, offering.Water);
            var fitsMw = Math.Min(Math.Min(offered.CapabilityMw, (maxMw - minMw) / 2), (unit?.ReachMw ?? maxMw) - minMw);
            foreach (var prices in offered.Signals)
            {
                if (Performance.Of(regulator.Resource, prices.Signal) is not { } qualified)
                    continue;
                var mw = Math.Round(Math.Min(fitsMw, qualified.Mw), 3, MidpointRounding.ToZero);
                if (mw < Rules.MinRegulationOfferMw)
                    continue;
                yield return new(regulator, prices, mw, qualified.HistoricScore, mileage.Of(prices.Signal))
                {
                    SelfScheduled = isSelfScheduled,
                    FixedMw = Orders.FixedMw(Hour, regulator.Resource),
                    MinRampPercent = offering.MinRampPercent,
                    Terms = terms,
                    HourCost = LostOpportunity.PerHour(terms, mw, lmpAt(regulator.Bus)),
                    CallCost = unit?.CallCost,
                };
            }
        }
    }

    private static async Task<Offering[]> OfferingsAsync(Outlook outlook, DateTimeOffset hour, RegulationOfferSubmitted[] offers, History history)
    {
        var (day, terms) = (outlook.Day, await history.ReadAsync(BiddingTerms.Stream));
        var generators = outlook.Resources.ToDictionary(resource => resource.Resource.Resource);
        List<Offering> offerings = [];
        foreach (var offer in offers.Where(offer => offer.IsOn(day, hour)))
        {
            if (Regulator.Find(offer.Resource, outlook.Members, terms) is not { } regulator)
                continue;
            var offered = offer.At(hour);
            var curve = offered.Spilling ? EnergyCurve.Free
                : regulator.IsHydro || generators.GetValueOrDefault(offer.Resource)?.OfferAt(hour)?.Limits is not { } limits ? null
                : OpportunitySchedule.Of(await history.ReadAsync(StandingOffer.Stream(day.Date, offer.Resource)), hour, limits.MinMw, limits.MaxMw, day.Rules);
            var water = regulator.IsHydro && !offered.Spilling ? await Water.ReadAsync(regulator, outlook, hour, history) : null;
            offerings.Add(new(regulator, offered, offer.Offer.MinRampPercent, curve, water));
        }

        return [.. offerings];
    }
}
