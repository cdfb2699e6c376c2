using MarketOps.Market.Mitigation;
using MarketOps.Market.Offers;
using MarketOps.Market.Registry;
using MarketOps.Market.Regulation;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Audit;

/// <summary>Sums up the three pivotal supplier tests that the runs recorded, and the caps that came of them.</summary>
internal static class MarketPowerScreens
{
    public static async Task<IEnumerable<PivotalScreenRow>> PivotalAsync(PivotalScreenQuery query, OperatingDay day, QueryScope scope)
    {
        var members = await scope.History.ReadAsync(Members.Stream);
        var energy =
            from run in await scope.History.ScanAsync<EnergyPivotalTestsRun>([EnergyPivotalTestsRun.Stream(day.Date)])
            from test in run.Tests
            from supplier in test.Suppliers
            let resources = supplier.Fails ? test.Failing.Where(resource => members.Resources[resource].Owner == supplier.Participant) : []
            select Tested(supplier.Participant, ScreenedProduct.Energy, run.Run, supplier.Fails, supplier.Index, resources) with { Facility = test.Facility, Contingency = test.Contingency };
        var regulation =
            from hour in (await scope.History.ReadAsync(RegulationClearings.Stream(day.Date))).ByHour.Values
            from test in hour.Tests
            let resources = test.Passed ? [] : hour.Ranks.Where(rank => rank.Participant == test.Participant).Select(rank => rank.Resource)
            select Tested(test.Participant, ScreenedProduct.Regulation, RunKind.Aso, !test.Passed, test.ResidualSupplyIndex, resources);

        return energy.Concat(regulation)
            .GroupBy(row => (row.Participant, row.Product, row.Run, row.Facility, row.Contingency))
            .Select(tests => tests.First() with
            {
                Tests = tests.Count(),
                Failures = tests.Sum(test => test.Failures),
                LowestIndex = tests.Min(test => test.LowestIndex),
                Resources = [.. tests.SelectMany(test => test.Resources).Distinct().Order(StringComparer.Ordinal)],
            })
            .Where(row => row.Failures > 0 && query.Covers([row.Participant], row.Resources))
            .OrderBy(row => row.Participant, StringComparer.Ordinal);

        PivotalScreenRow Tested(string participant, ScreenedProduct product, RunKind run, bool fails, decimal index, IEnumerable<string> resources) =>
            new(day.Date, participant, product, run, null, null, 1, fails ? 1 : 0, Math.Round(index, 3), [.. resources]);
    }

    public static async Task<IEnumerable<CappedHoursRow>> CappedHoursAsync(CappedHoursScreenQuery query, OperatingDay day, QueryScope scope)
    {
        return
            from caps in (await scope.History.ReadAsync(OfferCaps.Stream(day.Date))).ByResource.Values
            where query.Covers(caps[0].Participant, caps[0].Resource)
            select new CappedHoursRow(
                day.Date, caps[0].Participant, caps[0].Resource, Hours(caps), Hours(caps.FindAll(cap => cap.Run == RunKind.DayAhead)), Hours(caps.FindAll(cap => cap.OnCost)));

        decimal Hours(IReadOnlyList<OfferCapRow> caps) =>
            Math.Round((decimal)day.Intervals.Count(start => caps.Any(cap => cap.Start <= start && start < cap.End)) / OperatingDay.IntervalsPerHour, 3);
    }
}
