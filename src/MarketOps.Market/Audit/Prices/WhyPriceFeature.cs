using MarketOps.Client;
using MarketOps.Market.Calendar;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;
using Marten;

namespace MarketOps.Market.Audit;

/// <summary>Explains a posted price from a replay of its run, so that nothing more is stored for it.</summary>
internal sealed class WhyPriceFeature : IFeature
{
    public void Register(Catalog catalog) => catalog.Query<WhyPriceQuery, WhyPriceRow>(async (query, scope) =>
    {
        var day = (await scope.History.ReadAsync(Rulebooks.Stream)).DayOf(query.At);
        return await scope.OncePostedAsync(day.Date, async () => scope.Page<WhyPriceRow>(await ExplainAsync(query, day, scope.Aside()) is { } row ? [row] : []));
    });

    private static async Task<WhyPriceRow?> ExplainAsync(WhyPriceQuery query, OperatingDay day, QueryScope scope)
    {
        var start = query.At.ToUniversalTime().AddTicks(-((query.At - day.Start).Ticks % CurrentPrices.PeriodOf(query.Market).Ticks));
        if (await VersionsAsync(query, day.Date, start, scope) is not [var first, ..] versions)
            return null;

        var isOfRun = first.Version == PricesView.FirstVersion;
        var changed = versions.Where((version, i) => i == 0 || version with { Version = 0 } != versions[i - 1] with { Version = 0 }).Select(version => version.Version).ToHashSet();
        var corrections = await scope.Of<PriceCorrectionView>(day.Date, query.Market, start).ToListAsync(scope.Cancellation);
        var row = new WhyPriceRow(query.Market, start, query.PnodeId, versions[^1].Version, versions[^1].Lmp, PriceSource.Operator)
        {
            Correction = versions[^1].Lmp - (isOfRun ? first.Lmp : 0),
            Corrections = [.. corrections.Select(view => view.Row).Where(correction => changed.Contains(correction.Version)).OrderBy(correction => correction.Version)],
            Marginal = [],
        };

        var isStaff = Actor.Staff.Contains(scope.Actor.Role);
        try
        {
            row = isOfRun ? await PriceParts.AddAsync(row, first, await PricedPeriod.ReadAsync(query.Market, start, scope.History)) : row;
        }
        catch (Exception failure) when (failure is ReplayException or InvalidDataException)
        {
            throw new QueryRefusedException([new(FaultCodes.WrongState, "at", $"The record of the run does not account for this price.{(isStaff ? $" {failure.Message}" : "")}", Value: start.Iso())]);
        }

        return isStaff ? row : row with { Marginal = null, Run = null };
    }

    /// <summary>The node's price in each version up to the one asked for.</summary>
    private static async Task<PriceRow[]> VersionsAsync(WhyPriceQuery query, DateOnly date, DateTimeOffset start, QueryScope scope)
    {
        var views = await scope.Of<PricesView>(date, query.Market, start).ToListAsync(scope.Cancellation);
        if (views.Count == 0)
            return [];

        PriceRow[] all = [.. views.OrderBy(view => view.Version).SelectMany(view => view.Rows(query.PnodeId, isCurrent: false))];
        var faults = new Faults();
        if (faults.Require(all.Length > 0, FaultCodes.NotFound, "pnodeId", "The period has no such pricing node.", value: query.PnodeId) && query.Version is { } version)
            faults.Between("version", version, all[0].Version, all[^1].Version);
        return faults.Any ? throw new QueryRefusedException(faults.All) : Array.FindAll(all, row => !(row.Version > query.Version));
    }
}
