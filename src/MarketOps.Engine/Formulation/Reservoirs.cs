using MarketOps.Engine.Solver;

namespace MarketOps.Engine.Formulation;

/// <param name="Mwh">What is in store at the end of each period.</param>
/// <param name="Rows">Each period's balance of stored energy.</param>
internal sealed record ReservoirVariables(Variable[] Mwh, int[] Rows);

/// <summary>Carries stored energy from period to period, and keeps a generator and its pump from being on together.</summary>
internal static class Reservoirs
{
    public static ReservoirVariables Add(LinearProgram program, Reservoir reservoir, UnitVariables generator, UnitVariables pump)
    {
        var stored = new ReservoirVariables(new Variable[generator.On.Length], new int[generator.On.Length]);
        var before = Variable.Fixed(reservoir.InitialMwh);
        for (var t = 0; t < generator.On.Length; before = stored.Mwh[t++])
        {
            var hours = generator.Limits.Hours(t);
            stored.Mwh[t] = program.AddColumn(reservoir.MinMwh[t], reservoir.MaxMwh[t]);
            var change = Linear.Of(stored.Mwh[t]).Add(before, -1);
            stored.Rows[t] = program.AddRow(change.Add(generator.Output[t], hours).Add(pump.Output[t], hours * reservoir.Efficiency), 0, 0);
            program.AtMost(Linear.Of(generator.On[t]).Add(pump.On[t]), 1);
        }

        return stored;
    }
}
