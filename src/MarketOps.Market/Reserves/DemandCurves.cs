using MarketOps.Engine;
using MarketOps.Market.Registry;
using MarketOps.Market.Runs;

namespace MarketOps.Market.Reserves;

/// <summary>Each zone's two demand curves in the engine's terms, and the prices that come back. Manual 11, sections 2.5 and 4.2.9.</summary>
internal sealed class DemandCurves(ReserveZones zones, string[] zoneOfBus, MarketRules rules)
{
    private const double NoticeableMw = 0.001;

    /// <summary>The whole market's synchronized requirement comes first. Any other that asks for nothing is left out.</summary>
    /// <param name="required">By period, then zone.</param>
    /// <param name="beyondReachMw">By zone: where an action is in effect, more than could be held, which puts both penalties in the prices.</param>
    public ReserveRequirement[] Of(ReserveRequirementRow[][] required, Func<string, double?>? beyondReachMw = null)
    {
        var all = zones.Names.SelectMany((zone, z) => new[] { Curve(zone, z, primary: false), Curve(zone, z, primary: true) });
        return [.. all.Where((curve, i) => i == 0 || curve.Steps.Any(steps => steps.Any(step => step.Mw > 0))).Select(curve => curve with { Buses = zones.BusesOf(ZoneOf(curve), zoneOfBus) })];

        ReserveRequirement Curve(string zone, int z, bool primary) => new(
            NameOf(zone, primary),
            primary ? ReserveProducts.Primary : ReserveProducts.Synchronized,
            null,
            Array.ConvertAll(required, rows => beyondReachMw?.Invoke(zone) is { } mw ? [new(mw, (double)rules.ReservePenalty)] : Steps(rows[z], primary)));
    }

    /// <summary>
    /// A MW earns the price of each requirement that it counts toward, here and in each zone above. However many of those are short, a price
    /// holds each product's penalty once.
    /// </summary>
    public (decimal Synchronized, decimal NonSynchronized, bool Shortage) Prices(string zone, ClearingProblem problem, PeriodResult period)
    {
        var (synchronized, primary, isShort) = (0.0, 0.0, false);
        foreach (var (i, curve) in problem.ReserveRequirements.Index().Where(curve => zones.IsWithin(zone, ZoneOf(curve.Item)) && curve.Item.Steps[0].Any(step => step.Mw > 0)))
        {
            var price = Math.Max(0, period.ReservePrice[i]);
            synchronized += price;
            primary += curve.Products.Contains(ReserveProducts.NonSynchronized) ? price : 0;
            isShort |= period.ReserveShortMw[i] > NoticeableMw;
        }

        return (Math.Min(Recorded.Price(synchronized), 2 * rules.ReservePenalty), Math.Min(Recorded.Price(primary), rules.ReservePenalty), isShort);
    }

    public static double ShortMw(string zone, bool primary, ClearingProblem problem, PeriodResult period) =>
        Array.FindIndex(problem.ReserveRequirements, curve => curve.Name == NameOf(zone, primary)) is >= 0 and var i ? period.ReserveShortMw[i] : 0;

    private static string NameOf(string zone, bool primary) => $"{zone}/{(primary ? "primary" : "synchronized")}";

    private static string ZoneOf(ReserveRequirement curve) => curve.Name[..curve.Name.IndexOf('/')];

    private DemandStep[] Steps(ReserveRequirementRow row, bool primary)
    {
        var first = new DemandStep((double)(primary ? row.PrimaryMw : row.SynchronizedMw), (double)rules.ReservePenalty);
        return row.ExtendedMw > 0 ? [first, new((double)row.ExtendedMw, (double)Math.Min(rules.ExtendedReservePenalty, rules.ReservePenalty))] : [first];
    }
}
