namespace MarketOps.Engine.Decomposition;

/// <summary>
/// Makes the master's mix whole. A few of the units that are partly on are decided, the largest first, and the rest adapt to that
/// before the next few are, so that what is left to round at the end is small.
/// </summary>
/// <param name="threshold">A period is committed when more than this share of the mix has it on.</param>
/// <param name="enough">A cost that would end the search.</param>
/// <param name="cutoff">A cost that is no better than what is known.</param>
internal sealed class Dive(PriceSearch search, double gap, Func<double> threshold, double enough, double cutoff)
{
    private const double Whole = 1e-6;
    private const double ShareDecidedAtOnce = 0.25;

    /// <summary>Ends the attempts to round up where that seems free and keeps failing, as it can when only storage is undecided.</summary>
    private const double MostRoundingShare = 10_000;

    /// <summary>What a first dive settles for once time is up: a finer gap takes many times as long.</summary>
    private const double HurriedGap = 0.002;
    private const int MostRoundings = 8, MostStalls = 3, MostReversedAtOnce = 3, RoundsToAdapt = 4, RoundsToSettle = 40;

    private readonly HashSet<CommittableBlock> decidedOnce = [];
    private readonly Commitment[]?[] givenFixings = Array.ConvertAll(search.Auction.Committable, block => block.Fixings);
    private readonly Dictionary<CommittableBlock, (int Count, double Regret)> reversals = [];

    /// <summary>The share of the value of the added capacity that rounding up is thought to cost. It rises when that proves wrong.</summary>
    private double roundingShare = 0.2;

    /// <summary>False if the mix grew dearer than the cutoff, or cannot meet a hard limit, or time ran out.</summary>
    public bool Run()
    {
        search.IsRelaxation = false;
        for (int fewest = int.MaxValue, stalls = 0; search.CenterValue < cutoff && !search.MustStop;)
        {
            if (search.IsOutOfTime && gap < HurriedGap)
                (gap, enough) = (HurriedGap, Math.Max(enough, search.CenterValue + HurriedGap * Math.Abs(search.CenterValue)));
            var undecided = Undecided();
            if (undecided.Count == 0)
            {
                var settled = Settle(cutoff);
                if (search.MixCost > enough && ReverseMistakes())
                    Adapt();
                else if (Undecided().Count == 0)
                    return settled;
            }
            else if (roundingShare < MostRoundingShare && roundingShare * RoundingCost(undecided) < enough - search.MixCost)
            {
                if (RoundUp())
                    return true;
            }
            else
            {
                // Rounding down may only pass a small shortfall from unit to unit, so a dive that stalls rounds up.
                (fewest, stalls) = undecided.Count < fewest ? (undecided.Count, 0) : (fewest, stalls + 1);
                var prices = search.PricesOf(row => row.Center);
                foreach (var (block, shares) in undecided.Take((int)Math.Ceiling(ShareDecidedAtOnce * undecided.Count)))
                    Decide(block, shares, stalls > MostStalls ? Whole : threshold(), prices, final: !decidedOnce.Add(block));
                Adapt();
            }
        }

        return false;
    }

    private static bool IsPartial(double share) => share is > Whole and < 1 - Whole;

    /// <summary>Commits a unit where enough of its mix is on. Unless that is final, it stays free to run longer, should later decisions make that pay.</summary>
    private static void Decide(CommittableBlock block, double[] shares, double least, double[] prices, bool final)
    {
        var before = block.Fixings;
        Commitment[] fixings = [.. shares.Select((share, i) =>
            before?[i] is { } decided and not Commitment.Free ? decided : share > least ? Commitment.On : share > Whole || final || block.IsRelaxed ? Commitment.Off : Commitment.Free)];
        if (block.TryFix(fixings, prices))
            return;

        // Rounding broke one of its rules, so it takes the commitment of the plan that is nearest.
        block.Fix(before);
        block.FixNear(fixings, prices);
    }

    private void Adapt()
    {
        search.Recenter();
        search.Converge(gap / 10, RoundsToAdapt, cutoff);
        if (ReverseMistakes())
            Adapt();
    }

    /// <summary>
    /// A decision can prove dear, as when a unit's minimum overloads a line, and the prices that follow show it. Such a unit takes the
    /// commitment that it now wants, and goes back only if that proves dearer still. True if any did.
    /// </summary>
    private bool ReverseMistakes()
    {
        var (prices, reversed) = (search.PricesOf(row => row.Center), 0);
        var mistakes =
            from pair in search.Auction.Committable.Zip(givenFixings)
            where pair.First is UnitBlock && pair.First.Fixings != pair.Second
            let regret = pair.First.Regret(pair.Second, prices)
            let before = reversals.GetValueOrDefault(pair.First)
            let notable = Math.Max(0.05 * gap * Math.Abs(search.CenterValue), 2 * pair.First.SizeMw * search.PriceScale)
            where regret > Math.Max(notable, before.Regret) && before.Count < 2
            orderby regret descending
            select (Block: pair.First, Regret: regret, before.Count);
        foreach (var (block, regret, count) in mistakes.Take(MostReversedAtOnce).ToArray())
        {
            reversals[block] = (count + 1, regret);
            block.TryFix(CommittableBlock.Exactly(block.Response.On), prices);
            reversed++;
        }

        return reversed > 0;
    }

    private bool Settle(double dearest)
    {
        search.Converge(gap / 5, RoundsToSettle, dearest, exactly: true);
        return Math.Max(search.CenterValue, search.MixCost) < dearest && !search.Periods.Any(period => period.BreaksHardLimit);
    }

    private double RoundingCost(List<(CommittableBlock Block, double[] Shares)> undecided) =>
        search.PriceScale * search.Periods.Average(period => period.Hours) * undecided.Sum(unit => unit.Block.SizeMw * unit.Shares.Where(IsPartial).Sum(share => 1 - share));

    /// <summary>
    /// Ends the dive quickly, if that proves cheap enough: all that is on or partly on stays on, and so does whatever must then be added.
    /// Otherwise it changes nothing.
    /// </summary>
    private bool RoundUp()
    {
        var restore = search.Remember();
        for (var round = 0; round < MostRoundings; round++)
        {
            var prices = search.PricesOf(row => row.Center);
            foreach (var block in search.Auction.Committable)
                Decide(block, block.Shares(), Whole, prices, final: false);
            search.Recenter();
            var settled = Settle(enough);
            if (settled && Undecided().Count == 0)
                return true;
            if (settled)
                continue;
            if (!ReverseMistakes())
                break;
            Adapt();
        }

        roundingShare *= 4;
        reversals.Clear();
        restore();
        Adapt();
        return false;
    }

    private List<(CommittableBlock Block, double[] Shares)> Undecided() =>
    [
        .. from block in search.Auction.Committable
           let shares = block.Shares()
           where block.IsRelaxed || Array.Exists(shares, IsPartial)
           orderby block.SizeMw * shares.Sum(share => Math.Min(share, 1 - share)) descending
           select (block, shares),
    ];
}
