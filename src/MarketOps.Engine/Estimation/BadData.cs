namespace MarketOps.Engine.Estimation;

/// <summary>
/// The largest normalised residual test (Abur and Gómez Expósito, 2004, chapter 5). A residual's variance costs a solve, so all are first
/// gauged from a few random errors, and worked out exactly only for suspects. Dropping a measurement is a rank-one update.
/// </summary>
internal sealed class BadData
{
    private const int RandomProbes = 24;
    private const int MostProbedExactly = 200;
    private const int MostRivals = 8;
    private const double RivalCorrelation = 0.5;

    // Below this share of its own variance, nothing checks a measurement.
    private const double Critical = 1e-6;

    // Two suspects whose squared normalised residuals are this close explain the data equally well.
    private const double Tie = 4;

    private readonly LeastSquares model;
    private readonly double[] variances, residuals, residualVariances;
    private readonly int[] trust;
    private readonly bool[] isExact;
    private readonly double[][] probes;
    private readonly List<(int Index, double[] Covariances)> dropped = [];

    /// <param name="trust">Of suspects that cannot be told apart, the one with the least is dropped.</param>
    public BadData(LeastSquares model, double[] variances, double[] residuals, int[] trust)
    {
        (this.model, this.variances, this.residuals, this.trust) = (model, variances, residuals, trust);
        var (count, random) = (variances.Length, new Random(1));
        (residualVariances, isExact) = (new double[count], new bool[count]);

        // Either way, the squares of the probes sum to each residual's variance: exactly, or in expectation.
        var errors = count <= MostProbedExactly
            ? Enumerable.Range(0, count).Select(i => Only(i, Math.Sqrt(variances[i])))
            : Enumerable.Range(0, RandomProbes).Select(_ => Array.ConvertAll(variances, variance => ((2 * random.NextDouble()) - 1) * Math.Sqrt(3 * variance / RandomProbes)));
        probes = [.. errors.Select(model.ResidualsOf)];
        Gauge();
    }

    /// <summary>Drops bad measurements one by one, and gives each with the normalised residual that it had then.</summary>
    public IEnumerable<(int Index, double Residual)> Find(double threshold)
    {
        for (var worst = Worst(); Normalised(worst) > threshold; worst = Worst())
        {
            var covariances = Covariances(worst);
            if (Normalised(worst) <= threshold)
                continue;

            var culprit = Culprit(worst, covariances);
            yield return (culprit, Normalised(culprit));
            Drop(culprit, culprit == worst ? covariances : Covariances(culprit));
        }
    }

    private static void Subtract(double[] values, double[] covariances, int index)
    {
        var scale = values[index] / covariances[index];
        for (var i = 0; i < values.Length; i++)
            values[i] -= scale * covariances[i];
    }

    private double Normalised(int i) => residualVariances[i] > Critical * variances[i] ? Math.Abs(residuals[i]) / Math.Sqrt(residualVariances[i]) : 0;

    private int Worst() => Enumerable.Range(0, residuals.Length).MaxBy(Normalised);

    /// <summary>One error swells every residual that moves with its own, so the blame is settled among those.</summary>
    private int Culprit(int worst, double[] covariances)
    {
        var rivals = Enumerable.Range(0, residuals.Length)
            .Where(i => i != worst && Normalised(i) > 0 && Math.Abs(covariances[i]) > RivalCorrelation * Math.Sqrt(residualVariances[i] * residualVariances[worst]))
            .OrderByDescending(Normalised).ToArray();
        int[] suspects = [worst, .. rivals.Take(MostRivals).Union(rivals.DistinctBy(i => trust[i]))];
        foreach (var suspect in suspects.Where(i => !isExact[i]))
            Covariances(suspect);

        var least = Math.Pow(suspects.Max(Normalised), 2) - Tie;
        return suspects.Where(i => Normalised(i) > 0 && Math.Pow(Normalised(i), 2) >= least).MinBy(i => (trust[i], -Normalised(i)));
    }

    /// <summary>How one residual varies with each of the others, after the drops so far. It makes that one's variance exact.</summary>
    private double[] Covariances(int index)
    {
        var covariances = model.ResidualsOf(Only(index, variances[index]));
        foreach (var earlier in dropped)
            Subtract(covariances, earlier.Covariances, earlier.Index);
        (residualVariances[index], isExact[index]) = (covariances[index], true);
        return covariances;
    }

    private void Drop(int index, double[] covariances)
    {
        foreach (var values in probes.Append(residuals))
            Subtract(values, covariances, index);
        for (var i = 0; i < residuals.Length; i++)
            residualVariances[i] -= covariances[i] * covariances[i] / covariances[index];
        dropped.Add((index, covariances));
        Gauge();
    }

    private void Gauge()
    {
        for (var i = 0; i < residuals.Length; i++)
        {
            if (isExact[i])
                continue;
            residualVariances[i] = 0;
            foreach (var probe in probes)
                residualVariances[i] += probe[i] * probe[i];
        }
    }

    private double[] Only(int index, double value)
    {
        var values = new double[variances.Length];
        values[index] = value;
        return values;
    }
}
