using MarketOps.Sandbox.BuiltIn;

namespace MarketOps.Sandbox;

internal static class Cases
{
    /// <summary>Reads a case for some days, or makes the built-in system when there is no path.</summary>
    /// <exception cref="CaseException">The case is missing or broken, or does not cover the days.</exception>
    public static PowerSystem Load(string? path, DateOnly firstDay, int days, int seed)
    {
        var (horizon, draws) = (new Horizon(firstDay, days), new Draws(seed));
        return path is null ? BuiltInSystem.Create(horizon, draws) : throw new CaseException($"{path}: case folders cannot be read yet.");
    }
}
