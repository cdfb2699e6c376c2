using MarketOps.Contracts;
using MarketOps.Sandbox.Sheets;

namespace MarketOps.Sandbox.RtsGmlc;

/// <summary>gen.csv and initial_status.csv.</summary>
internal sealed class RtsFleet(CaseFolder folder, RtsGrid grid, TimeSeries series, Ownership ownership, MarketRules rules)
{
    private readonly Identifiers _ids = new();

    public IReadOnlyList<Generator> Read(DateTimeOffset start)
    {
        var table = folder.Required("gen.csv", "GEN UID");
        var names = table.Rows.Select(row => row.Text("GEN UID")).ToList();
        foreach (var twins in table.Rows.GroupBy(row => Sheet.Key(row.Text("GEN UID"))).Where(rows => rows.Count() > 1))
            throw twins.ElementAt(1).Error($"the unit {twins.First().Text("GEN UID")} is there twice");
        series.RequireKnown(TimeSeries.Maximum, names, "a unit in gen.csv");
        series.RequireKnown(TimeSeries.Minimum, names, "a unit in gen.csv");
        var initial = new RtsInitialStatus(folder, names, start);

        List<Generator> units = [];
        List<string> leftOut = [];
        foreach (var (row, name) in table.Rows.Zip(names))
        {
            if (Unit(row, name) is { } unit)
                units.Add(unit.SelfScheduled ? unit : unit with { Initial = initial.Of(name, unit) });
            else
                leftOut.Add(name);
        }

        if (leftOut.Count > 0)
            folder.Warnings.Add($"{table.Path}: storage, concentrating solar and units of 0 MW are left out: {string.Join(", ", leftOut)}.");
        return units.Count > 0 ? units : throw table.HeaderError("no unit can generate");
    }

    private Generator? Unit(SheetRow row, string name)
    {
        var (type, fuel) = (row.OptionalText("Unit Type")?.ToUpperInvariant(), FuelOf(row));
        if (type is "STORAGE" or "CSP" or "SYNC_COND" || fuel?.ToUpperInvariant() == "STORAGE")
            return null;

        var (available, mustTake) = (series.Of(name, TimeSeries.Maximum), series.Of(name, TimeSeries.Minimum));
        var ratedMw = available is null ? row.Number("PMax MW") : row.OptionalNumber("PMax MW") ?? 0;
        var maxMw = Math.Max(ratedMw, (decimal)(available?.Forecast.Max() ?? 0));
        if (maxMw < 0.001m)
            return null;
        var minMw = row.OptionalNumber("PMin MW") ?? 0;
        if (minMw > maxMw)
            throw row.Error($"'PMin MW' is {minMw}, above the maximum of {maxMw}");

        var technology = TechnologyOf(type, fuel);
        var isRenewable = technology is Technology.Wind or Technology.Solar or Technology.Hydro;
        if (available is null && technology is Technology.Wind or Technology.Solar)
            folder.Warnings.Add(row.Note($"{name} has no series of PMax MW, so it is always fully available"));
        var id = _ids.For(name);
        if (id != name)
            folder.Warnings.Add(row.Note($"'{name}' cannot be a resource's id, and becomes {id}"));

        var bus = grid.Bus(row, "Bus ID");
        var (failure, repair) = (row.OptionalNumber("MTTF Hr"), row.OptionalNumber("MTTR Hr"));
        return new()
        {
            Id = id,
            Owner = ownership.OwnerOf(bus.Zone, technology),
            Bus = bus.PnodeId,
            Technology = technology,
            Fuel = fuel,
            MaxMw = maxMw,
            MinMw = minMw,
            RampMwPerMinute = Math.Max(0.001m, row.OptionalNumber("Ramp Rate MW/Min") is > 0 and var ramp ? ramp : maxMw),
            Costs = new RtsCosts(row, rules, folder.Warnings).Read(technology, minMw, maxMw),
            SelfScheduled = isRenewable,
            Available = available is null ? null : available with { Actual = [.. available.Actual.Select(mw => Math.Min(mw, (double)maxMw))] },
            MustTake = mustTake,
            Reliability = !isRenewable && failure > 0 && repair > 0 ? new((double)failure, (double)repair) : null,
        };
    }

    private static string? FuelOf(SheetRow row) => row.OptionalText("Fuel")?.ToUpperInvariant() switch
    {
        "B" => "Biomass",
        "C" => "Coal",
        "E" => "Geothermal",
        "G" or "NG" => "Gas",
        "H" => "Hydro",
        "N" => "Nuclear",
        "O" => "Oil",
        "S" => "Solar",
        "W" => "Wind",
        _ => row.OptionalText("Fuel"),
    };

    private static Technology TechnologyOf(string? type, string? fuel) => (type, fuel?.ToUpperInvariant()) switch
    {
        ("NUCLEAR", _) or (_, "NUCLEAR") => Technology.Nuclear,
        ("WIND", _) or (_, "WIND") => Technology.Wind,
        ("PV" or "RTPV", _) or (_, "SOLAR") => Technology.Solar,
        ("HYDRO" or "ROR", _) or (_, "HYDRO") => Technology.Hydro,
        ("CT" or "GT", _) => Technology.CombustionTurbine,
        ("CC", _) => Technology.CombinedCycle,
        ("STEAM" or "ST", _) or (_, "COAL") => Technology.Steam,
        _ => Technology.Other,
    };
}
