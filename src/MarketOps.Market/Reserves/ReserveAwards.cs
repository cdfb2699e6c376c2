using System.Runtime.CompilerServices;
using MarketOps.Engine;
using MarketOps.Market.Runs;

namespace MarketOps.Market.Reserves;

/// <summary>
/// What each unit holds in a solve's first period. Where reserve is free the engine may hold any amount that is enough, so its answer is
/// made definite: all Tier 1 and all firm Tier 2 count, and the rest is cut back to what the requirements need.
/// </summary>
internal sealed class ReserveAwards
{
    private static readonly ConditionalWeakTable<Solved, ReserveAwards> Known = [];

    private readonly ClearingProblem _problem;
    private readonly Dictionary<string, int> _unitByName = [];

    /// <summary>By unit, then product.</summary>
    private readonly double[][] _mw;

    private ReserveAwards(Solved solved)
    {
        _problem = solved.Problem;
        _mw = [.. _problem.Units.Zip(solved.Result.Units, Counted)];
        foreach (var (i, unit) in _problem.Units.Index())
            _unitByName[unit.Name] = i;
        CutBack();
    }

    public static ReserveAwards Of(Solved solved) => Known.GetValue(solved, known => new(known));

    /// <summary>What a resource holds of some products, on its own unit and on any extra one.</summary>
    public decimal Mw(string resource, params int[] products) => Recorded.Mw(UnitsOf(resource).Sum(unit => products.Sum(product => _mw[unit][product])));

    public IEnumerable<int> UnitsOf(string resource) =>
        new[] { resource, ReserveProducts.ExtraUnit(resource) }.Where(_unitByName.ContainsKey).Select(name => _unitByName[name]);

    public static double OfferedMw(UnitPeriod period, bool isOn, int product) =>
        Array.Find(period.Reserves, offer => offer.Product == product) is var offer && isOn ? offer.OnlineMw : offer.OfflineMw;

    private static double[] Counted(Unit unit, UnitSchedule schedule)
    {
        var (period, isOn) = (unit.Periods[0], schedule.On[0]);
        var mw = Array.ConvertAll(schedule.ReserveMw, byPeriod => byPeriod[0]);
        var (heldMw, roomMw) = (mw.Sum() - mw[ReserveProducts.NonSynchronized], Math.Max(0, period.MaxMw - schedule.Mw[0]));
        foreach (var product in (ReadOnlySpan<int>)[ReserveProducts.Firm, ReserveProducts.Tier1])
        {
            mw[product] = Math.Min(OfferedMw(period, isOn, product), roomMw);
            (heldMw, roomMw) = (heldMw - mw[product], roomMw - mw[product]);
        }

        // What the engine held beyond those stays with the products that it chose.
        foreach (var product in (ReadOnlySpan<int>)[ReserveProducts.Flexible, ReserveProducts.Inflexible])
        {
            mw[product] = Math.Clamp(heldMw, 0, Math.Max(0, mw[product]));
            (heldMw, roomMw) = (heldMw - mw[product], roomMw - mw[product]);
        }

        mw[ReserveProducts.NonSynchronized] = Math.Clamp(roomMw, 0, OfferedMw(period, isOn, ReserveProducts.NonSynchronized));
        return mw;
    }

    private void CutBack()
    {
        var (units, curves) = (_problem.Units, _problem.ReserveRequirements);
        var zones = Array.ConvertAll(curves, curve => curve.Buses?.ToHashSet());
        double[] surplusMw = [.. curves.Select((curve, r) => Enumerable.Range(0, units.Length).Where(i => IsIn(r, i)).Sum(i => curve.Products.Sum(product => _mw[i][product])) - curve.Steps[0].Sum(step => step.Mw))];

        // The dearest goes first, and at one price Tier 2 before non-synchronized reserve, which binds its owner to less.
        var held =
            from i in Enumerable.Range(0, units.Length)
            from offer in units[i].Periods[0].Reserves
            where offer.Product is not (ReserveProducts.Tier1 or ReserveProducts.Firm) && _mw[i][offer.Product] > 0
            orderby offer.Price descending, offer.Product
            select (Unit: i, offer.Product);
        foreach (var (i, product) in held)
        {
            int[] served = [.. Enumerable.Range(0, curves.Length).Where(r => IsIn(r, i) && curves[r].Products.Contains(product))];
            var cutMw = Math.Clamp(served.Select(r => surplusMw[r]).DefaultIfEmpty(double.MaxValue).Min(), 0, _mw[i][product]);
            _mw[i][product] -= cutMw;
            Array.ForEach(served, r => surplusMw[r] -= cutMw);
        }

        bool IsIn(int curve, int unit) => zones[curve]?.Contains(units[unit].Bus) ?? true;
    }
}
