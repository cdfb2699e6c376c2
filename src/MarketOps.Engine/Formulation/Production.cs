using MarketOps.Engine.Solver;

namespace MarketOps.Engine.Formulation;

/// <summary>
/// Output as the minimum plus one column per cost segment, each shut while the unit is off and narrowed in a period of start or
/// stop (Knueven, Ostrowski and Watson, "On mixed-integer programming formulations for the unit commitment problem", 2020).
/// </summary>
internal static class Production
{
    public static void Add(LinearProgram program, UnitVariables unit, SlopedCosts slopes, int t)
    {
        var output = unit.Output[t] = new Linear();
        if (unit.IsOff(t))
            return;
        var (limits, offer, hours) = (unit.Limits, unit.Limits.Unit.Periods[t], unit.Limits.Hours(t));
        var (lowMw, highMw) = (limits.MinMw(t), limits.MaxMw(t));
        if (t == 0 && limits.InitialMw is { } initialMw)
            (lowMw, highMw) = (Math.Max(lowMw, initialMw - limits.FallMw(0)), Math.Min(highMw, initialMw + limits.RiseMw(0)));

        // A unit that cannot yet ramp down to its shut-down limit cannot stop next.
        if (lowMw > limits.ShutdownMw(t) + 1e-6 && t + 1 < limits.PeriodCount)
            program.AtMost(Linear.Of(unit.Stop[t + 1]), 0);

        output.Add(unit.On[t], lowMw);
        program.AddCost(unit.On[t], hours * (offer.NoLoadCost + offer.Curve.CostAt(lowMw)));
        foreach (var segment in offer.Curve.Between(lowMw, highMw))
        {
            var widthMw = segment.ToMw - segment.FromMw;
            var mw = program.AddColumn(0, widthMw, hours * segment.FromPrice);
            output.Add(mw);
            var atStartMw = Math.Clamp(limits.StartupMw(t) - segment.FromMw, 0, widthMw);
            var atStopMw = Math.Clamp(limits.ShutdownMw(t) - segment.FromMw, 0, widthMw);
            OutputLimits.Cap(program, unit, t, Linear.Of(mw), widthMw, atStartMw, atStopMw);
            if (segment.ToPrice > segment.FromPrice)
                slopes.Add(segment, mw, unit.On[t], hours);
        }
    }
}
