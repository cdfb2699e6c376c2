using MarketOps.Market.Offers;

namespace MarketOps.Market.Regulation;

/// <summary>What RegD is worth in RegA, which falls as more of it is stacked. Manual 11 (2015), section 3.2.7.</summary>
internal static class BenefitsFactors
{
    /// <summary>One supply for each resource, in the order of their ids: RegD with the factor at its last MW, or RegA where that ranks better.</summary>
    /// <param name="stackedMw">The RegD that is assigned already, times its scores.</param>
    public static Supply[] Apply(IReadOnlyCollection<Supply> supplies, decimal requirementMw, MarketRules rules, decimal stackedMw = 0)
    {
        var chosen = supplies.Where(supply => supply.Signal == RegulationSignal.RegA).ToDictionary(supply => supply.Resource);
        var stack = supplies.Where(supply => supply.Signal == RegulationSignal.RegD)
            .OrderByDescending(supply => supply.FixedMw > 0).ThenBy(supply => supply.Rank).ThenByDescending(supply => supply.Score).ThenBy(supply => supply.Resource, StringComparer.Ordinal);
        foreach (var offered in stack)
        {
            var lastMw = stackedMw + ((offered.FixedMw ?? offered.Mw) * offered.Score);
            var factor = At(rules.RegulationBenefitsCurve, lastMw, requirementMw);
            var slow = chosen.GetValueOrDefault(offered.Resource);
            if (factor < rules.MinRegulationBenefitsFactor && !(offered.FixedMw > 0 && slow is null))
                continue;
            var fast = offered with { BenefitsFactor = Math.Max(factor, rules.MinRegulationBenefitsFactor) };
            if (slow is null || (fast.RankPrice, -fast.EffectivePerMw).CompareTo((slow.RankPrice, -slow.EffectivePerMw)) < 0)
                (chosen[fast.Resource], stackedMw) = (fast, lastMw);
        }

        return [.. chosen.Values.OrderBy(supply => supply.Resource, StringComparer.Ordinal)];
    }

    private static decimal At(IReadOnlyList<BenefitsPoint> curve, decimal stackedMw, decimal requirementMw)
    {
        var percent = requirementMw == 0 ? curve[^1].RegDPercent : Math.Clamp(100 * stackedMw / requirementMw, curve[0].RegDPercent, curve[^1].RegDPercent);
        return Math.Round(Lines.At([.. curve.Select(point => (point.RegDPercent, point.Factor))], percent), 6, MidpointRounding.AwayFromZero);
    }
}
