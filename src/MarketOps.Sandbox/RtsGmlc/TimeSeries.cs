using MarketOps.Sandbox.Sheets;

namespace MarketOps.Sandbox.RtsGmlc;

/// <summary>The series that timeseries_pointers.csv names. Their values are MW as they stand: the scaling factor is not applied.</summary>
internal sealed class TimeSeries
{
    public const string Load = "MW Load";
    public const string Maximum = "PMax MW";
    public const string Minimum = "PMin MW";

    private const string DayAhead = "DAY_AHEAD";
    private const string RealTime = "REAL_TIME";
    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);

    private readonly CaseFolder _folder;
    private readonly Horizon _horizon;
    private readonly Draws _draws;
    private readonly SheetRow? _resolution;
    private readonly Dictionary<(string Simulation, string Parameter, string Object), SheetRow> _pointers = [];
    private readonly Dictionary<(string Simulation, string Pointer), SeriesFile?> _files = [];

    public TimeSeries(CaseFolder folder, Horizon horizon, Draws draws)
    {
        (_folder, _horizon, _draws) = (folder, horizon, draws);
        _resolution = folder.RowsOf("simulation_objects.csv", "Simulation_Parameters")
            .FirstOrDefault(row => Is(row, "Simulation_Parameters", "Period_Resolution"));

        List<string> unused = [];
        foreach (var row in folder.RowsOf("timeseries_pointers.csv", "Data File"))
        {
            var simulation = Array.Find([DayAhead, RealTime], name => Is(row, "Simulation", name))
                ?? throw row.Error($"'Simulation' is '{row.Text("Simulation")}', but must be {DayAhead} or {RealTime}");
            if (Array.Find([Load, Maximum, Minimum], name => Is(row, "Parameter", name)) is not { } parameter)
                unused.Add($"{row.Text("Category")} {row.Text("Parameter")}");
            else if (!_pointers.TryAdd((simulation, parameter, Sheet.Key(row.Text("Object"))), row))
                throw row.Error($"{row.Text("Object")} has a {simulation} series of {parameter} already");
        }

        if (unused.Count > 0)
            folder.Warnings.Add($"timeseries_pointers.csv: these series are not used: {string.Join(", ", unused.Distinct())}.");
        LoadColumn = _pointers.Any(pointer => pointer.Key.Parameter == Load && Is(pointer.Value, "Category", "Zone")) ? "Zone" : "Area";
    }

    /// <summary>The column of bus.csv by which load is given.</summary>
    public string LoadColumn { get; }

    /// <summary>Refuses a pointer to an object that is not in the case, which is most likely misspelt.</summary>
    public void RequireKnown(string parameter, IEnumerable<string> objects, string where)
    {
        var known = objects.Select(Sheet.Key).ToHashSet();
        foreach (var (_, row) in _pointers.Where(pointer => pointer.Key.Parameter == parameter && !known.Contains(pointer.Key.Object)))
            throw row.Error($"'{row.Text("Object")}' is not {where}");
    }

    /// <summary>An object's series, or null if it has no pointer. Where one of its two files is missing, the other stands in.</summary>
    public Profile? Of(string name, string parameter)
    {
        var dayAheadPointer = _pointers.GetValueOrDefault((DayAhead, parameter, Sheet.Key(name)));
        var realTimePointer = _pointers.GetValueOrDefault((RealTime, parameter, Sheet.Key(name)));
        if ((dayAheadPointer ?? realTimePointer) is not { } pointer)
            return null;

        var (dayAhead, realTime) = (Open(DayAhead, dayAheadPointer), Open(RealTime, realTimePointer));
        var hourly = dayAhead ?? realTime ?? throw pointer.Error($"the file {pointer.LongText("Data File")} is missing or has no rows");
        if (dayAhead is null)
            WarnOfAbsent(dayAheadPointer, DayAhead, parameter, "the hourly means of the real-time series stand in for it");
        if (realTime is null)
            WarnOfAbsent(realTimePointer, RealTime, parameter, "it is derived from the day-ahead series, with seeded noise");

        var forecast = _horizon.Days.SelectMany(day => day.Hours).ToDictionary(hour => hour, hour => hourly.Mean(name, hour, Hour));
        var mostNoise = parameter == Load ? 0.015 : 0.05;
        return Profile.Over(_horizon, hour => forecast[hour], start => realTime?.Mean(name, start, MarketDay.Interval)
            ?? Smoothed(forecast, start) * (1 + (mostNoise * _draws.Drift($"series/{Sheet.Key(name)}", start, Hour))));
    }

    /// <summary>A line from the middle of one hour to the middle of the next, since no plant could follow hourly steps.</summary>
    private static double Smoothed(Dictionary<DateTimeOffset, double> hourly, DateTimeOffset start)
    {
        var hour = start.AddTicks(-(start.UtcTicks % Hour.Ticks));
        var fromMiddle = ((start - hour + (MarketDay.Interval / 2)) / Hour) - 0.5;
        return double.Lerp(hourly[hour], hourly.GetValueOrDefault(hour.AddHours(Math.Sign(fromMiddle)), hourly[hour]), Math.Abs(fromMiddle));
    }

    private SeriesFile? Open(string simulation, SheetRow? pointer)
    {
        if (pointer?.LongText("Data File") is not { } name)
            return null;
        if (!_files.TryGetValue((simulation, name), out var file))
        {
            var periodsPerDay = (int?)(86_400 / _resolution?.OptionalNumber(simulation, 60, 3_600));
            _files[(simulation, name)] = file = _folder.Optional(name, "Year") is { Rows.Count: > 0 } table ? new(table, periodsPerDay) : null;
        }

        return file;
    }

    private void WarnOfAbsent(SheetRow? pointer, string simulation, string parameter, string remedy) => _folder.Warnings.Add(pointer is null
        ? $"timeseries_pointers.csv: where {parameter} has no {simulation} series, {remedy}."
        : $"{pointer.LongText("Data File")} is missing or has no rows: {remedy}.");

    private static bool Is(SheetRow row, string column, string value) => Sheet.Key(row.Text(column)) == Sheet.Key(value);
}
