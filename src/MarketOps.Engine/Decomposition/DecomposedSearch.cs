using MarketOps.Engine.Formulation;
using MarketOps.Engine.Solving;

namespace MarketOps.Engine.Decomposition;

/// <summary>
/// Chooses the commitment by price decomposition. Prices prove the bound, and a dive finds a schedule. While the gap is too wide,
/// further dives decide a stretch of periods anew and keep the rest of the best schedule.
/// </summary>
internal sealed class DecomposedSearch(PriceSearch search, Incumbent incumbent)
{
    private const int MostRootRounds = 300, MostBlindDives = 4, MostFruitlessDives = 40;

    private readonly double gap = Math.Max(incumbent.Options.Gap, 1e-5);
    private readonly Random random = new(1);
    private bool[][]? best;

    public static void Run(PreparedProblem prepared, Incumbent incumbent)
    {
        using var search = new PriceSearch(prepared, incumbent);
        if (search.Begin())
            new DecomposedSearch(search, incumbent).Run();
    }

    private void Run()
    {
        var ceiling = CostCeiling.Of(search.Prepared);
        search.Converge(gap / 10, MostRootRounds, ceiling);
        if (search.CenterValue >= ceiling)
            throw CostCeiling.Explain(search);
        if (search.Periods.Any(period => period.PaysForHardLimit))
            return;

        var restoreRoot = search.Remember();
        Dive(() => 0.4);
        for (int dive = 1, fruitless = 0; fruitless < (best is null ? MostBlindDives : MostFruitlessDives) && WantsMore(dive); dive++)
        {
            restoreRoot();
            KeepMostOfBest();
            search.Recenter();
            search.Converge(gap / 10, 30, incumbent.Cost);
            fruitless = Dive(() => double.Lerp(0.1, 0.8, random.NextDouble())) ? 0 : fruitless + 1;
        }
    }

    // A limit on time or work bounds the search for a better schedule, never the search for the first.
    private bool WantsMore(int dives) => best is null || !(incumbent.IsWithinGap || incumbent.IsOutOfTime || dives >= incumbent.Options.NodeLimit);

    /// <returns>Whether it found a better schedule.</returns>
    private bool Dive(Func<double> threshold)
    {
        var (before, enough) = (incumbent.Cost, incumbent.Bound + gap * Math.Abs(incumbent.Bound));
        var cutoff = best is null ? before : before - gap / 100 * Math.Abs(before);
        if (!new Dive(search, gap, threshold, enough, cutoff).Run())
            return false;

        var guess = new MixGuess(search);
        var commitment = guess.Commitment();
        incumbent.Try(commitment, guess.Apply);
        best = incumbent.Cost < before ? commitment : best;
        return incumbent.Cost < before;
    }

    private void KeepMostOfBest()
    {
        if (best is null)
            return;

        var periods = search.Periods.Length;
        var length = (int)Math.Ceiling(periods * double.Lerp(0.2, 0.6, random.NextDouble()));
        var first = Math.Clamp(random.Next(-length / 2, periods - length / 2), 0, periods - length);
        var prices = search.PricesOf(row => row.Center);
        foreach (var block in search.Auction.Committable)
        {
            var kept = block.Units.SelectMany(unit => best[unit].Select((on, t) => t >= first && t < first + length ? Commitment.Free : on ? Commitment.On : Commitment.Off));
            if (!block.TryFix([.. kept], prices))
                block.Fix(null);
        }
    }
}
