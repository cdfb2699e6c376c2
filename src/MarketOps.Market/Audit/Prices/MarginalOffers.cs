using MarketOps.Market.Calendar;
using MarketOps.Market.DayAhead;
using MarketOps.Market.Registry;
using MarketOps.Market.Runs;

namespace MarketOps.Market.Audit;

/// <summary>The engine knows no owners. This finds whose a problem's marginal units and bids are.</summary>
internal static class MarginalOffers
{
    public static async Task<MarginalOffer[]> NameAsync(Margin margin, PricedPeriod priced, Network network)
    {
        var (input, date, t, (problem, result)) = (priced.Input, priced.Posted.Day, priced.Index, priced.Pricing);
        RegisterResource[] resources = [.. (await input.ReadAsync(Members.Stream)).Resources.Values];
        var (bidders, response) = priced.Posted.Market == MarketKind.DayAhead ? await ReadBidsAsync(date, input) : ([], null);
        return [.. margin.Units.Select(OfUnit), .. margin.Bids.Select(OfBid)];

        // The resources come first, then pumps, and then load response.
        MarginalOffer OfUnit(MarginalUnit unit)
        {
            var i = unit.Index;
            var load = response?.BidOf(problem, i);
            var resource = load is null ? resources[Array.Find(problem.Reservoirs, reservoir => reservoir.Pump == i)?.Generator ?? i] : null;
            var (owner, kind, id) = load is null ? (resource!.Owner, AwardKind.Generation, resource.Resource) : (load.Participant, AwardKind.LoadResponse, load.Bid.Resource);
            return new(owner, kind, id, network.Nodes[problem.Units[i].Bus].Row.PnodeId, Recorded.Mw(result.Units[i].Mw[t]), Shown(unit.Price))
            {
                DispatchedMw = Recorded.Mw(priced.Dispatch.Result.Units[i].Mw[t]),
                FastStartAdder = Shown(unit.Adder),
                OpportunityCost = Shown(unit.OpportunityCost),
                Opportunity = unit.Opportunity,
            };
        }

        MarginalOffer OfBid(int i)
        {
            var ((participant, kind, resource, source, sink), cost) = (bidders[i], problem.Bids[i].Cost);
            return new(participant, kind, resource, source ?? sink!.Value, Recorded.Mw(result.BidMw[i]), Recorded.Price(sink is null ? cost : -cost))
            {
                SinkPnodeId = source is null ? null : sink,
                DispatchedMw = Recorded.Mw(priced.Dispatch.Result.BidMw[i]),
            };
        }
    }

    // A sloped curve is read a hair to one side of the output, which four places do not show.
    private static decimal Shown(double price) => Recorded.Price(Math.Round(price, 4));

    private static async Task<((string, AwardKind, string?, long?, long?)[] Bidders, LoadResponse? Response)> ReadBidsAsync(DateOnly date, History input)
    {
        var deadlines = await Deadlines.ReadAsync(date, input);
        var outlook = (await DaySchedule.ReadAsync(date, deadlines.DayAheadClose, deadlines.DayAheadPosting, firstHour: 0, input)).Outlook;
        return ((await Demand.ReadAsync(outlook, input)).Bidders(), await LoadResponse.ReadAsync(outlook, input));
    }
}
