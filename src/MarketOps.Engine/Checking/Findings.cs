namespace MarketOps.Engine.Checking;

/// <summary>The faults found so far, and the cost of the schedule as the checker adds it up.</summary>
internal sealed class Findings
{
    /// <summary>On one quantity: a few roundings to 0.001 MW.</summary>
    public const double ToleranceMw = 0.002;

    public List<Fault> Faults { get; } = [];

    public double Cost { get; private set; }

    /// <summary>The dollars by which rounding could have moved <see cref="Cost"/>.</summary>
    public double CostDoubt { get; private set; } = 0.01;

    /// <summary>On a sum of rounded quantities.</summary>
    public static double SumToleranceMw(int count) => ToleranceMw * (1 + Math.Sqrt(count));

    /// <summary>Whether one price is above another by more than a cent and a millionth.</summary>
    public static bool Exceeds(double price, double other) => price - other > 0.01 && price - other > 0.01 + 1e-6 * Math.Min(Math.Abs(price), Math.Abs(other));

    public static bool Differs(double price, double other) => Exceeds(price, other) || Exceeds(other, price);

    public void Add(FaultKind kind, int t, string what) => Faults.Add(new Fault(kind, $"Period {t + 1}: {what}."));

    /// <param name="dollarsPerMw">How fast the cost moves with the quantity behind it.</param>
    public void Charge(double dollars, double dollarsPerMw = 0, double doubtMw = ToleranceMw / 2)
    {
        Cost += dollars;
        CostDoubt += Math.Abs(dollarsPerMw) * doubtMw + 1e-8 * Math.Abs(dollars);
    }
}
