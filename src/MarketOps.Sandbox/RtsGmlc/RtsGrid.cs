using System.Globalization;
using MarketOps.Contracts;
using MarketOps.Sandbox.Sheets;

namespace MarketOps.Sandbox.RtsGmlc;

/// <summary>bus.csv, branch.csv and dc_branch.csv. Each area is a zone, and every branch is a contingency.</summary>
internal sealed class RtsGrid
{
    private readonly OrderedDictionary<string, NetworkBus> _buses = [];

    public RtsGrid(CaseFolder folder, string areaColumn)
    {
        var table = folder.Required("bus.csv", "Bus ID");
        if (!table.Has("MW Load"))
            throw table.HeaderError("there is no column 'MW Load'");
        var hasAreas = table.Rows.Any(row => row.OptionalText(areaColumn) is not null);
        var named = table.Rows.Where(row => NumberOf(row) is null).ToList();
        var keepsNumbers = named.Count == 0;

        // Such as a spreadsheet's row of totals, which would otherwise double the load.
        if (named is [var odd] && table.Rows.Count > 2)
            throw odd.Error($"'Bus ID' is '{odd.Text("Bus ID")}', where every other bus has a whole number");
        if (!keepsNumbers)
            folder.Warnings.Add($"{table.Path}: not every 'Bus ID' is a whole number, so the buses are numbered in their order.");

        var byArea = table.Rows.GroupBy(row => hasAreas ? Sheet.Plain(row.Text(areaColumn)) : "1", StringComparer.OrdinalIgnoreCase).ToList();
        var places = table.Rows.Index().ToDictionary(row => row.Item, row => row.Index + 1);
        long IdOf(SheetRow row) => keepsNumbers ? NumberOf(row)!.Value : places[row];

        // Zones are numbered from the next power of ten, clear of every bus.
        var firstZone = (long)Math.Pow(10, $"{table.Rows.Max(IdOf)}".Length) + 1;
        List<RtsArea> areas = [];
        foreach (var area in byArea)
        {
            var zone = new NetworkZone(firstZone + areas.Count, $"{areaColumn} {area.Key}");
            var loadMw = area.Sum(row => row.OptionalNumber("MW Load") ?? 0);
            areas.Add(new(area.Key, zone, loadMw, area.First()));
            foreach (var row in area)
                Add(row, IdOf(row), zone, weight: loadMw > 0 ? row.OptionalNumber("MW Load") ?? 0 : 1);
        }

        Areas = areas;
        Network = new NetworkModel
        {
            Buses = [.. _buses.Values],
            Zones = [.. areas.Select(area => area.Zone)],
            Branches = [.. Links(folder, "branch.csv").Select(Branch)],
            DcLines = [.. Links(folder, "dc_branch.csv").Select(link => new NetworkDcLine(link.Name, link.From, link.To, link.Row.Number("MW Load")))],
        };
        if (Network.Branches.Count == 0 && _buses.Count > 1)
            folder.Warnings.Add("branch.csv is missing or has no rows: each bus is an island.");
        if (Network.Branches.Count > 0 && Network.Branches.All(branch => branch.NormalMw is null))
            folder.Warnings.Add("branch.csv: no branch has a 'Cont Rating', so flows in the intact network are not limited.");
    }

    public NetworkModel Network { get; }

    public IReadOnlyList<RtsArea> Areas { get; }

    public NetworkBus Bus(SheetRow row, string column) =>
        _buses.GetValueOrDefault(KeyOf(row, column)) ?? throw row.Error($"'{column}' is {row.Text(column)}, which is not in bus.csv");

    private static long? NumberOf(SheetRow row) =>
        long.TryParse(Sheet.Plain(row.Text("Bus ID")), NumberStyles.None, CultureInfo.InvariantCulture, out var id) && id < 1e14 ? id : null;

    private static string KeyOf(SheetRow row, string column) => Sheet.Key(row.Text(column)).TrimStart('0');

    private void Add(SheetRow row, long id, NetworkZone zone, decimal weight)
    {
        var bus = new NetworkBus
        {
            PnodeId = id,
            Name = row.OptionalText("Bus Name") ?? row.Text("Bus ID"),
            Zone = zone.Name,
            VoltageKv = row.OptionalNumber("BaseKV") ?? 0,
            LoadWeight = weight,
        };
        if (!_buses.TryAdd(KeyOf(row, "Bus ID"), bus))
            throw row.Error($"the bus {row.Text("Bus ID")} is there twice");
    }

    private IEnumerable<Link> Links(CaseFolder folder, string file)
    {
        HashSet<string> names = [];
        foreach (var row in folder.RowsOf(file, "UID", "From Bus"))
        {
            var link = new Link(row, row.Text("UID"), Bus(row, "From Bus").PnodeId, Bus(row, "To Bus").PnodeId);
            if (!names.Add(link.Name))
                throw row.Error($"the branch {link.Name} is there twice");
            yield return link.From != link.To ? link : throw row.Error("its two ends are the same bus");
        }
    }

    private static NetworkBranch Branch(Link link)
    {
        var row = link.Row;
        var reactance = (double)row.Number("X", least: -1_000_000);
        if (Math.Abs(reactance) < 1e-8)
            throw row.Error("'X' is zero, so no flow can be worked out; make the two buses one");
        return new()
        {
            Name = link.Name,
            FromBus = link.From,
            ToBus = link.To,
            Reactance = reactance,
            Resistance = (double)(row.OptionalNumber("R", -100, 100) ?? 0),
            TapRatio = (double)(UnlessZero("Tr Ratio", 0.01m, 100) ?? 1),
            NormalMw = UnlessZero("Cont Rating"),
            EmergencyMw = UnlessZero("STE Rating") ?? UnlessZero("LTE Rating"),
            IsContingency = true,
        };

        decimal? UnlessZero(string column, decimal least = 0.001m, decimal most = 1_000_000) =>
            row.OptionalNumber(column) > 0 ? row.Number(column, least, most) : null;
    }

    private sealed record Link(SheetRow Row, string Name, long From, long To);
}

/// <param name="Name">As the case writes it.</param>
/// <param name="LoadMw">The sum of its buses' load in bus.csv.</param>
internal sealed record RtsArea(string Name, NetworkZone Zone, decimal LoadMw, SheetRow FirstBus);
