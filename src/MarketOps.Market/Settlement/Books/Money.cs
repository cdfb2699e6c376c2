namespace MarketOps.Market.Settlement;

internal static class Money
{
    /// <summary>To the cent, half away from zero.</summary>
    public static decimal Cents(decimal dollars) => Math.Round(dollars, 2, MidpointRounding.AwayFromZero);

    /// <summary>Shares an amount by largest remainder, so that the parts add up to it exactly. Of equal remainders, the first wins.</summary>
    /// <param name="weights">None is negative, and at least one is positive.</param>
    public static decimal[] Share(decimal amount, IReadOnlyList<decimal> weights)
    {
        var (cents, total) = (Math.Abs(amount) * 100, weights.Sum());
        decimal[] exact = [.. weights.Select(weight => cents * weight / total)];
        var parts = Array.ConvertAll(exact, Math.Floor);
        foreach (var i in Enumerable.Range(0, parts.Length).OrderByDescending(i => exact[i] - parts[i]).Take((int)(cents - parts.Sum())).ToArray())
            parts[i]++;
        return Array.ConvertAll(parts, part => Math.Sign(amount) * part / 100);
    }
}
