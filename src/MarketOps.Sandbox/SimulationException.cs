namespace MarketOps.Sandbox;

/// <summary>The market did not do what the simulation relies on, such as accepting a command.</summary>
internal sealed class SimulationException(string message) : Exception(message);
