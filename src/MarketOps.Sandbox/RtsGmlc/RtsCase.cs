using MarketOps.Contracts;

namespace MarketOps.Sandbox.RtsGmlc;

/// <summary>Reads a folder in the layout of NREL's RTS-GMLC.</summary>
internal static class RtsCase
{
    /// <summary>The synchronized reserve where the case names none, as a part of the peak load.</summary>
    private const decimal ReservePart = 0.03m;

    public static PowerSystem Read(string path, Horizon horizon, Draws draws)
    {
        var (folder, rules) = (new CaseFolder(path), new MarketRules());
        var series = new TimeSeries(folder, horizon, draws);
        var grid = new RtsGrid(folder, series.LoadColumn);
        series.RequireKnown(TimeSeries.Load, grid.Areas.Select(area => area.Name), $"in the column '{series.LoadColumn}' of bus.csv");
        ZoneLoad[] loads = [.. grid.Areas.Select(area => LoadOf(area, series, horizon, folder.Warnings))];
        var ownership = new Ownership(grid.Network.Zones);
        var units = new RtsFleet(folder, grid, series, ownership, rules).Read(horizon.Start);

        rules = rules with
        {
            SynchronizedReserveMw = ReserveMw(folder, loads),
            MaxOfferSegments = Math.Max(rules.MaxOfferSegments, units.Max(unit => unit.Costs.Curve.Count)),
        };
        return new PowerSystem
        {
            Name = Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path))),
            Rules = rules,
            Network = grid.Network,
            Companies = ownership.Companies,
            Generators = MeritOrder.WithInitialStatus(units, loads, horizon.Days[0]),
            Loads = loads,
            Warnings = [.. folder.Warnings.Distinct()],
        };
    }

    private static ZoneLoad LoadOf(RtsArea area, TimeSeries series, Horizon horizon, List<string> warnings)
    {
        if (series.Of(area.Name, TimeSeries.Load) is { } load)
        {
            if (area.LoadMw == 0 && load.Forecast.Any(mw => mw > 0))
                warnings.Add(area.FirstBus.Note($"no bus of {area.Zone.Name} has a 'MW Load', so its load is spread evenly over them"));
            return new(area.Zone.Name, load);
        }

        if (area.LoadMw > 0)
            warnings.Add($"timeseries_pointers.csv: {area.Zone.Name} has no series of MW Load, so its load stays at the {area.LoadMw} MW of bus.csv.");
        return new(area.Zone.Name, Profile.Over(horizon, _ => (double)area.LoadMw, _ => (double)area.LoadMw));
    }

    /// <summary>The market has one reserve zone, so the areas' spinning requirements are added up.</summary>
    private static decimal ReserveMw(CaseFolder folder, ZoneLoad[] loads)
    {
        var spinning = folder.RowsOf("reserves.csv", "Reserve Product")
            .Where(row => row.Text("Reserve Product").StartsWith("Spin_Up", StringComparison.OrdinalIgnoreCase))
            .Select(row => row.OptionalNumber("Requirement (MW)"))
            .ToList();
        var peakMw = Enumerable.Range(0, loads[0].Mw.Forecast.Count).Max(hour => loads.Sum(load => load.Mw.Forecast[hour]));
        return spinning.Any(mw => mw is not null) ? spinning.Sum()!.Value : Math.Round(ReservePart * (decimal)peakMw, 1);
    }
}
