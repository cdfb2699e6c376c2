using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Offers;

/// <summary>What a command about a resource's lasting terms is decided from.</summary>
internal sealed record TermsContext(Actor Actor, Members Members, FleetTerms Fleet, Rulebooks Rulebooks, DateTimeOffset Now)
{
    public DateOnly Today => Rulebooks.DayOf(Now).Date;

    public static async Task<TermsContext> ReadAsync(CommandScope scope)
    {
        var fleet = await scope.Transaction.ReadLockedAsync(FleetTerms.Stream);
        return new(scope.Actor, await scope.History.ReadAsync(Members.Stream), fleet, await scope.History.ReadAsync(Rulebooks.Stream), scope.Now);
    }

    /// <summary>The resource and its terms, if the actor may speak for it.</summary>
    public (RegisterResource Resource, ResourceTerms Terms)? Require(string id, Faults faults) =>
        Members.RequireResource(id, Actor, "resource", faults) is { } resource ? (resource, Fleet.Of(id)) : null;

    public void RequireBy(DateOnly lastDay, string field, Faults faults) =>
        faults.Require(Today <= lastDay, FaultCodes.DeadlinePassed, field, $"It was due by {lastDay.Iso()}.", lastDay, Today);
}
