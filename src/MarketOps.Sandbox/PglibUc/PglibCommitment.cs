using MarketOps.Engine;
using MarketOps.Sandbox.Matpower;

namespace MarketOps.Sandbox.PglibUc;

/// <summary>
/// A pglib-uc case as a problem for the engine. Where a unit's limits conflict the engine widens them and the benchmark does not,
/// so each such conflict is restated here by what it forbids.
/// </summary>
internal static class PglibCommitment
{
    private const double ToleranceMw = 1e-6;

    /// <exception cref="InfeasibleProblemException">A unit's own limits allow it no schedule.</exception>
    public static ClearingCase Of(PglibCase source) => new(
        new ClearingProblem
        {
            PeriodHours = [.. Enumerable.Repeat(1.0, source.Hours)],
            Grid = new Grid { BusCount = 1 },
            LoadMw = Array.ConvertAll(source.DemandMw, mw => new[] { mw }),
            Units = [.. source.Thermal.Select(unit => UnitOf(unit, source.Hours)), .. source.Renewable.Select(UnitOf)],
            ReserveProducts = [new("spinning", SharesRamp: true)],
            ReserveRequirements = [new("spinning", [0], null, Array.ConvertAll(source.ReserveMw, mw => new DemandStep[] { new(mw, double.PositiveInfinity) }))],
        },
        BusNumbers: [1],
        Warnings: []);

    private static Unit UnitOf(PglibRenewable unit) => new()
    {
        Name = unit.Name,
        Bus = 0,
        Periods = [.. unit.MinMw.Zip(unit.MaxMw, (minMw, maxMw) => new UnitPeriod(Commitment.On, minMw, maxMw, 0, CostCurve.Free, []))],
        Initial = new(On: true, Hours: 0, Mw: null),
    };

    private static Unit UnitOf(PglibThermal unit, int hours)
    {
        var (canStart, canStop) = (unit.StartupMw >= unit.MinMw - ToleranceMw, unit.ShutdownMw >= unit.MinMw - ToleranceMw);
        if (Conflict(unit, canStart) is { } cause)
            throw new InfeasibleProblemException($"Period 1: unit {unit.Name} {cause}.");
        if (unit is { WasOn: true, MustRun: false } && !canStop && unit.InitialMw <= unit.ShutdownMw && unit.InitialHours >= unit.MinUpHours)
            throw unit.Place.Fault("its initial output and its shut-down limit are both below its minimum, so it could stop at once and never later. Raise one of them");

        var commitment = unit.MustRun || (unit.WasOn && !canStop) ? Commitment.On : !unit.WasOn && !canStart ? Commitment.Off : Commitment.Free;
        var cost = GeneratorCost.Through(unit.Production, unit.Place["piecewise_production"].Fault);
        return new()
        {
            Name = unit.Name,
            Bus = 0,
            Periods = [.. Enumerable.Repeat(new UnitPeriod(commitment, unit.MinMw, unit.MaxMw, cost.NoLoad, cost.Curve, [new(0, unit.MaxMw)]), hours)],
            Initial = new(unit.WasOn, unit.InitialHours, unit.WasOn ? unit.InitialMw : 0),
            StartCosts = [.. unit.Starts.Select(start => new StartCost(start.Lag, start.Cost))],
            MinRunHours = canStop ? unit.MinUpHours : hours,
            MinDownHours = canStart ? unit.MinDownHours : hours,
            RampUpMwPerHour = unit.RampUpMw,
            RampDownMwPerHour = unit.RampDownMw,
            StartupMw = Math.Min(unit.StartupMw, unit.MinMw + unit.RampUpMw),
            ShutdownMw = Math.Min(unit.ShutdownMw, unit.MinMw + unit.RampDownMw),
            ShutdownWithReserveMw = unit.ShutdownMw,
        };
    }

    private static string? Conflict(PglibThermal unit, bool canStart) => unit switch
    {
        { WasOn: false, MustRun: true } when !canStart =>
            $"must run, but could never start: its start-up limit, {unit.StartupMw} MW, is below its minimum, {unit.MinMw} MW",
        { WasOn: false, MustRun: true } when unit.InitialHours < unit.MinDownHours =>
            $"must run, but has been off for only {unit.InitialHours} of its {unit.MinDownHours} hours of minimum down time",
        { WasOn: true } when unit.InitialMw + unit.RampUpMw < unit.MinMw - ToleranceMw || unit.InitialMw - unit.RampDownMw > unit.MaxMw + ToleranceMw =>
            $"cannot ramp from its initial {unit.InitialMw} MW to its range of {unit.MinMw} to {unit.MaxMw} MW",
        _ => null,
    };
}
