using System.Collections.Immutable;

namespace MarketOps.Market.Offers;

/// <summary>The highest price at which a cost-based curve above the offer cap is used.</summary>
/// <param name="HourBeginning">Null for the day's curve.</param>
internal sealed record PriceCeiling(string Schedule, DateTimeOffset? HourBeginning, decimal Price);

/// <param name="From">The first hour to which it applies.</param>
/// <param name="Ceilings">What the screen made of it when it was sent.</param>
[StoredAs("offer_submitted_v1")]
internal sealed record OfferSubmitted(
    DateOnly Day, string Participant, string Resource, long Revision, OfferSource Source, DateTimeOffset From, GenerationOffer Offer, IReadOnlyList<PriceCeiling> Ceilings);

[StoredAs("switched_to_cost_v1")]
internal sealed record SwitchedToCost(DateOnly Day, string Resource, DateTimeOffset From);

[StoredAs("real_time_values_submitted_v1")]
internal sealed record RealTimeValuesSubmitted(DateTimeOffset From, SubmitRealTimeValues Terms);

[StoredAs("offer_verification_requested_v1")]
internal sealed record OfferVerificationRequested(long Revision, RequestOfferVerification Request);

/// <param name="VerifiedPrice">The ceiling that it gives the schedule's curves, where theirs is lower.</param>
[StoredAs("offer_verification_decided_v1")]
internal sealed record OfferVerificationDecided(string Participant, DecideOfferVerification Decision, decimal VerifiedPrice);

/// <summary>The day-ahead market's plan for a pumped storage plant, by hour, which later runs take as its self-schedule.</summary>
[StoredAs("pumped_storage_scheduled_v1")]
internal sealed record PumpedStorageScheduled(DateOnly Day, string Resource, decimal[] Mw);

internal sealed record Verification(VerificationStatus Status, decimal VerifiedPrice);

/// <summary>All that stands of a resource's offers for a day.</summary>
internal sealed record StandingOffer : IStreamState<StandingOffer>
{
    private const decimal LongLeadHours = 24;

    public static StandingOffer Empty { get; } = new();

    /// <summary>By rising first hour. Each holds until the next.</summary>
    public ImmutableList<OfferSubmitted> Versions { get; init; } = [];

    /// <summary>The offer that went to the day-ahead market.</summary>
    public OfferSubmitted? DayAhead { get; init; }

    /// <summary>The last offer for the whole day that is not an update, which is the one to carry forward.</summary>
    public OfferSubmitted? Daily { get; init; }

    /// <summary>Of each price-based kind, the last schedules that took over a day to start and run. Shorter times later do not free their prices.</summary>
    public ImmutableDictionary<ScheduleKind, OfferSchedule[]> Binding { get; init; } = ImmutableDictionary<ScheduleKind, OfferSchedule[]>.Empty;

    public DateTimeOffset? OnCostFrom { get; init; }

    public RealTimeValuesSubmitted? RealTimeValues { get; init; }

    /// <summary>By schedule of the latest offer.</summary>
    public ImmutableDictionary<string, Verification> Verifications { get; init; } = ImmutableDictionary<string, Verification>.Empty;

    public decimal[]? PumpedStorageMw { get; init; }

    public OfferSubmitted? Latest => Versions.LastOrDefault();

    public long Revision => Latest?.Revision ?? 0;

    public static StreamId<StandingOffer> Stream(DateOnly day, string resource) => new($"offer/{day.Iso()}/{resource}");

    public OfferSubmitted? At(DateTimeOffset hour) => Versions.FindLast(version => version.From <= hour);

    public StandingOffer Evolve(object @event) => @event switch
    {
        OfferSubmitted e => With(e),
        SwitchedToCost e => this with { OnCostFrom = e.From },
        RealTimeValuesSubmitted e => this with { RealTimeValues = e },
        OfferVerificationRequested e => this with { Verifications = Verifications.SetItem(e.Request.Schedule, new(VerificationStatus.Requested, 0)) },
        OfferVerificationDecided e => With(e),
        PumpedStorageScheduled e => this with { PumpedStorageMw = e.Mw },
        _ => this,
    };

    private static bool Binds(OfferSchedule schedule) =>
        schedule.Kind != ScheduleKind.Cost && schedule.ColdStart.NotificationHours + schedule.ColdStart.StartupHours + schedule.MinRunHours > LongLeadHours;

    private static OfferSubmitted Verified(OfferSubmitted version, string schedule, decimal price) => version with
    {
        Ceilings = [.. version.Ceilings.Select(ceiling => ceiling.Schedule == schedule ? ceiling with { Price = Math.Max(ceiling.Price, price) } : ceiling)],
    };

    // A verification lasts until its schedule's curves or no-load costs change.
    private StandingOffer With(OfferSubmitted submitted)
    {
        var kept = Verifications.RemoveRange(Verifications.Keys.Where(schedule => !OfferScreen.HasSameCosts(Latest!.Offer, submitted.Offer, schedule)));
        var version = kept.Aggregate(submitted, (offer, verification) => Verified(offer, verification.Key, verification.Value.VerifiedPrice));
        return this with
        {
            Versions = Versions.RemoveAll(earlier => earlier.From >= version.From).Add(version),
            DayAhead = version.Source is OfferSource.DayAhead or OfferSource.CarriedForward ? version : DayAhead,
            Daily = version.Source == OfferSource.Update ? Daily : version,
            Binding = Binding.SetItems(version.Offer.Schedules.Where(Binds).GroupBy(schedule => schedule.Kind, (kind, schedules) => KeyValuePair.Create(kind, schedules.ToArray()))),
            Verifications = kept,
        };
    }

    private StandingOffer With(OfferVerificationDecided decided)
    {
        var schedule = decided.Decision.Schedule;
        return this with
        {
            Versions = Versions.ConvertAll(version => OfferScreen.HasSameCosts(version.Offer, Latest!.Offer, schedule) ? Verified(version, schedule, decided.VerifiedPrice) : version),
            Verifications = Verifications.SetItem(schedule, new(decided.Decision.Outcome, decided.VerifiedPrice)),
        };
    }
}
