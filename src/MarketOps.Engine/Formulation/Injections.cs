using MarketOps.Engine.Network;
using MarketOps.Engine.Solver;

namespace MarketOps.Engine.Formulation;

/// <summary>One period's net injection at each bus, in terms of the model's columns.</summary>
internal sealed class Injections(double[] loadMw)
{
    private readonly double[] fixedMw = Array.ConvertAll(loadMw, mw => -mw);
    private readonly List<(int Bus, Variable Mw, double Share)> terms = [];

    public void Add(int bus, Variable mw, double share) => terms.Add((bus, mw, share));

    public void Add(int bus, Linear mw)
    {
        fixedMw[bus] += mw.Constant;
        foreach (var (column, coefficient) in mw.Terms)
            Add(bus, new Variable(column, 0), coefficient);
    }

    public Linear Sum(BusFactors factors)
    {
        var (sum, constantMw) = (new Linear(), factors.ConstantMw);
        for (var bus = 0; bus < fixedMw.Length; bus++)
            constantMw += factors.PerMw[bus] * fixedMw[bus];
        sum.Terms.Capacity = terms.Count + 3;
        foreach (var (bus, mw, share) in terms)
            sum.Add(mw, share * factors.PerMw[bus]);
        return sum.Add(Variable.Fixed(constantMw));
    }

    public double[] Values(LinearProgram program)
    {
        double[] injectionMw = [.. fixedMw];
        foreach (var (bus, mw, share) in terms)
            injectionMw[bus] += share * program.Value(mw);
        return injectionMw;
    }
}
