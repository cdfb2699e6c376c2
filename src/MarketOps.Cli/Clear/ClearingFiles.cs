using System.Text.Json;
using MarketOps.Cli.Export;
using MarketOps.Engine;
using MarketOps.Sandbox;

namespace MarketOps.Cli.Clear;

/// <summary>Writes a clearing's files. The summary goes first and comes back last, so a folder that has one holds one whole run.</summary>
internal static class ClearingFiles
{
    private static readonly JsonSerializerOptions Json = new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower, WriteIndented = true };

    public static void Write(string folder, ClearingCase source, ClearingResult result, ClearingSummary summary)
    {
        using var dispatch = new CsvFile(Path.Combine(folder, "dispatch.csv"), "period,resource,on,mw,reserve_mw");
        using var lmps = new CsvFile(Path.Combine(folder, "lmps.csv"), "period,bus,lmp,energy,congestion,loss");
        using var flows = new CsvFile(Path.Combine(folder, "flows.csv"), "period,branch,from_bus,to_bus,mw,limit_mw,shadow_price");
        using var constraints = new CsvFile(Path.Combine(folder, "constraints.csv"), "period,branch,contingency,mw,limit_mw,shadow_price");
        var grid = source.Problem.Grid;
        foreach (var (t, prices) in result.Periods.Index())
        {
            var period = $"{t + 1}";
            foreach (var (unit, schedule) in source.Problem.Units.Zip(result.Units))
                dispatch.Row(period, CsvFile.Text(unit.Name), schedule.On[t] ? "1" : "0", Number(schedule.Mw[t]), Number(schedule.ReserveMw.Sum(held => held[t])));
            foreach (var (bus, number) in source.BusNumbers.Index())
                lmps.Row(period, $"{number}", Number(prices.Lmp(bus)), Number(prices.EnergyPrice[bus]), Number(prices.CongestionPrice[bus]), Number(prices.LossPrice[bus]));

            var intact = prices.BindingLimits.Where(limit => limit.Contingency is null).ToLookup(limit => limit.Branch, limit => limit.ShadowPrice);
            foreach (var (index, branch) in grid.Branches.Index())
            {
                flows.Row(
                    period, branch.Name, $"{source.BusNumbers[branch.From]}", $"{source.BusNumbers[branch.To]}",
                    Number(prices.FlowMw[index]), Number(double.IsFinite(branch.NormalMw) ? branch.NormalMw : 0), Number(intact[index].Sum()));
            }

            foreach (var limit in prices.BindingLimits)
            {
                var contingency = limit.Contingency is { } lost ? grid.Contingencies[lost].Name : "";
                constraints.Row(period, limit.NameIn(grid), contingency, Number(limit.FlowMw), Number(limit.LimitMw), Number(limit.ShadowPrice));
            }
        }

        var summaryPath = Path.Combine(folder, "summary.json");
        File.Delete(summaryPath);
        foreach (var file in new[] { dispatch, lmps, flows, constraints })
            file.Publish();
        File.WriteAllText(summaryPath + ".partial", JsonSerializer.Serialize(summary, Json) + "\n");
        File.Move(summaryPath + ".partial", summaryPath);
    }

    // Adding zero turns -0 into 0.
    private static string Number(double value) => $"{Math.Round(value, 6) + 0.0:F6}";
}
