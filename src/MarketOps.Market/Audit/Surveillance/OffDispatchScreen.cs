using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Settlement;

namespace MarketOps.Market.Audit;

/// <summary>Sums up settlement's verdicts, so that a unit is off dispatch here exactly where it was for its bill.</summary>
internal static class OffDispatchScreen
{
    public static async Task<IEnumerable<OffDispatchRow>> RowsAsync(OffDispatchScreenQuery query, OperatingDay day, QueryScope scope)
    {
        var resources = (await scope.History.ReadAsync(Members.Stream)).Resources.Values.Where(resource => query.Covers(resource.Owner, resource.Resource));
        List<OffDispatchRow> rows = [];
        foreach (var owner in resources.Select(resource => resource.Owner).Distinct().Order(StringComparer.Ordinal))
        {
            var deviations = await DeviationsFeature.RowsAsync(new() { Day = day.Date, Participant = owner, Resource = query.Resource, Kind = DeviationKind.Unit }, scope);
            rows.AddRange(deviations.GroupBy(row => (row.Resource, row.Rule), (_, periods) => Sum(day.Date, [.. periods])));
        }

        return rows;
    }

    private static OffDispatchRow Sum(DateOnly day, DeviationRow[] periods)
    {
        var (first, assessed) = (periods[0], Array.FindAll(periods, period => period.Exemption is null));
        var minutes = assessed.Sum(MinutesOf);
        var worst = assessed.Max(period => period.OffDispatchPercent) ?? 0;
        return new(day, first.Participant, first.Resource!, first.Rule!.Value, first.Start, periods.Sum(MinutesOf) - minutes, minutes, Mwh(1), Mwh(-1), worst);

        decimal Mwh(int sign) => Math.Round(assessed.Sum(period => Math.Max(sign * period.DeviationMw, 0) * MinutesOf(period)) / 60, 3, MidpointRounding.AwayFromZero);
    }

    private static int MinutesOf(DeviationRow period) => (int)(period.End - period.Start).TotalMinutes;
}
