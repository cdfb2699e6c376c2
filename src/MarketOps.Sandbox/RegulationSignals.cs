using MarketOps.Contracts;

namespace MarketOps.Sandbox;

/// <summary>RegA and RegD, made up from the draws. They move about as far in an hour as PJM's do, and owe nothing to the system's balance.</summary>
internal sealed class RegulationSignals(Draws draws)
{
    public static readonly TimeSpan Sample = TimeSpan.FromSeconds(2);

    /// <summary>From −1 to 1.</summary>
    public double At(RegulationSignal signal, DateTimeOffset at) => signal == RegulationSignal.RegA
        ? (0.8 * draws.Drift("reg-a", at, TimeSpan.FromMinutes(8))) + (0.2 * draws.Drift("reg-a/ripple", at, TimeSpan.FromMinutes(2)))
        : Math.Clamp(1.2 * draws.Drift("reg-d", at, TimeSpan.FromSeconds(100)), -1, 1);
}
