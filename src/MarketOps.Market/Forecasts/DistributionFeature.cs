using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Forecasts;

internal sealed class DistributionFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.Command<SubmitDistributionForecast>(DistributionRules.HandleAsync, Role.Participant);
        catalog.Command<SubmitBusDistribution>(DistributionRules.HandleAsync, Role.Participant);
        catalog.Query<DistributionForecastsQuery, DistributionForecastRow>(async (query, scope) =>
        {
            var owner = scope.Owner(query.Participant);
            var day = (await scope.History.ReadAsync(Rulebooks.Stream)).Day(query.Day);
            return scope.Page(
                from forecast in (await scope.History.ReadAsync(Distribution.Stream(query.Day))).Forecasts.Values
                where (owner ?? forecast.Participant) == forecast.Participant
                from hour in forecast.HourlyMw.Index()
                select new DistributionForecastRow(day.HourStart(hour.Index), forecast.Participant, forecast.Zone, hour.Item));
        });
        catalog.Query<BusDistributionsQuery, BusDistributionRow>(async (query, scope) =>
        {
            var weights = await Distribution.WeightsAsync(query.Day, scope.History);
            var nodes = (await Distribution.NetworkAsync(query.Day, scope.History)).Nodes;
            return scope.Page(
                from node in nodes
                let id = node.Row.PnodeId
                where node.Row.Type is PnodeType.Zone or PnodeType.Aggregate && (query.PnodeId ?? id) == id
                let source = weights.TryGetValue(id, out var given) ? given.Source : DistributionSource.Model
                from member in node.Buses.Zip(node.Weights)
                select new BusDistributionRow(id, nodes[member.First].Row.PnodeId, member.Second, source));
        });
    }
}
