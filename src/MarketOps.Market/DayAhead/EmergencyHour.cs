using MarketOps.Engine;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.DayAhead;

/// <param name="Highest">The highest offer in use, which prices output above economic maximums.</param>
/// <param name="Lowest">The lowest offer in use, which prices output below economic minimums.</param>
/// <param name="TieBreak">Above zero while the steps are searched: it puts each step's range behind the one before.</param>
internal readonly record struct EmergencyPrices(double Highest, double Lowest, double TieBreak)
{
    public bool AreForSearch => TieBreak > 0;
}

/// <summary>One hour's units as the emergency steps change them.</summary>
internal sealed class EmergencyHour(DaySchedule schedule, Solved economic, int t)
{
    /// <summary>A held unit keeps this much room, which rounds away, so that the price is still that of the last MW.</summary>
    private const double MarginMw = 0.0001;

    public int Index => t;

    /// <summary>The step reached against a shortage. An hour can have a surplus too, in another island.</summary>
    public EmergencyStep? Up { get; set; }

    public EmergencyStep? Down { get; set; }

    public bool IsEmergency => Up is not null || Down is not null;

    public bool HasSpareCapacity => Units.Any(i => Economic(i) is { Commitment: not Commitment.Off, MaxMw: > 0 and var maxMw } && economic.Result.Units[i].Mw[t] < maxMw - MarginMw);

    private DateTimeOffset Start => schedule.Day.HourStart(t);

    private IEnumerable<int> Units => Enumerable.Range(0, economic.Problem.Units.Length);

    public bool LoadsEmergencyUnits(ClearingResult result) => Units.Any(i => result.Units[i].On[t] && EmergencyOnly(i) is not null);

    public bool MayLoadEmergencyUnits => Up == EmergencyStep.EmergencyUnits && Units.Any(i => EmergencyOnly(i) is not null);

    public IEnumerable<double> TopPrices(ClearingResult result) =>
        from i in Units
        where result.Units[i].On[t]
        let period = EmergencyOnly(i) ?? Economic(i)
        let topMw = Limits(i).MaxMw ?? period.MaxMw
        where topMw > 0
        select period.Curve.Between(0, topMw)[^1].ToPrice;

    public IEnumerable<double> BottomPrices() =>
        from i in Units
        where WasOn(i) && Economic(i).MaxMw > 0
        select Economic(i).Curve.Segments is [var first, ..] ? first.FromPrice : 0;

    /// <summary>A unit's terms under this hour's steps. One that is on stays on.</summary>
    public UnitPeriod Period(int i, bool on, EmergencyPrices prices)
    {
        if (Up == EmergencyStep.EmergencyUnits && (on || prices.AreForSearch) && EmergencyOnly(i) is { } standby)
            return AtLeast(on ? standby with { Commitment = Commitment.On } : standby, prices.Highest + (2 * prices.TieBreak));

        var period = Economic(i);
        if (!on)
            return period;

        var (minMw, maxMw) = Limits(i);
        period = period with { Commitment = Commitment.On };
        if (Up is not null && maxMw > period.MaxMw)
            period = Raised(period, maxMw.Value, prices.Highest + prices.TieBreak);
        if (Down is not null && minMw < period.MinMw)
            period = Lowered(period, minMw.Value, prices.Lowest - prices.TieBreak);
        if (Down != EmergencyStep.BelowEmergencyMinimums)
            return period;

        if (minMw is not null && period.MinMw > 0)
            period = Lowered(period, 0, Math.Min(0, prices.Lowest - (2 * prices.TieBreak)));
        return prices.AreForSearch ? period : AtLeast(period, 0);
    }

    /// <summary>Raises each running unit's minimum to its output, with the range that is only partly used shared out in the manual's proportions.</summary>
    public void HoldAtShares(Unit[] units, ClearingResult found)
    {
        int[] running = [.. Units.Where(i => found.Units[i].On[t] && Limits(i).MaxMw is not null)];
        var levels = running.ToDictionary(i => i, i => found.Units[i].Mw[t]);
        int[] economicUnits = Array.FindAll(running, i => EmergencyOnly(i) is null);
        if (Up is not null)
            Share(levels, economicUnits, i => Economic(i).MaxMw, i => units[i].Periods[t].MaxMw);
        if (Down == EmergencyStep.EmergencyMinimums)
            Share(levels, economicUnits, i => Economic(i).MinMw, i => units[i].Periods[t].MinMw);
        if (Down == EmergencyStep.BelowEmergencyMinimums)
            Share(levels, economicUnits, i => Math.Min(Limits(i).MinMw!.Value, Economic(i).MinMw), i => units[i].Periods[t].MinMw);

        foreach (var i in running)
        {
            var period = units[i].Periods[t];
            units[i].Periods[t] = period with { MinMw = Math.Clamp(Math.Min(levels[i], ReachMw(units[i], found.Units[i])) - MarginMw, period.MinMw, period.MaxMw) };
        }
    }

    /// <summary>Spreads the MW that units have beyond one limit, towards another, in proportion to the first and as far as each can go.</summary>
    private static void Share(Dictionary<int, double> levels, int[] units, Func<int, double> fromMw, Func<int, double> toMw)
    {
        // A unit that its ramp or the network keeps from the limit takes no part.
        var ranges = (
            from i in units
            let direction = Math.Sign(toMw(i) - fromMw(i))
            let usedMw = direction * (levels[i] - fromMw(i))
            where direction != 0 && usedMw > -MarginMw
            select (Unit: i, Direction: direction, UsedMw: usedMw, WidthMw: Math.Abs(toMw(i) - fromMw(i)), Weight: Math.Max(Math.Abs(fromMw(i)), MarginMw))).ToArray();
        var (leftMw, leftWeight) = (ranges.Sum(range => range.UsedMw), ranges.Sum(range => range.Weight));
        foreach (var range in ranges.OrderBy(range => range.WidthMw / range.Weight))
        {
            var shareMw = Math.Min(range.WidthMw, leftMw * range.Weight / leftWeight);
            levels[range.Unit] = fromMw(range.Unit) + (range.Direction * shareMw);
            (leftMw, leftWeight) = (leftMw - shareMw, leftWeight - range.Weight);
        }
    }

    // Storage that only charges is not among the offers that set either price, and a curve must not fall.
    private static UnitPeriod Raised(UnitPeriod period, double maxMw, double price)
    {
        var below = period.Curve.Between(Math.Min(0, period.MinMw), period.MaxMw);
        price = below is [.., var last] ? Math.Max(price, last.ToPrice) : price;
        return period with { MaxMw = maxMw, Curve = new([.. below, new(period.MaxMw, maxMw, price, price)]) };
    }

    private static UnitPeriod Lowered(UnitPeriod period, double minMw, double price)
    {
        var above = period.Curve.Between(period.MinMw, period.MaxMw);
        price = above is [var first, ..] ? Math.Min(price, first.FromPrice) : price;
        return period with { MinMw = minMw, Curve = new([new(minMw, period.MinMw, price, price), .. above]) };
    }

    private static UnitPeriod AtLeast(UnitPeriod period, double price) => period with
    {
        Curve = new([.. period.Curve.Segments.DefaultIfEmpty(new(0, 1, 0, 0)).Select(part => part with { FromPrice = Math.Max(part.FromPrice, price), ToPrice = Math.Max(part.ToPrice, price) })]),
    };

    /// <summary>The most that a unit can make in this hour, with the hours on either side as they are.</summary>
    private double ReachMw(Unit unit, UnitSchedule found)
    {
        var beforeMw = t > 0 ? found.Mw[t - 1] : unit.Initial.Mw ?? double.PositiveInfinity;
        var afterMw = t + 1 < found.Mw.Length ? found.Mw[t + 1] : double.PositiveInfinity;
        return Math.Max(found.Mw[t], Math.Min(beforeMw + unit.RampUpMwPerHour, afterMw + unit.RampDownMwPerHour));
    }

    private UnitPeriod Economic(int i) => economic.Problem.Units[i].Periods[t];

    private bool WasOn(int i) => economic.Result.Units[i].On[t];

    private UnitPeriod? EmergencyOnly(int i) => i < schedule.Outlook.Resources.Length ? schedule.EmergencyPeriod(schedule.Outlook.Resources[i], Start) : null;

    /// <summary>A resource's emergency limits, within its capacity. Pumped storage and load response have none.</summary>
    private (double? MinMw, double? MaxMw) Limits(int i)
    {
        if (schedule.Outlook.Resources.ElementAtOrDefault(i) is not { } resource || resource.OfferAt(Start) is not { Pumps: null, EmergencyLimits: var offered })
            return default;
        var capacityMw = Math.Max(0, resource.CapacityMw(Start, OperatingDay.Hour));
        return ((double)Math.Clamp(offered.MinMw, -capacityMw, capacityMw), (double)Math.Clamp(offered.MaxMw, -capacityMw, capacityMw));
    }
}
