using MarketOps.Market.Calendar;
using MarketOps.Market.Registry;

namespace MarketOps.Market.Bids;

/// <summary>Manual 11, section 2.3.2.1.</summary>
internal static class SubmitDemandBidRule
{
    public static async Task<Decision> HandleAsync(SubmitDemandBid command, CommandScope scope)
    {
        var stream = DemandBids.Stream(command.OperatingDay, scope.Actor.Name);
        var gate = await Gate.EnterAsync(command.OperatingDay, scope, stream);
        var history = scope.History;
        return Decide(command, scope.Actor, await history.ReadAsync(stream), await history.ReadAsync(Members.Stream), await history.ReadAsync(Network.Stream), gate);
    }

    public static Decision Decide(SubmitDemandBid command, Actor actor, DemandBids standing, Members members, Network network, Gate gate)
    {
        var faults = new Faults();
        var (day, rules) = (gate.Day, gate.Day.Rules);
        gate.Require(faults, "operatingDay", Window.DayAhead);
        members.RequireLoadAt(command.PnodeId, actor.Name, network, "pnodeId", faults);
        faults.Revision(command.Revision, standing.ByNode.GetValueOrDefault(command.PnodeId)?.Revision ?? 0);
        day.RequireHours(command.Hours.Select(hour => hour.HourBeginning), "hours", faults);
        foreach (var (i, hour) in command.Hours.Index())
        {
            var blocks = $"hours[{i}].priceSensitive";
            faults.Mw($"hours[{i}].fixedMw", hour.FixedMw);
            faults.Require(hour.PriceSensitive.Count <= rules.MaxOfferSegments, FaultCodes.TooManySegments, blocks, $"An hour may have {rules.MaxOfferSegments} blocks.", rules.MaxOfferSegments, hour.PriceSensitive.Count);
            foreach (var (j, block) in hour.PriceSensitive.Index())
            {
                faults.Mw($"{blocks}[{j}].mw", block.Mw);
                faults.Between($"{blocks}[{j}].price", block.Price, rules.EnergyPriceFloor, rules.DemandBidCap, FaultCodes.PriceOutOfRange);
            }
        }

        return faults.OrElse(DemandBids.Stream(day.Date, actor.Name), new DemandBidSubmitted(day.Date, actor.Name, command.PnodeId, command.Revision, command.Hours));
    }
}
