using MarketOps.Market.Calendar;
using MarketOps.Market.Forecasts;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.DayAhead;

/// <summary>The 30-minute reserve that the day-ahead market clears with energy.</summary>
internal sealed class SchedulingReserveFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.Command<SubmitSchedulingReserveOffer>(HandleAsync, Role.Participant);
        catalog.Query<SchedulingReserveOffersQuery, SchedulingReserveOfferRow>(async (query, scope) =>
            scope.Page(await SchedulingReserveOffers.ReadAsync(query.Day, scope.Owner(query.Participant), scope.History)));
        catalog.Query<SchedulingReserveQuery, SchedulingReserveRow>(PostingAsync);
    }

    public static Decision Decide(SubmitSchedulingReserveOffer command, Actor actor, SchedulingReserveOffers standing, Members members, Gate gate)
    {
        var faults = new Faults();
        gate.Require(faults, "operatingDay", Window.DayAhead);
        if (members.RequireResource(command.Resource, actor, "resource", faults) is { Technology: var technology })
            faults.Require(SchedulingReserve.CanBeHeldBy(technology), FaultCodes.OutOfRange, "resource", "Wind, solar and nuclear units hold no reserve.", value: command.Resource);
        faults.Revision(command.Revision, standing.ByResource.GetValueOrDefault(command.Resource)?.Revision ?? 0);
        faults.Between("price", command.Price, 0, gate.Day.Rules.SchedulingReserveOfferCap, FaultCodes.PriceOutOfRange);
        faults.Mw("maxMw", command.MaxMw ?? 0);
        return faults.OrElse(
            SchedulingReserveOffers.Stream(command.OperatingDay, actor.Name),
            new SchedulingReserveOfferSubmitted(command.OperatingDay, new(actor.Name, command.Resource, command.Revision, command.Price, command.MaxMw)));
    }

    private static async Task<Decision> HandleAsync(SubmitSchedulingReserveOffer command, CommandScope scope)
    {
        var stream = SchedulingReserveOffers.Stream(command.OperatingDay, scope.Actor.Name);
        var gate = await Gate.EnterAsync(command.OperatingDay, scope, stream);
        return Decide(command, scope.Actor, await scope.History.ReadAsync(stream), await scope.History.ReadAsync(Members.Stream), gate);
    }

    private static async Task<Page<SchedulingReserveRow>> PostingAsync(SchedulingReserveQuery query, QueryScope scope)
    {
        var day = (await scope.History.ReadAsync(Rulebooks.Stream)).Day(query.Day);
        var forecast = await scope.History.ReadAsync(LoadForecast.Stream(query.Day));
        var cleared = (await scope.IsEmbargoedAsync(query.Day) ? [] : await PricesFeature.TotalsAsync(query.Day, MarketKind.DayAhead, scope)).ToDictionary(row => row.Start);
        return scope.Page(
            from hour in day.Hours.Index()
            let totals = cleared.GetValueOrDefault(hour.Item)
            select new SchedulingReserveRow(
                hour.Item, forecast.TotalMw(hour.Index), totals?.ReserveRequiredMw ?? SchedulingReserve.ObjectiveMw(forecast, hour.Index, day.Rules), totals?.ReserveShortMw, totals?.ReservePrice));
    }
}
