using MarketOps.Market.DayAhead;
using MarketOps.Market.Mitigation;
using MarketOps.Market.Offers;
using MarketOps.Market.Outages;
using MarketOps.Market.RealTime;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.Audit;

/// <summary>A resource's offer and tickets as one market had them, and what came of them.</summary>
/// <param name="OtherForms">For a combined-cycle plant or one of its turbines, the offers of the other form.</param>
/// <param name="RunMw">Its award by hour or its base point by interval; null for a period that the market has not run for it.</param>
internal sealed record OfferedUnit(ResourceOutlook Outlook, DayOffer[] OtherForms, decimal?[] RunMw)
{
    public RegisterResource Resource => Outlook.Resource;

    public DayOffer Offer => Outlook.Offers[0];
}

internal static class OfferedFleet
{
    /// <summary>Day-ahead, from just what the run read, so that no later offer or ticket hides anything.</summary>
    public static async Task<OfferedUnit[]> ReadAsync(OperatingDay day, MarketKind market, Func<RegisterResource, bool> isWanted, QueryScope scope)
    {
        if (market == MarketKind.RealTime)
        {
            var resources = await WantedAsync(scope.History);
            var basePoints = await InstructionTable.BasePointsAsync(day, Array.ConvertAll(resources, resource => resource.Resource), scope);
            return await UnitsAsync(day, Array.FindAll(resources, resource => basePoints[resource.Resource].Any(mw => mw is not null)), scope.History, [], id => basePoints[id]);
        }

        if ((await scope.History.ReadAsync(DayAheadMarket.RunOf(day.Date).Stream)).Event is not { FellBack: false } run)
            return [];
        var input = await scope.History.AsOfAsync(run.Read);
        var cleared = await WantedAsync(input);
        var awarded = await scope.History.ReadAsync(cleared.Select(resource => resource.Owner).Distinct().Select(owner => DayAheadAwarded.Stream(day.Date, owner)));
        var awards = awarded.SelectMany(owner => owner.Event?.Awards ?? []).Where(award => award.Kind == AwardKind.Generation).ToDictionary(award => award.Resource!, award => award.Mw);
        return await UnitsAsync(day, cleared, input, await CappedDayAheadAsync(day.Date, scope), id => [.. awards.GetValueOrDefault(id, new decimal[day.HourCount]).Cast<decimal?>()]);

        async Task<RegisterResource[]> WantedAsync(History history) => [.. (await history.ReadAsync(Members.Stream)).Resources.Values.Where(isWanted)];
    }

    // One that failed and was still not scheduled has no cap on record, but it was cleared under one.
    private static async Task<HashSet<string>> CappedDayAheadAsync(DateOnly date, QueryScope scope)
    {
        var caps = (await scope.History.ReadAsync(OfferCaps.Stream(date))).ByResource.Values.SelectMany(rows => rows).Where(cap => cap.Run == RunKind.DayAhead);
        var tested = await scope.History.ScanAsync<EnergyPivotalTestsRun>([EnergyPivotalTestsRun.Stream(date)]);
        return [.. caps.Select(cap => cap.Resource), .. tested.Where(run => run.Run == RunKind.DayAhead).SelectMany(run => run.Tests).SelectMany(test => test.Failing)];
    }

    private static async Task<OfferedUnit[]> UnitsAsync(OperatingDay day, RegisterResource[] resources, History history, HashSet<string> capped, Func<string, decimal?[]> runMw)
    {
        if (resources.Length == 0)
            return [];

        var (members, tickets) = (await history.ReadAsync(Members.Stream), OutageTicket.InEffect(await OutageTicket.EndingAfterAsync(day.Start, history), day.End));
        var forms = resources.ToDictionary(resource => resource.Resource, resource => OfferContext.CounterpartsOf(resource.Resource, members).ToArray());
        var all = forms.Keys.Union(forms.Values.SelectMany(ids => ids)).Select(id => members.Resources[id]);
        var offers = (await DayOffer.ReadAsync(day, [.. all], history)).ToDictionary(offer => offer.Resource.Resource);
        return
        [
            .. from resource in resources
               let id = resource.Resource
               let offer = capped.Contains(id) ? offers[id].Capped() : offers[id]
               select new OfferedUnit(new(resource, [offer], [.. tickets[id]], [], null), Array.ConvertAll(forms[id], other => offers[other]), runMw(id)),
        ];
    }
}
