namespace MarketOps.Engine.Solver;

/// <summary>A column, or a constant that stands where a column would: what is already decided costs the solver nothing.</summary>
internal readonly record struct Variable(int Column, double Constant)
{
    public static Variable Zero => Fixed(0);

    public bool IsFixed => Column < 0;

    public static Variable Fixed(double value) => new(-1, value);
}

/// <summary>A sum of columns times coefficients, plus a constant. A column may appear more than once.</summary>
internal sealed class Linear
{
    public List<(int Column, double Coefficient)> Terms { get; } = [];

    public double Constant { get; private set; }

    public static Linear Of(Variable variable, double coefficient = 1) => new Linear().Add(variable, coefficient);

    public static Linear Of(Linear sum) => new Linear().Add(sum);

    public Linear Add(Variable variable, double coefficient = 1)
    {
        if (variable.IsFixed)
            Constant += coefficient * variable.Constant;
        else if (coefficient != 0)
            Terms.Add((variable.Column, coefficient));
        return this;
    }

    public Linear Add(Linear sum, double coefficient = 1)
    {
        Constant += coefficient * sum.Constant;
        foreach (var term in sum.Terms)
            Terms.Add((term.Column, coefficient * term.Coefficient));
        return this;
    }
}
