using MarketOps.Contracts;
using MarketOps.Engine;
using MarketOps.Engine.Network;

namespace MarketOps.Sandbox.Studies;

/// <summary>
/// Scales a network's ratings to make it more or less congested. Many lines only feed load, and a lower rating there would be an
/// overload and not congestion. So no rating falls below what its branch carries when all units share the load evenly.
/// </summary>
internal sealed class RatingScale
{
    private const double Margin = 1.1, LeastMw = 1;

    private readonly NetworkModel _network;
    private readonly double[] _intactMw, _worstMw;

    /// <param name="peak">One period on this network.</param>
    public RatingScale(NetworkModel network, ClearingProblem peak)
    {
        var (loadMw, topology) = (peak.LoadMw[0], Topology.Of(peak.Grid, []));
        var share = loadMw.Sum() / peak.Units.Sum(unit => unit.Periods[0].MaxMw);
        var injectionMw = Array.ConvertAll(loadMw, mw => -mw);
        foreach (var unit in peak.Units)
            injectionMw[unit.Bus] += share * unit.Periods[0].MaxMw;
        var flowMw = new PeriodNetwork(topology, loadMw, peak.Units.Select(unit => unit.Bus)).Flows(injectionMw);
        var loading = topology.Screen.HighestLoading(flowMw);
        (_network, _intactMw) = (network, Array.ConvertAll(flowMw, Math.Abs));
        _worstMw = [.. _intactMw.Select((mw, branch) =>
            double.IsFinite(peak.Grid.Branches[branch].EmergencyMw) && topology.Screen.Worst(branch, flowMw, loading, mw) is var (_, afterMw) ? Math.Abs(afterMw) : mw)];
    }

    public NetworkModel By(double scale) => _network with
    {
        Branches =
        [
            .. _network.Branches.Select((branch, index) => branch with
            {
                NormalMw = Scaled(branch.NormalMw, scale, _intactMw[index]),
                EmergencyMw = Scaled(branch.EmergencyMw, scale, _worstMw[index]),
            }),
        ],
    };

    private static decimal? Scaled(decimal? ratingMw, double scale, double flowMw) =>
        (double?)ratingMw is { } mw ? (decimal)Math.Round(Math.Max(scale * mw, Math.Min(mw, Math.Max(LeastMw, Margin * flowMw))), 1) : null;
}
