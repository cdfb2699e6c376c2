namespace MarketOps.Engine;

/// <summary>A run that gave no result. The message names the place and the cause, and counts periods from 1.</summary>
internal abstract class ClearingException(string message) : Exception(message);

/// <summary>The problem is malformed.</summary>
internal sealed class InvalidProblemException(string message) : ClearingException(message);

/// <summary>No schedule meets the hard limits.</summary>
internal sealed class InfeasibleProblemException(string message) : ClearingException(message);

/// <summary>The solver broke down, or the checker refused its result.</summary>
internal sealed class SolverFailedException(string message) : ClearingException(message);
