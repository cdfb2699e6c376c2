using MarketOps.Market.Calendar;

namespace MarketOps.Market.Bids;

/// <summary>Manual 11, section 2.3.2.1.</summary>
internal static class SubmitDemandBidRule
{
    public static async Task<Decision> HandleAsync(SubmitDemandBid command, CommandScope scope)
    {
        var stream = DemandBids.Stream(command.OperatingDay, scope.Actor.Name);
        var gate = await Gate.EnterAsync(command.OperatingDay, scope, stream, BiddingTerms.Stream);
        var history = scope.History;
        var limits = await DemandBidLimits.ReadAsync(gate.Day.Date, gate.Now, history);
        return Decide(command, scope.Actor, await history.ReadAsync(stream), await Venue.ReadAsync(history), limits, gate);
    }

    public static Decision Decide(SubmitDemandBid command, Actor actor, DemandBids standing, Venue venue, DemandBidLimits limits, Gate gate)
    {
        var faults = new Faults();
        var (day, rules) = (gate.Day, gate.Day.Rules);
        var replaced = standing.ByNode.GetValueOrDefault(command.PnodeId);
        gate.Require(faults, "operatingDay", Window.DayAhead);
        var zone = command.Hours.Count == 0 && replaced is not null ? replaced.Zone : EligibleZone(command.PnodeId, actor, venue, faults);
        faults.Revision(command.Revision, replaced?.Revision ?? 0);
        day.RequireHours(command.Hours.Select(hour => hour.HourBeginning), "hours", faults);
        foreach (var (i, hour) in command.Hours.Index())
        {
            faults.Mw($"hours[{i}].fixedMw", hour.FixedMw);
            Blocks.Check(hour.PriceSensitive, i, "priceSensitive", rules, rules.EnergyPriceFloor, rules.DemandBidCap, faults);
        }

        if (zone is null)
            return Decision.Refuse(faults.All);
        var bid = new DemandBidSubmitted(day.Date, actor.Name, command.PnodeId, zone, command.Revision, command.Hours);
        if (limits.Of(actor.Name, zone).LimitMw is { } limitMw)
            Screen(bid, standing, limitMw, faults);
        return faults.OrElse(DemandBids.Stream(day.Date, actor.Name), bid);
    }

    private static string? EligibleZone(long pnodeId, Actor actor, Venue venue, Faults faults) =>
        venue.Members.RequireLoadAt(pnodeId, actor.Name, venue.Network, "pnodeId", faults) is { } node
        && faults.Require(
            venue.Takes(LocationUse.Demand, node), FaultCodes.IneligibleLocation, "pnodeId", "Demand bids are not taken there. The query eligible-locations lists where they are.", value: pnodeId)
            ? node.Row.Zone
            : null;

    /// <summary>A limit can fall below bids that were accepted, so only an hour whose total rises is refused.</summary>
    private static void Screen(DemandBidSubmitted bid, DemandBids standing, decimal limitMw, Faults faults)
    {
        var after = standing.Evolve(bid).TotalMw;
        foreach (var (i, hour) in bid.Hours.Index())
        {
            var key = (bid.Zone, hour.HourBeginning);
            if (after[key] > limitMw && after[key] > standing.TotalMw.GetValueOrDefault(key))
                faults.Add(FaultCodes.DemandBidLimitExceeded, $"hours[{i}]", $"Your bids in {bid.Zone} for this hour add up to more than your demand bid limit.", limitMw, after[key]);
        }
    }
}
