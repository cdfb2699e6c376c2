namespace MarketOps.Market.Runs;

/// <summary>The engine's numbers are rounded once, here. Everything after reads only the rounded values.</summary>
internal static class Recorded
{
    public static decimal Mw(double mw) => Round(mw, 3);

    public static decimal Price(double price) => Round(price, 6);

    /// <summary>Enough places that its product with a penalty is right to the last place of a price.</summary>
    public static decimal Factor(double factor) => Round(factor, 10);

    public static decimal Dollars(double dollars) => Round(dollars, 2);

    // A decimal keeps the sign of a negative zero, which would show in JSON.
    private static decimal Round(double value, int places) =>
        Math.Round((decimal)value, places, MidpointRounding.AwayFromZero) is not 0 and var rounded ? rounded : 0;
}
