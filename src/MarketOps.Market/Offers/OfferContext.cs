using MarketOps.Market.Calendar;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Offers;

/// <summary>What a command about one resource's day is decided from.</summary>
/// <param name="Counterparts">The offers of its combined-cycle unit, or of its turbines.</param>
internal sealed record OfferContext(Actor Actor, Gate Gate, Members Members, FleetTerms Fleet, StandingOffer Standing, StandingOffer[] Counterparts)
{
    public OperatingDay Day => Gate.Day;

    public static async Task<OfferContext> ReadAsync(DateOnly date, string resource, CommandScope scope)
    {
        var (history, stream) = (scope.History, StandingOffer.Stream(date, resource));

        // The operator's verdict goes to the owner's stream, so it waits its turn among the owner's commands.
        if (scope.Actor.Role == Role.Operator && (await history.ReadAsync(Members.Stream)).Resources.GetValueOrDefault(resource) is { } owned)
            await scope.Transaction.LockAsync(new Actor(Role.Participant, owned.Owner).ToString());
        var gate = await Gate.EnterAsync(date, scope, stream, FleetTerms.Stream);
        var members = await history.ReadAsync(Members.Stream);
        var counterparts = await history.ReadAsync(CounterpartsOf(resource, members).Select(other => StandingOffer.Stream(date, other)));
        return new(scope.Actor, gate, members, await history.ReadAsync(FleetTerms.Stream), await history.ReadAsync(stream), counterparts);
    }

    public static IEnumerable<string> CounterpartsOf(string id, Members members) => members.Resources.GetValueOrDefault(id) switch
    {
        { CombinedCycle: { } unit } => [unit],
        { Technology: Technology.CombinedCycle } => members.Resources.Values.Where(other => other.CombinedCycle == id).Select(turbine => turbine.Resource),
        _ => [],
    };

    public RegisterResource? RequireResource(string id, Faults faults)
    {
        if (Members.Resources.ContainsKey(id) || Members.AggregateOf(id) is not { } aggregate || aggregate.Owner != Actor.Name)
            return Members.RequireResource(id, Actor, "resource", faults);
        faults.Add(FaultCodes.UnitAggregated, "resource", $"It is part of {aggregate.Resource}: offer that.", value: id);
        return null;
    }

    /// <summary>Checks that offers may be updated now, from an hour on. Manual 11, section 2.3.1.</summary>
    public void RequireUpdatable(DateTimeOffset from, Faults faults)
    {
        var (rules, now) = (Day.Rules, Gate.Now);
        var (opens, locks) = (Day.At(-1, rules.OfferUpdatesOpen), from.AddMinutes(-rules.OfferLockMinutes));
        if (!Gate.Operates || !rules.AllowOfferUpdates)
            faults.Add(FaultCodes.GateNotOpen, "operatingDay", $"The market takes no offer updates for {Day.Date.Iso()}.", value: Day.Date);
        else if (now < opens || !Gate.HasClosed(Window.Rebid))
            faults.Add(FaultCodes.GateNotOpen, "operatingDay", $"Offer updates for {Day.Date.Iso()} are not open yet.", opens, now);
        if (faults.Require(Day.Hours.Contains(from), FaultCodes.BadPeriod, "from", $"It must begin an hour of {Day.Date.Iso()}.", value: from))
            faults.Require(now < locks, FaultCodes.HourLocked, "from", "That hour's offers are locked.", locks, now);
    }
}
