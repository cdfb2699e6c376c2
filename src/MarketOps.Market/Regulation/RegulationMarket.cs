using MarketOps.Market.Runs;

namespace MarketOps.Market.Regulation;

/// <summary>A resource's regulation, and the range of base points that leaves room for it.</summary>
/// <param name="MinRampPercent">The share of its ramp that is left for energy however much it regulates.</param>
internal sealed record RegulationBand(decimal Mw, decimal LowMw, decimal HighMw, decimal MinRampPercent = 0);

/// <summary>An hour's regulation, as the real-time runs use it. A step returns a new instance, with the events that it adds.</summary>
internal sealed record RegulationMarket(Outlook Outlook, DateTimeOffset Hour)
{
    public IReadOnlyList<PendingEvent> Events { get; init; } = [];

    public IReadOnlyDictionary<string, RegulationBand> Bands { get; init; } = new Dictionary<string, RegulationBand>();

    /// <summary>Every resource that is assigned. A demand resource has no band.</summary>
    public IReadOnlySet<string> Assigned { get; init; } = new HashSet<string>();

    /// <summary>Null on a day with no regulation offers, on which every step does nothing.</summary>
    private RegulationOutlook? Input { get; init; }

    /// <summary>The interval's assignments, once they have been mended.</summary>
    private (MeritOrder Order, RegulationAssignment[] Assignments)? Mended { get; init; }

    private DateOnly Date => Outlook.Day.Date;

    /// <param name="run">IT SCED only asks for bands, so it need read little.</param>
    public static async Task<RegulationMarket> ReadAsync(Outlook outlook, DateTimeOffset hour, RunKind run, History history)
    {
        var market = new RegulationMarket(outlook, hour);
        var offers = await RegulationBook.ReadAsync(outlook.Day.Date, history);
        if (offers.Length == 0)
            return market;
        if (run != RunKind.ItSced)
            return market with { Input = await RegulationOutlook.ReadAsync(outlook, hour, offers, history) };

        var standing = (await history.ReadAsync(RegulationAssignments.Stream(market.Date))).Standing(hour);
        return market with { Bands = market.BandsAsOffered(standing, offers), Assigned = standing.Select(assignment => assignment.Resource).ToHashSet() };
    }

    /// <summary>ASO: assigns the hour from a forecast of one period. A unit that is on only in the forecast is committed if it gets a band.</summary>
    public RegulationMarket Clear(ResourcePeriod[] fleet, Solved forecast)
    {
        if (Input is not { } input)
            return this;
        var (order, cleared) = HourClearing.Clear(input, fleet, forecast, LmpsOf(forecast, Hour));
        var postedAt = Hour.AddMinutes(-Math.Min(input.Rules.AsoPostingMinutes, input.Rules.AsoLeadMinutes));
        return Following(order) with { Events = [Record(cleared), Record(Hour, [.. order.Assigned.Select(supply => order.AssignmentOf(supply, postedAt))], RunKind.Aso)] };
    }

    /// <summary>ASO has failed: the last hour's assignments go on.</summary>
    public RegulationMarket Continue()
    {
        if (Input is not { } input)
            return this;
        var offerings = input.Offerings.ToDictionary(offering => offering.Regulator.Resource);
        RegulationAssignment[] continued =
        [
            .. from before in input.AssignedBefore
               let offered = offerings.GetValueOrDefault(before.Resource)?.Offered
               where offered is not null && offered.Signals.Any(offer => offer.Signal == before.Signal)
               select before with { Mw = Math.Min(before.Mw, offered.CapabilityMw), SelfScheduled = offered.Status == RegulationStatus.SelfScheduled },
        ];
        var result = HourClearing.Totals(input, continued, resource => offerings[resource].Regulator.Generator is null) with { Continued = true };
        return this with { Events = [Record(new RegulationCleared(Date, result, [], [], [], input.ClearedBefore?.Uncapped ?? [], [])), Record(Hour, continued, RunKind.Aso)] };
    }

    /// <summary>Before each SCED: makes up a deficiency, or sheds an excess.</summary>
    public RegulationMarket Reassign(ResourcePeriod[] fleet)
    {
        if (Input is not { } input)
            return this;
        var start = fleet.FirstOrDefault()?.Start ?? input.NextInterval;
        var standing = input.Sets is [.., var last] ? last.Assignments : input.AssignedBefore;
        var order = Reassignment.Of(input, start, fleet, standing);
        var told = standing.ToDictionary(before => (before.Resource, before.Mw), before => before.NotifiedAt);
        RegulationAssignment[] assignments = [.. order.Assigned.Select(supply => order.AssignmentOf(supply, told.GetValueOrDefault((supply.Resource, order.MwOf(supply)), start)))];
        List<PendingEvent> events = [];
        if (input.Sets.Count == 0 || !assignments.SequenceEqual(standing))
            events.Add(Record(start, assignments, RunKind.Sced));

        // An hour that did not clear is priced by the first assignments that it runs with.
        if (input.Cleared is null or { Result.Continued: true, Ranks.Count: 0 } && assignments.Length > 0)
        {
            input = input with { Cleared = HourClearing.Record(order, input, input.LastLmp, continued: true) with { Uncapped = input.Cleared?.Uncapped ?? [] } };
            events.Add(Record(input.Cleared));
        }

        return Following(order) with { Input = input, Mended = (order, assignments), Events = events };
    }

    public RegulationBand? BandOf(string resource) => Bands.GetValueOrDefault(resource);

    /// <summary>The interval's prices, from SCED's pricing run.</summary>
    public IEnumerable<PendingEvent> Price(DateTimeOffset start, ResourcePeriod[] fleet, Solved pricing) => Input is null ? [] : Price(start, LmpsOf(pricing, start));

    /// <summary>SCED has no approved case: the last interval's LMPs stand, and make the prices.</summary>
    public IEnumerable<PendingEvent> PriceAsBefore(DateTimeOffset start) => Input is null ? [] : Price(start, Input.LastLmp);

    private static Dictionary<string, RegulationBand> BandsOf(MeritOrder order) => order.Assigned.Where(supply => supply.Terms is not null).ToDictionary(
        supply => supply.Resource, supply => Band(order.MwOf(supply), supply.Terms!.RegulationMinMw, supply.Terms.RegulationMaxMw, supply.MinRampPercent));

    private static RegulationBand Band(decimal mw, decimal minMw, decimal maxMw, decimal minRampPercent) => new(mw, minMw + mw, maxMw - mw, minRampPercent);

    private RegulationMarket Following(MeritOrder order) => this with { Bands = BandsOf(order), Assigned = order.Assigned.Select(supply => supply.Resource).ToHashSet() };

    private Dictionary<string, RegulationBand> BandsAsOffered(IEnumerable<RegulationAssignment> assignments, RegulationOfferSubmitted[] offers) => (
        from assignment in assignments
        join offer in offers on assignment.Resource equals offer.Resource
        join generator in Outlook.Resources on assignment.Resource equals generator.Resource.Resource
        let energy = generator.OfferAt(Hour)
        where energy is not null
        let range = offer.At(Hour).Within(energy.Limits.MinMw, energy.Limits.MaxMw)
        select (assignment.Resource, Band(assignment.Mw, range.MinMw, range.MaxMw, offer.Offer.MinRampPercent))).ToDictionary();

    private PendingEvent[] Price(DateTimeOffset start, Func<long, decimal> lmpAt)
    {
        if (Input is not { } input || Mended is not var (order, assignments))
            return [];
        var mileage = SignalMileage.From(input.Performance.ActualMileage);
        var (clearing, capability, performance) = RegulationPrices.Of(input.Cleared?.Setters ?? [], lmpAt, mileage);
        var provided = order.Assigned.Zip(assignments, (supply, assignment) =>
        {
            var lmp = lmpAt(supply.Regulator.Bus);
            return new RegulationProvided(assignment, supply.Regulator.Bus, supply.Offer, lmp, LostOpportunity.PerHour(supply.Terms, assignment.Mw, lmp), supply.Terms);
        });
        var prices = new RegulationPriceRow(start, clearing, capability, performance, input.RequirementMw, order.TotalEffectiveMw);
        return [RegulationPriced.Stream(Date).Append(new RegulationPriced(Date, prices, Math.Max(input.RequirementMw - order.TotalEffectiveMw, 0), mileage, [.. provided]))];
    }

    /// <summary>A solve's LMPs exactly as they would be posted.</summary>
    private Func<long, decimal> LmpsOf(Solved solved, DateTimeOffset start)
    {
        var posted = ((PeriodPriced)PeriodPriced.Record(Outlook, MarketKind.RealTime, start, solved, solved, 0).Event).Prices;
        return bus => DayAheadLmps.LmpAt(posted, bus) ?? 0;
    }

    private PendingEvent Record(RegulationCleared cleared) => RegulationClearings.Stream(Date).Append(cleared);

    private PendingEvent Record(DateTimeOffset from, RegulationAssignment[] assignments, RunKind run) =>
        RegulationAssigned.Stream(Date).Append(new RegulationAssigned(Date, Hour, from, assignments) { Run = run });
}
