using MarketOps.Market.Offers;
using MarketOps.Market.Regulation;
using MarketOps.Market.Runs;

namespace MarketOps.Market.RealTime;

/// <summary>Every resource in one period of a real-time run, under the operator's directives.</summary>
internal static class Fleet
{
    /// <param name="states">What each resource does unless the run decides otherwise.</param>
    /// <param name="availableMw">What the weather allows a resource, where that is known.</param>
    public static ResourcePeriod[] Of(Outlook outlook, DateTimeOffset start, TimeSpan length, UnitState[] states, Func<ResourceOutlook, decimal?> availableMw)
    {
        ResourcePeriod[] fleet =
        [
            .. outlook.Resources.Select((resource, i) =>
                new ResourcePeriod(resource, start, length, resource.OfferAt(start), resource.Limits(start, length, availableMw(resource)), states[i])),
        ];

        var directives = outlook.Directives.At(start).ToArray();
        foreach (var manual in directives.Select(directive => directive.ManualDispatch).OfType<ManualDispatch>())
        {
            var i = IndexOf(manual.Resource);
            if (fleet[i] is { IsAvailable: true, State.On: true, Offer.EmergencyLimits: var limits } unit)
            {
                var mostMw = Math.Max(unit.Limits.MaxMw, Math.Min(limits.MaxMw, unit.Outlook.CapacityMw(start, length)));
                fleet[i] = unit with { ManualMw = Math.Clamp(manual.Mw, Math.Min(limits.MinMw, unit.Limits.MinMw), mostMw) };
            }
        }

        foreach (var limit in directives.Select(directive => directive.StabilityLimit).OfType<StabilityLimit>())
            Share(limit.MaxMw, [.. limit.Resources.Select(IndexOf)], fleet);
        return fleet;

        int IndexOf(string resource) => Array.FindIndex(fleet, unit => unit.Resource.Resource == resource);
    }

    public static ResourcePeriod[] Regulating(this ResourcePeriod[] fleet, RegulationMarket regulation) =>
        Array.ConvertAll(fleet, unit => regulation.BandOf(unit) is { } band ? unit with { RegulationMw = band.Mw, MinRampPercent = band.MinRampPercent } : unit);

    /// <summary>The range of its base point: where the operator wants it, or its limits less the room for its regulation.</summary>
    public static HourLimits Range(this ResourcePeriod unit, RegulationMarket regulation)
    {
        var limits = unit.Limits;
        return unit.ManualMw is { } mw ? limits with { MinMw = mw, MaxMw = mw }
            : regulation.BandOf(unit) is { } band ? limits with { MinMw = Within(band.LowMw), MaxMw = Within(Math.Max(band.LowMw, band.HighMw)) }
            : limits;

        decimal Within(decimal mw) => Math.Clamp(mw, limits.MinMw, limits.MaxMw);
    }

    private static RegulationBand? BandOf(this RegulationMarket regulation, ResourcePeriod unit) =>
        unit is { IsAvailable: true, ManualMw: null } ? regulation.BandOf(unit.Resource.Resource) : null;

    /// <summary>
    /// Shares a stability limit among the units that are on: each keeps its minimum, and the rest goes by their ranges. Below the sum of
    /// the minimums, those give way in proportion. What they leave is for the first that could start.
    /// </summary>
    private static void Share(decimal limitMw, int[] members, ResourcePeriod[] fleet)
    {
        var running = Array.FindAll(members, i => fleet[i] is { IsAvailable: true, State.On: true });
        var (floorMw, topMw) = (running.Sum(Floor), running.Sum(Top));
        foreach (var i in topMw > limitMw ? running : [])
            Hold(i, floorMw > limitMw ? Floor(i) * limitMw / floorMw : Floor(i) + ((Top(i) - Floor(i)) * (limitMw - floorMw) / (topMw - floorMw)));

        var leftMw = Math.Max(0, limitMw - topMw);
        foreach (var i in members.Except(running).Where(i => fleet[i].IsAvailable).Order())
        {
            if (leftMw < Top(i))
                Hold(i, leftMw < Floor(i) ? 0 : leftMw);
            leftMw -= Top(i);
        }

        decimal Floor(int i) => Math.Max(0, fleet[i].ManualMw ?? fleet[i].Limits.MinMw);

        decimal Top(int i) => Math.Max(0, fleet[i].ManualMw ?? fleet[i].Limits.MaxMw);

        void Hold(int i, decimal mw)
        {
            var (unit, mostMw) = (fleet[i], Math.Round(mw, 3, MidpointRounding.ToZero));
            fleet[i] = unit with
            {
                Limits = new(unit.Limits.Status, Math.Min(unit.Limits.MinMw, mostMw), Math.Min(unit.Limits.MaxMw, mostMw)),
                ManualMw = unit.ManualMw > mostMw ? mostMw : unit.ManualMw,
                IsStabilityLimited = true,
            };
        }
    }
}
