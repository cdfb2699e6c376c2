namespace MarketOps.Market.Rulebook;

internal sealed class RulebookFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.Command<AdoptRulebook>(AdoptRulebookRule.HandleAsync, Role.Operator);
        catalog.Query<RulebookPresetsQuery, RulebookPresetRow>((_, scope) => Task.FromResult(scope.Page(Presets.All)));
        catalog.Query<RulebooksQuery, RulebookRow>(async (_, scope) => scope.Page((await scope.History.ReadAsync(Rulebooks.Stream)).Versions));
    }
}
