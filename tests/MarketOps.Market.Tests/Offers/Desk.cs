using MarketOps.Market.Calendar;
using MarketOps.Market.Offers;
using MarketOps.Market.Platform;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Tests.Offers;

/// <summary>The pure rules about offers, with their events kept in memory. The resource <c>unit</c> belongs to <c>gen</c>.</summary>
internal sealed class Desk(RegisterResource resource, params RegisterResource[] others)
{
    public static readonly RegisterResource Steam = new() { Resource = "unit", Owner = "gen", Bus = West, Technology = Technology.Steam, CapacityMw = 200 };

    private static readonly Actor Owner = new(Role.Participant, "gen"), Operator = new(Role.Operator, "desk");

    private readonly Members _members = others.Append(resource).Aggregate(Members.Empty, (members, each) => members.Evolve(new ResourceRegistered(each)));
    private readonly List<PendingEvent> _events = [];

    public DateTimeOffset Now { get; set; } = Eve(8);

    public MarketRules Rules { get; init; } = Lossless;

    public DayProgress Progress { get; set; } = DayProgress.Empty;

    public IEnumerable<object> Events => _events.Select(pending => pending.Event);

    private Rulebooks Rulebooks => Rulebooks.Empty.Evolve(new RulebookAdopted(new(2020, 1, 1), Rules));

    public void OpenRebids() => (Now, Progress) = (Eve(14), Progress.Evolve(new GateClosed(Day, Window.DayAhead)).Evolve(new DayAheadPosted(Day)).Evolve(new RebidOpened(Day)));

    public void CloseRebids(DateTimeOffset now)
    {
        OpenRebids();
        (Now, Progress) = (now, Progress.Evolve(new GateClosed(Day, Window.Rebid)));
    }

    /// <summary>Decides a command, keeps its events, and returns the codes and fields of its faults.</summary>
    public (string Code, string Field)[] Try(ICommand command)
    {
        var decision = Decide(command);
        _events.AddRange(decision.Events);
        return [.. decision.Faults.Select(fault => (fault.Code, fault.Field))];
    }

    public (string Code, string Field)[] Try(GenerationOffer offer) => Try(Offer("unit", offer, Fold(StandingOffer.Stream(Day, "unit")).Revision + 1));

    public void Send(ICommand command) => Assert.Empty(Try(command));

    public void Send(GenerationOffer offer) => Assert.Empty(Try(offer));

    public void Record(StreamId stream, object @event) => _events.Add(stream.Append(@event));

    public HourOffer Used(DateTimeOffset hour) =>
        new DayOffer(Rulebooks.Day(Day), resource, Fold(StandingOffer.Stream(Day, "unit")), Fold(FleetTerms.Stream).Of("unit"), Fold(DayConditions.Stream(Day)), []).At(hour)!;

    public decimal[] UsedPrices(DateTimeOffset hour) => [.. Used(hour).Schedule.Curve.Select(point => point.Price)];

    public ResourceTermsRow TermsOn(DateOnly day) => Fold(FleetTerms.Stream).Of("unit").On(day, resource);

    private Decision Decide(ICommand command) => command switch
    {
        SubmitOffer c => SubmitOfferRule.Decide(c, ForDay(Owner, c.Resource)),
        UpdateOffer c => SubmitOfferRule.Decide(c, ForDay(Owner)),
        SwitchToCost c => SubmitOfferRule.Decide(c, ForDay(Owner)),
        SubmitRealTimeValues c => ParameterRules.Decide(c, ForDay(Owner)),
        RequestOfferVerification c => VerificationRules.Decide(c, ForDay(Owner)),
        DecideOfferVerification c => VerificationRules.Decide(c, ForDay(Operator)),
        ElectPriceBased c => ElectionRules.Decide(c, ForTerms(Owner)),
        ElectStartupFees c => ElectionRules.Decide(c, ForTerms(Owner)),
        ElectStorageModel c => ElectionRules.Decide(c, ForTerms(Owner)),
        SubmitHeatInputs c => ElectionRules.Decide(c, ForTerms(Owner)),
        SetParameterLimits c => ParameterRules.Decide(c, ForTerms(Operator)),
        RequestParameterException c => ParameterRules.Decide(c, ForTerms(Owner)),
        DecideParameterException c => ParameterRules.Decide(c, ForTerms(Operator)),
        EndParameterException c => ParameterRules.Decide(c, ForTerms(Owner)),
        SubmitTemperatureForecast c => ConditionRules.Decide(c, c.WeatherPoint is null ? Operator : Owner, Fold(DayConditions.Stream(Day)), _members, ForDay(Owner).Gate),
        _ => ConditionRules.Decide((DeclareAlert)command, Rulebooks.Day(Day), Now),
    };

    private OfferContext ForDay(Actor actor, string id = "unit") => new(
        actor,
        new Gate(Rulebooks.Day(Day), true, Progress, Now),
        _members,
        Fold(FleetTerms.Stream),
        Fold(StandingOffer.Stream(Day, id)),
        [.. OfferContext.CounterpartsOf(id, _members).Select(other => Fold(StandingOffer.Stream(Day, other)))]);

    private TermsContext ForTerms(Actor actor) => new(actor, _members, Fold(FleetTerms.Stream), Rulebooks, Now);

    private TState Fold<TState>(StreamId<TState> stream)
        where TState : class, IStreamState<TState> =>
        _events.Where(pending => pending.Stream.Key == stream.Key).Aggregate(TState.Empty, (state, pending) => state.Evolve(pending.Event));
}
