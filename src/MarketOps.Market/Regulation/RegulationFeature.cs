using MarketOps.Market.Bids;
using MarketOps.Market.Calendar;
using MarketOps.Market.Forecasts;
using MarketOps.Market.Performance;
using MarketOps.Market.RealTime;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;
using Marten;

namespace MarketOps.Market.Regulation;

internal sealed class RegulationFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        RegisterOffers(catalog);
        RegisterOrders(catalog);
        RegisterClearings(catalog);
        RegisterIntervals(catalog);
    }

    private static void RegisterOffers(Catalog catalog)
    {
        catalog.Command<SubmitRegulationOffer>(
            async (command, scope) => RegulationOfferRules.Decide(command, await OfferContextAsync(command.OperatingDay, command.Resource, scope)), Role.Participant);
        catalog.Command<UpdateRegulationOffer>(
            async (command, scope) => RegulationOfferRules.Decide(command, await OfferContextAsync(command.OperatingDay, command.Resource, scope)), Role.Participant);
        catalog.Query<RegulationOffersQuery, RegulationOfferRow>(async (query, scope) => scope.Page(
            from offered in await RegulationBook.ReadAsync(query.Day, scope.History, scope.Owner(query.Participant))
            where (query.Resource ?? offered.Resource) == offered.Resource
            select new RegulationOfferRow(offered.Day, offered.Participant, offered.Resource, offered.Revision, offered.Offer)));
    }

    private static void RegisterOrders(Catalog catalog)
    {
        OnOrders<SetRegulationRequirement>(command => command.OperatingDay, (command, gate, _) => Task.FromResult(RegulationOrderRules.Decide(command, gate)));
        OnOrders<SuspendRegulation>(command => command.OperatingDay, async (command, gate, history) =>
            RegulationOrderRules.Decide(command, gate, await history.ReadAsync(Members.Stream), await history.ReadAsync(BiddingTerms.Stream)));
        OnOrders<ReassignRegulation>(command => command.OperatingDay, async (command, gate, history) =>
        {
            var regulator = Regulator.Find(command.Resource, await history.ReadAsync(Members.Stream), await history.ReadAsync(BiddingTerms.Stream));
            var book = regulator is null ? RegulationBook.Empty : await history.ReadAsync(RegulationBook.Stream(command.OperatingDay, regulator.Participant));
            return RegulationOrderRules.Decide(command, gate, book.Offers.GetValueOrDefault(command.Resource), await history.ReadAsync(RegulationClearings.Stream(command.OperatingDay)));
        });
        catalog.Query<RegulationOrdersQuery, RegulationOrderRow>(async (query, scope) =>
        {
            var owner = scope.Owner(query.Participant);
            return scope.Page((await scope.History.ReadAsync(RegulationOrders.Stream(query.Day))).Rows.Where(row => (owner ?? row.Participant) == row.Participant));
        });
        catalog.Query<RegulationRequirementsQuery, RegulationRequirementRow>(async (query, scope) =>
        {
            var day = (await scope.History.ReadAsync(Rulebooks.Stream)).Day(query.Day);
            var (orders, forecast) = (await scope.History.ReadAsync(RegulationOrders.Stream(query.Day)), await scope.History.ReadAsync(LoadForecast.Stream(query.Day)));
            return scope.Page(day.Hours.Select(hour => orders.Requirement(day, hour, forecast)));
        });

        void OnOrders<T>(Func<T, DateOnly> dayOf, Func<T, Gate, History, Task<Decision>> decide)
            where T : ICommand => catalog.Command<T>(
            async (command, scope) =>
            {
                await scope.Transaction.LockAsync(RegulationOrders.Stream(dayOf(command)).Key);
                return await decide(command, await Gate.EnterAsync(dayOf(command), scope), scope.History);
            },
            Role.Operator);
    }

    private static void RegisterClearings(Catalog catalog)
    {
        catalog.Query<RegulationResultsQuery, RegulationResultRow>(async (query, scope) => scope.Page((await ClearedAsync(query.Day, null, scope)).Select(cleared => cleared.Result)));
        catalog.Query<RegulationRanksQuery, RegulationRankRow>(async (query, scope) =>
        {
            var owner = scope.Owner(query.Participant);
            return scope.Page((await ClearedAsync(query.Day, query.HourBeginning, scope)).SelectMany(cleared => cleared.Ranks).Where(row => (owner ?? row.Participant) == row.Participant));
        });
        catalog.Query<RegulationPivotalTestsQuery, RegulationPivotalTestRow>(async (query, scope) =>
        {
            var owner = scope.Owner(query.Participant);
            return scope.Page((await ClearedAsync(query.Day, query.HourBeginning, scope)).SelectMany(cleared => cleared.Tests).Where(row => (owner ?? row.Participant) == row.Participant));
        });
        catalog.Query<RegulationAssignmentsQuery, RegulationAssignmentRow>(async (query, scope) =>
        {
            var (owner, lastVisible) = (scope.Owner(query.Participant), await LastVisibleHourAsync(query.Day, scope));
            var assignments = await scope.History.ReadAsync(RegulationAssignments.Stream(query.Day));
            return scope.Page(
                from hour in assignments.ByHour.Keys
                where hour <= lastVisible && Holds(hour, hour + OperatingDay.Hour)
                from row in assignments.Rows(hour)
                where (owner ?? row.Participant) == row.Participant && (query.Resource ?? row.Resource) == row.Resource && Holds(row.Start, row.End)
                select row);

            bool Holds(DateTimeOffset start, DateTimeOffset end) => !(query.At < start || query.At >= end);
        });
    }

    private static void RegisterIntervals(Catalog catalog)
    {
        catalog.View<RegulationPriceView>().From<RegulationPriced>((e, _) => new(ViewId.Of(e.Day, e.Prices.Start), e.Prices, e.DeficiencyMw));
        catalog.View<RegulationCostView>().From<RegulationPriced>((e, _) => new(ViewId.Of(e.Day, e.Prices.Start), [.. e.Provided.Select(provided => new RegulationCostRow(
            e.Prices.Start, provided.Assignment.Participant, provided.Assignment.Resource, provided.Assignment.Signal, provided.Assignment.Mw,
            provided.Offer, provided.Lmp, provided.LostOpportunityPerHour))]));
        catalog.Query<RegulationPricesQuery, RegulationPriceRow>(async (query, scope) => scope.Page(await PricesAsync(query.Day, scope)));
        catalog.Query<HourlyRegulationPricesQuery, HourlyRegulationPriceRow>(async (query, scope) =>
        {
            var day = (await scope.History.ReadAsync(Rulebooks.Stream)).Day(query.Day);
            return scope.Page((await PricesAsync(query.Day, scope)).GroupBy(row => day.HourStart(day.HourOf(row.Start)), (hour, intervals) => RegulationPrices.Mean(hour, [.. intervals])));
        });
        catalog.Query<RegulationDeficienciesQuery, RegulationDeficiencyRow>((query, scope) => scope.PageAsync(
            scope.Of<RegulationPriceView>(query.Day).Where(view => view.DeficiencyMw > 0),
            view => new[] { new RegulationDeficiencyRow(view.Row.Start, view.Row.RequirementMw, view.DeficiencyMw) }));
        catalog.Query<RegulationCostsQuery, RegulationCostRow>((query, scope) =>
        {
            var owner = scope.Owner(query.Participant);
            return scope.PageAsync(scope.Of<RegulationCostView>(query.Day, query.Start), view =>
                view.Rows.Where(row => (owner ?? row.Participant) == row.Participant && (query.Resource ?? row.Resource) == row.Resource));
        });
    }

    private static async Task<RegulationOfferContext> OfferContextAsync(DateOnly date, string resource, CommandScope scope)
    {
        var (history, book) = (scope.History, RegulationBook.Stream(date, scope.Actor.Name));
        var gate = await Gate.EnterAsync(date, scope, book, BiddingTerms.Stream, RegulationClearings.Stream(date));
        var (members, terms) = (await history.ReadAsync(Members.Stream), await history.ReadAsync(BiddingTerms.Stream));
        var performance = await RegulationStanding.ReadAsync(gate.Day.Start, history);
        return new(
            gate, faults => Regulator.Require(resource, scope.Actor.Name, members, terms, "resource", faults), (await history.ReadAsync(book)).Offers.GetValueOrDefault(resource),
            await history.ReadAsync(RegulationClearings.Stream(date)), performance.HistoricMileage);
    }

    private static async Task<IEnumerable<RegulationPriceRow>> PricesAsync(DateOnly day, QueryScope scope)
    {
        var corrections = await PricesFeature.LastCorrectionsAsync(day, MarketKind.RealTime, start: null, scope);
        return (await scope.Of<RegulationPriceView>(day).ToListAsync(scope.Cancellation)).Select(view => view.Row.As(corrections.GetValueOrDefault(view.Row.Start))).OrderBy(row => row.Start);
    }

    private static async Task<IEnumerable<RegulationCleared>> ClearedAsync(DateOnly day, DateTimeOffset? hour, QueryScope scope)
    {
        var lastVisible = await LastVisibleHourAsync(day, scope);
        return (await scope.History.ReadAsync(RegulationClearings.Stream(day))).ByHour.Where(cleared => cleared.Key <= lastVisible && (hour ?? cleared.Key) == cleared.Key).Select(cleared => cleared.Value);
    }

    /// <summary>Participants all learn an hour's results at its posting.</summary>
    private static async Task<DateTimeOffset> LastVisibleHourAsync(DateOnly day, QueryScope scope) => scope.Actor.Role == Role.Participant
        ? (await scope.History.ReadAsync(AsoPosted.Stream(day))).Event?.HourBeginning ?? DateTimeOffset.MinValue
        : DateTimeOffset.MaxValue;
}

internal sealed record RegulationCostView(string Id, IReadOnlyList<RegulationCostRow> Rows) : IView;
