namespace MarketOps.Contracts;

/// <summary>Public: the rulebooks that can be adopted by name, or changed and then adopted whole.</summary>
public sealed record RulebookPresetsQuery : Query<RulebookPresetRow>;

/// <param name="Name">The year of the manual whose values it has: <c>2022</c>, <c>2015</c> or <c>2005</c>.</param>
public sealed record RulebookPresetRow(string Name, MarketRules Rules);
