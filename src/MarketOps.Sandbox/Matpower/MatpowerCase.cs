namespace MarketOps.Sandbox.Matpower;

/// <param name="LoadMw">With what its shunt draws at nominal voltage, as in MATPOWER's DC model.</param>
internal sealed record MatpowerBus(int Number, string? Name, int Area, double LoadMw, double VoltageKv);

/// <param name="Bus">An index into the case's buses.</param>
/// <param name="Cost">Its row of <c>gencost</c>, if the case has that table.</param>
internal sealed record MatpowerGenerator(MatlabRow Row, int Bus, bool InService, double MinMw, double MaxMw, MatlabRow? Cost, string? Fuel);

/// <param name="From">An index into the case's buses.</param>
/// <param name="NormalMw">Infinity where it has no limit.</param>
internal sealed record MatpowerBranch(
    MatlabRow Row, int From, int To, double Resistance, double Reactance, double TapRatio, double ShiftDegrees, double NormalMw, double EmergencyMw);

/// <summary>A case in version 2 of MATPOWER's format, without its isolated buses and the branches that are out of service.</summary>
internal sealed class MatpowerCase
{
    private const int IsolatedType = 4;

    /// <summary>Stands for a generator's infinite limit.</summary>
    private const double UnlimitedMw = 1e6;

    /// <summary>Tables that bear on a dispatch only with MATPOWER's extensions.</summary>
    private static readonly string[] Extensions = ["dcline", "A", "N", "if", "reserves", "softlims"];

    /// <summary>By bus number; null for an isolated bus.</summary>
    private readonly Dictionary<int, int?> _indexOf = [];

    public MatpowerCase(string path)
    {
        var file = new MatlabFile(path);
        Path = path;
        if (file.Find("version") is [var version] && version.Text(1, "the version") != "2")
            throw version.Fault("only version 2 of MATPOWER's format is read");
        var baseMva = file.Require("baseMVA")[0];
        BaseMva = baseMva.Finite(1, "baseMVA") is > 0 and var mva ? mva : throw baseMva.Fault("baseMVA must be positive");
        ReadBuses(Rectangular(file.Require("bus")), file.Find("bus_name"));
        ReadGenerators(Rectangular(file.Require("gen")), file.Find("gencost"), file.Find("genfuel"));
        var branches = Rectangular(file.Find("branch") ?? throw new CaseException($"{path}: it has no 'branch'."));
        BranchRows = branches.Length;
        Branches = [.. branches.Select(ReadBranch).OfType<MatpowerBranch>()];
        foreach (var name in file.Names.Select(name => name.Split('.')[0]).Intersect(Extensions))
            Warnings.Add($"{path}: '{name}' belongs to an extension of MATPOWER, and is left out.");
    }

    public string Path { get; }

    public double BaseMva { get; }

    public List<MatpowerBus> Buses { get; } = [];

    public List<MatpowerGenerator> Generators { get; } = [];

    public IReadOnlyList<MatpowerBranch> Branches { get; }

    /// <summary>How many rows the branch table has, in service or not.</summary>
    public int BranchRows { get; }

    public List<string> Warnings { get; } = [];

    /// <summary>A cell too many or too few, or one that is arithmetic, would shift the columns after it.</summary>
    private static MatlabRow[] Rectangular(MatlabRow[] rows)
    {
        foreach (var row in rows)
        {
            if (row.Cells.Length != rows[0].Cells.Length)
                throw row.Fault($"it has {row.Cells.Length} columns, and the first row has {rows[0].Cells.Length}");
            if (Array.Find(row.Cells, cell => cell is "+" or "-" or "*" or "/") is { } sign)
                throw row.Fault($"'{sign}' is not a number");
        }

        return rows;
    }

    private void ReadBuses(MatlabRow[] rows, MatlabRow[]? names)
    {
        foreach (var row in rows)
        {
            var (number, isIsolated) = (row.Whole(1, "bus_i"), row.Whole(2, "type") == IsolatedType);
            var loadMw = row.Finite(3, "Pd") + row.Finite(5, "Gs");
            if (number < 1 || !_indexOf.TryAdd(number, isIsolated ? null : Buses.Count))
                throw row.Fault(number < 1 ? $"the bus number {number} is not positive" : $"bus {number} is listed twice");
            if (!isIsolated)
                Buses.Add(new(number, names?.ElementAtOrDefault(row.Number - 1)?.Text(1, "the name"), row.Whole(7, "area"), loadMw, row.Finite(10, "baseKV")));
            else if (loadMw != 0)
                Warnings.Add($"{Path}, line {row.Line}: bus {number} is marked isolated, so its {loadMw} MW of load is left out.");
        }

        if (Buses.Count == 0)
            throw new CaseException($"{Path}: every bus is marked isolated.");
    }

    private void ReadGenerators(MatlabRow[] rows, MatlabRow[]? costs, MatlabRow[]? fuels)
    {
        // A second block of costs is for reactive power.
        if (costs is not null && costs.Length != rows.Length && costs.Length != 2 * rows.Length)
            throw new CaseException($"{Path}: 'gencost' has {costs.Length} rows for {rows.Length} generators.");
        foreach (var (index, row) in rows.Index())
        {
            if (BusAt(row, 1, "bus") is not { } bus)
                continue;
            var (inService, maxMw, minMw) = (row.Finite(8, "status") > 0, Bounded(row.Limit(9, "Pmax")), Bounded(row.Limit(10, "Pmin")));
            if (inService && minMw > maxMw)
                throw row.Fault($"Pmin, {minMw} MW, is above Pmax, {maxMw} MW");
            Generators.Add(new(row, bus, inService, minMw, maxMw, costs?[index], fuels?.ElementAtOrDefault(index)?.Text(1, "the fuel")));
        }

        static double Bounded(double mw) => Math.Clamp(mw, -UnlimitedMw, UnlimitedMw);
    }

    private MatpowerBranch? ReadBranch(MatlabRow row)
    {
        if (row.Finite(11, "status") <= 0 || (BusAt(row, 1, "fbus"), BusAt(row, 2, "tbus")) is not ({ } from, { } to))
            return null;
        if (from == to)
            throw row.Fault($"both ends are at bus {Buses[from].Number}");
        var reactance = row.Finite(4, "x");
        if (reactance == 0)
            throw row.Fault("its reactance is zero, so its flow is undefined. Make its two buses one");
        var normalMw = Rating(6, "rateA") ?? double.PositiveInfinity;
        var tapRatio = row.Finite(9, "ratio") is not 0 and var ratio ? ratio : 1;
        return new(row, from, to, row.Finite(3, "r"), reactance, tapRatio, row.Finite(10, "angle"), normalMw, Rating(8, "rateC") ?? normalMw);

        double? Rating(int column, string heading) => row.Limit(column, heading) switch
        {
            0 => null,
            < 0 => throw row.Fault($"{heading} is negative"),
            > 1e9 => double.PositiveInfinity,
            var mw => mw,
        };
    }

    private int? BusAt(MatlabRow row, int column, string heading) =>
        _indexOf.TryGetValue(row.Whole(column, heading), out var index) ? index : throw row.Fault($"there is no bus {row.Cells[column - 1]}");
}
