using MarketOps.Engine.Solver;

namespace MarketOps.Engine.Formulation;

/// <summary>One requirement in one period: the reserve that counts toward it, plus the steps left short, covers its demand curve.</summary>
internal sealed class ReserveDemand
{
    public ReserveDemand(LinearProgram program, ReserveRequirement requirement, UnitVariables[] units, int t, double hours)
    {
        var zone = requirement.Buses?.ToHashSet();
        foreach (var unit in units.Where(unit => zone?.Contains(unit.Limits.Unit.Bus) ?? true))
        {
            var offers = unit.Limits.Unit.Periods[t].Reserves;
            for (var i = 0; i < offers.Length; i++)
            {
                if (requirement.Products.Contains(offers[i].Product))
                    Held.Add(unit.Reserve[t][i]);
            }
        }

        var covered = Linear.Of(Held);
        foreach (var step in requirement.Steps[t])
        {
            RequiredMw += step.Mw;
            if (double.IsFinite(step.Penalty))
                covered.Add(program.AddColumn(0, step.Mw, hours * step.Penalty));
        }

        Row = program.AddRow(covered, RequiredMw, double.PositiveInfinity);
    }

    public int Row { get; }

    public double RequiredMw { get; }

    public Linear Held { get; } = new();
}
