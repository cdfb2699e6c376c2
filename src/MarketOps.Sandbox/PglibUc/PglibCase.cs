namespace MarketOps.Sandbox.PglibUc;

/// <summary>A unit commitment case of the IEEE PES Power Grid Library, in that library's own terms. Periods are hours.</summary>
internal sealed record PglibCase(double[] DemandMw, double[] ReserveMw, PglibThermal[] Thermal, PglibRenewable[] Renewable)
{
    public int Hours => DemandMw.Length;

    public static PglibCase Read(string path)
    {
        var root = JsonPlace.Read(path);
        var hours = root["time_periods"].Count() is > 0 and var count ? count : throw root["time_periods"].Fault("there must be a period");
        double[] Series(JsonPlace list, Func<JsonPlace, double> read) =>
            list.Items() is var items && items.Length == hours ? [.. items.Select(read)] : throw list.Fault($"it has {items.Length} values for {hours} periods");

        var demandMw = Series(root["demand"], item => item.Number());
        PglibThermal[] thermal = [.. root["thermal_generators"].Members().Select(unit => new PglibThermal(unit.Name, unit.Value))];
        var renewable = new List<PglibRenewable>();
        foreach (var (name, unit) in root.Find("renewable_generators")?.Members() ?? [])
        {
            var (minMw, maxMw) = (Series(unit["power_output_minimum"], item => item.Number()), Series(unit["power_output_maximum"], item => item.Number()));
            foreach (var t in Enumerable.Range(0, hours).Where(t => minMw[t] > maxMw[t]))
                throw unit.Fault($"in period {t + 1} its minimum, {minMw[t]} MW, is above its maximum, {maxMw[t]} MW");
            renewable.Add(thermal.Any(other => other.Name == name) ? throw unit.Fault("a thermal generator has the same name") : new(name, minMw, maxMw));
        }

        return new(demandMw, Series(root["reserves"], item => item.Amount()), thermal, [.. renewable]);
    }
}

internal sealed record PglibRenewable(string Name, double[] MinMw, double[] MaxMw);

internal sealed class PglibThermal
{
    public PglibThermal(string name, JsonPlace unit)
    {
        (Name, Place, MustRun, WasOn) = (name, unit, unit["must_run"].Flag(), unit["unit_on_t0"].Flag());
        (MinMw, MaxMw, InitialMw) = (unit["power_output_minimum"].Amount(), unit["power_output_maximum"].Amount(), unit["power_output_t0"].Amount());
        (RampUpMw, RampDownMw) = (unit["ramp_up_limit"].Amount(), unit["ramp_down_limit"].Amount());
        (StartupMw, ShutdownMw) = (unit["ramp_startup_limit"].Amount(), unit["ramp_shutdown_limit"].Amount());
        (MinUpHours, MinDownHours) = (unit["time_up_minimum"].Count(), unit["time_down_minimum"].Count());
        InitialHours = unit[WasOn ? "time_up_t0" : "time_down_t0"].Count();
        Starts = [.. unit["startup"].Items().Select(start => (Lag: start["lag"].Count(), start["cost"].Amount())).OrderBy(start => start.Lag)];
        Production = [.. unit["piecewise_production"].Items().Select(point => (point["mw"].Number(), point["cost"].Number()))];
        if (MinMw > MaxMw)
            throw unit.Fault($"its minimum, {MinMw} MW, is above its maximum, {MaxMw} MW");
        if (Production.Length == 0)
            throw unit["piecewise_production"].Fault("it needs a point");
    }

    public string Name { get; }

    public JsonPlace Place { get; }

    public bool MustRun { get; }

    public double MinMw { get; }

    public double MaxMw { get; }

    /// <summary>In an hour, on the output above the minimum: so it limits starts and stops too.</summary>
    public double RampUpMw { get; }

    public double RampDownMw { get; }

    public double StartupMw { get; }

    public double ShutdownMw { get; }

    public int MinUpHours { get; }

    public int MinDownHours { get; }

    public bool WasOn { get; }

    /// <summary>How long it has been on, or off, before the first period.</summary>
    public int InitialHours { get; }

    public double InitialMw { get; }

    /// <summary>From the hottest: each applies after so many hours off.</summary>
    public (int Lag, double Cost)[] Starts { get; }

    /// <summary>Points of MW and $/h.</summary>
    public (double Mw, double Cost)[] Production { get; }
}
