using MarketOps.Contracts;
using MarketOps.Sandbox.Sheets;

namespace MarketOps.Sandbox.RtsGmlc;

/// <summary>initial_status.csv: a column for each unit, a row of hours on (or off, if negative), and maybe a row of MW.</summary>
internal sealed class RtsInitialStatus
{
    private readonly IReadOnlyList<SheetRow> _rows;
    private readonly List<string> _warnings;
    private readonly DateTimeOffset _start;

    public RtsInitialStatus(CaseFolder folder, IReadOnlyList<string> units, DateTimeOffset start)
    {
        var table = folder.Optional("initial_status.csv", units);
        (_rows, _warnings, _start) = (table?.Rows ?? [], folder.Warnings, start);
        foreach (var stranger in table?.Columns.ExceptBy(units.Select(Sheet.Key), Sheet.Key) ?? [])
            _warnings.Add($"{table!.Path}: the column '{stranger}' is not a unit in gen.csv, and is passed over.");
    }

    /// <summary>Null where the file does not say.</summary>
    public InitialStatus? Of(string name, Generator unit)
    {
        if (_rows.Count == 0 || _rows[0].OptionalNumber(name, least: -1_000_000) is not { } hours)
            return null;
        if (hours == 0)
            throw _rows[0].Error($"'{name}' is 0; give the hours on as a positive number, or the hours off as a negative one");

        var mw = _rows.Count > 1 ? _rows[1].OptionalNumber(name, 0, unit.MaxMw) : null;
        if (hours < 0 && mw > 0)
            _warnings.Add(_rows[1].Note($"{name} is off, so its {mw} MW are taken as 0"));
        return new(hours > 0, _start.AddMinutes(-(double)Math.Round(60 * Math.Abs(hours))), hours > 0 ? mw ?? unit.MinMw : 0);
    }
}
