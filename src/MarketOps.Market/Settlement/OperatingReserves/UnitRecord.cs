using MarketOps.Market.DayAhead;
using MarketOps.Market.Offers;
using MarketOps.Market.Reserves;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.Settlement;

/// <summary>What operating reserve needs to know of a generator, beyond its instructions, its position and its prices.</summary>
/// <param name="OfferAt">The offer that real time used at an instant, capped where it was.</param>
internal sealed record UnitRecord(RegisterResource Resource, Func<DateTimeOffset, HourOffer?> OfferAt, OperatingDay Day)
{
    public Award? Award { get; init; }

    /// <inheritdoc cref="CommittedOffers.At"/>
    public Func<DateTimeOffset, Stored<HourOffer>?> CommittedOfferAt { get; init; } = _ => null;

    /// <summary>What its composite offer added to its prices under an instruction; null unless it was an eligible fast-start unit.</summary>
    public Func<InstructionIssued, decimal?> FastStartAdder { get; init; } = _ => null;

    /// <summary>Its offers, each for the intervals in which it stood.</summary>
    public Citation[] OfferEvents { get; init; } = [];

    /// <summary>Whether it is pumped storage whose plan the market made. Such a plant has no costs to cover, and no range.</summary>
    public bool IsPlanned { get; init; }

    public CommitmentRow[] Commitments { get; init; } = [];

    public Stored<CommitmentCancelled>[] Cancellations { get; init; } = [];

    /// <summary>By interval.</summary>
    public bool[] StabilityLimited { get; } = new bool[Day.IntervalCount];

    /// <summary>By interval.</summary>
    public decimal[] Tier2Mw { get; } = new decimal[Day.IntervalCount];

    /// <summary>By hour: whether the market assigned it Tier 2 in any interval.</summary>
    public bool[] HoldsPoolTier2 { get; } = new bool[Day.HourCount];

    /// <summary>By hour: whether it responded to a reserve event that touched the hour.</summary>
    public bool[] RespondsToEvent { get; } = new bool[Day.HourCount];

    public static async Task<UnitRecord[]> ReadAsync(DayRecord record)
    {
        var (day, history, date) = (record.Day, record.History, record.Day.Date);
        RegisterResource[] resources = [.. record.Members.Resources.Values];
        var offers = await DayOffer.ReadAsync(day, resources, history);
        var streams = Array.ConvertAll(resources, resource => StandingOffer.Stream(date, resource.Resource));
        var (standing, steps) = (await history.ReadAsync(streams), (await history.ScanStoredAsync<object>(streams)).ToLookup(step => CommittedOffers.ResourceOf(step.Event)));

        // Yesterday's commitments may run past midnight.
        StreamId<Commitments>[] committed = [Runs.Commitments.Stream(date.AddDays(-1)), Runs.Commitments.Stream(date)];
        var commitments = await history.ReadAsync(committed);
        var made = (await history.ScanStoredAsync<UnitsCommitted>(committed)).OrderBy(run => run.Sequence)
            .SelectMany(run => run.Event.Commitments, (run, row) => new Stored<CommitmentRow>(run.Sequence, row)).ToLookup(row => row.Event.Resource);
        var cancellations = (await history.ScanStoredAsync<CommitmentCancelled>([Runs.Commitments.Stream(date)])).ToLookup(cancelled => cancelled.Event.Cancellation.Resource);
        var awards = record.Books.Values.SelectMany(book => book.Awards).Where(award => award.Kind == AwardKind.Generation).ToDictionary(award => award.Resource!);
        UnitRecord[] units =
        [
            .. resources.Select((resource, i) => new UnitRecord(resource, offers[i].At, day)
            {
                Award = awards.GetValueOrDefault(resource.Resource),
                CommittedOfferAt = new CommittedOffers(offers[i], [.. steps[resource.Resource]], StandingOf(resource), [.. made[resource.Resource]]).At,
                FastStartAdder = issued => AdderOf(offers[i], issued),
                OfferEvents = [.. Spans(steps[resource.Resource], day)],
                IsPlanned = standing[i].PumpedStorageMw is not null,
                Commitments = StandingOf(resource),
                Cancellations = [.. cancellations[resource.Resource]],
            }),
        ];
        var byId = units.ToDictionary(unit => unit.Resource.Resource);
        MarkStabilityLimits(byId, await history.ReadAsync(Directives.Stream(date)), day);
        await MarkTier2Async(byId, day, history);
        await MarkResponsesAsync(byId, day, history);
        return units;

        CommitmentRow[] StandingOf(RegisterResource resource) => [.. commitments.SelectMany(known => known.Of(resource.Resource))];
    }

    private static decimal? AdderOf(DayOffer offer, InstructionIssued issued) => !offer.Day.Rules.FastStartPricing || issued.Basis != InstructionBasis.Pool ? null : CompositeOffer.Adder(
        offer, issued.Start, new(CommitStatus.Economic, issued.MinMw, issued.MaxMw), issued.State.HoursOffBefore ?? double.MaxValue, issued.State.HoursAt(issued.Start), OperatingDay.Interval);

    private static IEnumerable<Citation> Spans(IEnumerable<Stored<object>> steps, OperatingDay day)
    {
        var until = day.IntervalCount;
        foreach (var (sequence, step) in steps.Reverse())
        {
            if (step is not OfferSubmitted offer)
                continue;

            var from = Math.Max(day.IntervalOf(offer.From), 0);
            if (from < until)
                yield return new(sequence, from, until);
            until = Math.Min(until, from);
        }
    }

    private static void MarkStabilityLimits(Dictionary<string, UnitRecord> units, Directives directives, OperatingDay day)
    {
        for (var interval = 0; interval < day.IntervalCount; interval++)
        {
            foreach (var resource in directives.At(day.Start + (interval * OperatingDay.Interval)).SelectMany(directive => directive.StabilityLimit?.Resources ?? []))
                units[resource].StabilityLimited[interval] = true;
        }
    }

    private static async Task MarkTier2Async(Dictionary<string, UnitRecord> units, OperatingDay day, History history)
    {
        foreach (var dispatched in await history.ScanAsync<ReservesDispatched>([ReservesDispatched.Stream(day.Date)]))
        {
            foreach (var held in dispatched.Resources)
            {
                if (held.Tier2 is not { Mw: > 0 } tier2 || !units.TryGetValue(held.Resource, out var unit))
                    continue;

                unit.Tier2Mw[day.IntervalOf(dispatched.Start)] = tier2.Mw;
                unit.HoldsPoolTier2[day.HourOf(dispatched.Start)] |= !tier2.SelfScheduled;
            }
        }
    }

    private static async Task MarkResponsesAsync(Dictionary<string, UnitRecord> units, OperatingDay day, History history)
    {
        var called = await history.ReadAsync([ReserveEventCalled.Stream(day.Date.AddDays(-1)), ReserveEventCalled.Stream(day.Date)]);
        foreach (var (call, end) in called.SelectMany(events => events.All))
        {
            var responses = (await history.ReadAsync(ReserveResponses.Stream(call.Day, call.Event))).Measured.Values;
            foreach (var (hour, _) in day.Hours.Index().Where(hour => hour.Item < end && call.Start < hour.Item + OperatingDay.Hour))
            {
                foreach (var response in responses.Where(response => response.ResponseMw > 0 && units.ContainsKey(response.Resource)))
                    units[response.Resource].RespondsToEvent[hour] = true;
            }
        }
    }
}
