using MarketOps.Contracts;
using MarketOps.Engine;
using MarketOps.Shared;

namespace MarketOps.Sandbox.Studies;

internal sealed record RaisedLimit(string Branch, bool AfterContingency, decimal FromMw, decimal ToMw)
{
    public override string ToString() =>
        $"no dispatch relieves branch {Branch}, so its {(AfterContingency ? "emergency" : "normal")} rating is raised from {FromMw:0.#} to {ToMw:0.#} MW.";
}

/// <summary>
/// Few public grids were built to withstand every outage. This raises each rating that a dispatch with every unit at hand still
/// breaks at the overload penalty, and that would otherwise set prices all day.
/// </summary>
internal static class RatingRelief
{
    /// <summary>Room for what the study leaves out: minimums, ramps and the hours that it does not try.</summary>
    private const double Margin = 1.1;

    private const double ToleranceMw = 0.01;

    /// <summary>The hours with the most and the least load, and the most and the least of it left to the thermal units.</summary>
    public static DateTimeOffset[] TellingHours(SystemStudy study, Horizon horizon)
    {
        var hours = horizon.Days.SelectMany(day => day.Hours).ToArray();
        double NetLoadMw(DateTimeOffset hour) => study.ForecastLoadMw(hour) - (double)study.System.Generators.Sum(unit => unit.Available?.ForecastMw(hour) ?? 0);
        return [.. new[] { hours.MaxBy(study.ForecastLoadMw), hours.MaxBy(NetLoadMw), hours.MinBy(study.ForecastLoadMw), hours.MinBy(NetLoadMw) }.Distinct()];
    }

    public static (NetworkModel Network, RaisedLimit[] Raised) Apply(SystemStudy study, NetworkModel network, IEnumerable<DateTimeOffset> hours)
    {
        var grid = NetworkGrid.Of(network);
        NetworkBranch[] branches = [.. network.Branches];
        foreach (var hour in hours)
        {
            var period = Clearing.Solve(study.RelaxedHour(grid, hour), new SolveOptions()).Periods[0];
            foreach (var limit in period.BindingLimits.Where(IsOverloaded))
            {
                // This is the branch's worst overload, so the same rise in both ratings clears the rest.
                var (before, excessMw) = (network.Branches[limit.Branch], Math.Abs(limit.FlowMw) - limit.LimitMw);
                var (normalMw, emergencyMw) = (branches[limit.Branch].NormalMw, branches[limit.Branch].EmergencyMw ?? branches[limit.Branch].NormalMw);
                branches[limit.Branch] = before with
                {
                    NormalMw = Math.Abs(period.FlowMw[limit.Branch]) > (double?)before.NormalMw ? AtLeast(normalMw, Math.Abs(period.FlowMw[limit.Branch])) : normalMw,
                    EmergencyMw = AtLeast(emergencyMw, (double?)(before.EmergencyMw ?? before.NormalMw) + excessMw ?? 0),
                };
            }
        }

        return (network with { Branches = branches }, [.. network.Branches.Zip(branches).SelectMany(pair => Changes(pair.First, pair.Second))]);
    }

    public static bool IsOverloaded(BindingLimit limit) => Math.Abs(limit.FlowMw) > limit.LimitMw + ToleranceMw;

    private static decimal? AtLeast(decimal? ratingMw, double flowMw) => ratingMw is { } mw ? Math.Max(mw, (decimal)Math.Ceiling(Margin * flowMw)) : null;

    private static IEnumerable<RaisedLimit> Changes(NetworkBranch before, NetworkBranch after)
    {
        if (after.NormalMw > before.NormalMw)
            yield return new(before.Name, AfterContingency: false, before.NormalMw.Value, after.NormalMw.Value);
        if ((before.EmergencyMw ?? before.NormalMw) is { } emergencyMw && after.EmergencyMw > emergencyMw)
            yield return new(before.Name, AfterContingency: true, emergencyMw, after.EmergencyMw.Value);
    }
}
