using MarketOps.Engine.Solver;

namespace MarketOps.Engine.Formulation;

/// <summary>All of one unit's columns, rows and costs.</summary>
internal static class UnitFormulation
{
    /// <param name="schedule">The commitment, when it is already decided. A relaxed unit ignores it.</param>
    public static UnitVariables Add(LinearProgram program, SlopedCosts slopes, UnitLimits limits, ReserveProduct[] products, bool[]? schedule)
    {
        var unit = new UnitVariables(limits);
        CommitmentLogic.Add(program, unit, limits.Unit.Relaxed ? null : schedule);
        StartCosts.Add(program, unit);
        for (var t = 0; t < limits.PeriodCount; t++)
        {
            Production.Add(program, unit, slopes, t);
            UnitReserves.Add(program, unit, products, t);
        }

        Ramps.Add(program, unit);
        return unit;
    }
}
