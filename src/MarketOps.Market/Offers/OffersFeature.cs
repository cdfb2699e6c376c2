using MarketOps.Market.Calendar;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Offers;

internal sealed class OffersFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        RegisterCommands(catalog);
        catalog.View<OfferView>().From<OfferSubmitted>((e, stored) => OfferView.Of(e, stored.Timestamp));
        catalog.Query<OffersQuery, OfferRow>((query, scope) => scope.PageAsync(
            scope.Of<OfferView>(query.Day, scope.Owner(query.Participant)).WhereGiven(query.Resource, view => view.Row.Resource == query.Resource),
            view => new[] { view.Row }));
        catalog.Query<OfferHoursQuery, OfferHourRow>(HoursAsync);
        catalog.Query<OfferScreensQuery, OfferScreenRow>(ScreensAsync);
        catalog.Query<MustOfferBreachesQuery, MustOfferBreachRow>(async (query, scope) =>
        {
            var owner = scope.Owner(query.Participant);
            var breaches = (await scope.History.ReadAsync(MustOfferChecked.Stream(query.Day))).Event?.Breaches ?? [];
            return scope.Page(breaches.Where(row => (owner ?? row.Participant) == row.Participant));
        });
        catalog.Query<ResourceTermsQuery, ResourceTermsRow>(async (query, scope) =>
        {
            var fleet = await scope.History.ReadAsync(FleetTerms.Stream);
            return scope.Page((await ResourcesAsync(query.Participant, scope)).Select(resource => fleet.Of(resource.Resource).On(query.Day, resource)));
        });
        catalog.Query<ParameterExceptionsQuery, ParameterExceptionRow>(async (query, scope) =>
        {
            var fleet = await scope.History.ReadAsync(FleetTerms.Stream);
            return scope.Page((await ResourcesAsync(query.Participant, scope)).SelectMany(resource => fleet.Of(resource.Resource).Exceptions));
        });
        catalog.Query<AlertsQuery, AlertRow>(async (query, scope) =>
            scope.Page((await scope.History.ReadAsync(DayConditions.Stream(query.Day))).Alerts.Values.Select(alert => new AlertRow(alert.Kind, alert.Hours, alert.Reason))));
    }

    private static void RegisterCommands(Catalog catalog)
    {
        OnDay<SubmitOffer>(command => (command.OperatingDay, command.Resource), SubmitOfferRule.Decide);
        OnDay<UpdateOffer>(command => (command.OperatingDay, command.Resource), SubmitOfferRule.Decide);
        OnDay<SwitchToCost>(command => (command.OperatingDay, command.Resource), SubmitOfferRule.Decide);
        OnDay<SubmitRealTimeValues>(command => (command.OperatingDay, command.Resource), ParameterRules.Decide);
        OnDay<RequestOfferVerification>(command => (command.OperatingDay, command.Resource), VerificationRules.Decide);
        OnDay<DecideOfferVerification>(command => (command.OperatingDay, command.Resource), VerificationRules.Decide, Role.Operator);
        OnTerms<ElectPriceBased>(ElectionRules.Decide);
        OnTerms<ElectStartupFees>(ElectionRules.Decide);
        OnTerms<ElectStorageModel>(ElectionRules.Decide);
        OnTerms<SubmitHeatInputs>(ElectionRules.Decide);
        OnTerms<SetParameterLimits>(ParameterRules.Decide, Role.Operator);
        OnTerms<RequestParameterException>(ParameterRules.Decide);
        OnTerms<DecideParameterException>(ParameterRules.Decide, Role.Operator);
        OnTerms<EndParameterException>(ParameterRules.Decide);
        catalog.Command<SubmitTemperatureForecast>(ConditionRules.HandleAsync, Role.Operator, Role.Participant);
        catalog.Command<DeclareAlert>(ConditionRules.HandleAsync, Role.Operator);

        void OnDay<T>(Func<T, (DateOnly Day, string Resource)> subject, Func<T, OfferContext, Decision> decide, Role role = Role.Participant)
            where T : ICommand =>
            catalog.Command<T>(async (command, scope) => decide(command, await OfferContext.ReadAsync(subject(command).Day, subject(command).Resource, scope)), role);

        void OnTerms<T>(Func<T, TermsContext, Decision> decide, Role role = Role.Participant)
            where T : ICommand =>
            catalog.Command<T>(async (command, scope) => decide(command, await TermsContext.ReadAsync(scope)), role);
    }

    private static async Task<RegisterResource[]> ResourcesAsync(string? participant, QueryScope scope, string? id = null)
    {
        var owner = scope.Owner(participant);
        return [.. (await scope.History.ReadAsync(Members.Stream)).Resources.Values.Where(resource => (owner ?? resource.Owner) == resource.Owner && (id ?? resource.Resource) == resource.Resource)];
    }

    private static async Task<Page<OfferHourRow>> HoursAsync(OfferHoursQuery query, QueryScope scope)
    {
        var day = (await scope.History.ReadAsync(Rulebooks.Stream)).Day(query.Day);
        var offers = await DayOffer.ReadAsync(day, await ResourcesAsync(query.Participant, scope, query.Resource), scope.History);

        // A pumped storage plant's hours are its award.
        var embargoed = await scope.IsEmbargoedAsync(query.Day);
        return scope.Page(
            from offer in offers
            from hour in day.Hours
            let used = (embargoed ? offer.BeforeClearing() : offer).At(hour)
            where used is not null
            select new OfferHourRow(hour, offer.Resource.Owner, offer.Resource.Resource, used.Limits.Status, used.Limits.MinMw, used.Limits.MaxMw, used.RampMwPerMinute, used.Schedule));
    }

    private static async Task<Page<OfferScreenRow>> ScreensAsync(OfferScreensQuery query, QueryScope scope)
    {
        var rules = (await scope.History.ReadAsync(Rulebooks.Stream)).Day(query.Day).Rules;
        var offers = await scope.History.ReadAsync((await ResourcesAsync(query.Participant, scope)).Select(resource => StandingOffer.Stream(query.Day, resource.Resource)));
        return scope.Page(
            from standing in offers
            from version in standing.Versions.TakeLast(1)
            from result in OfferScreen.Results(version, rules)
            select new OfferScreenRow(
                version.Participant, version.Resource, version.Revision, result.Schedule.Id, result.Hour, result.Segments, standing.Verifications.GetValueOrDefault(result.Schedule.Id)?.Status));
    }
}

internal sealed record OfferView(string Id, OfferRow Row) : IView
{
    public static OfferView Of(OfferSubmitted e, DateTimeOffset at) =>
        new(ViewId.Of(e.Day, e.Participant, e.Resource), new(e.Day, e.Participant, e.Resource, e.Revision, at, e.Source, e.From, e.Offer));
}
