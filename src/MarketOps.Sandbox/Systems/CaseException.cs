namespace MarketOps.Sandbox;

/// <summary>A case cannot be used. The message names the file, the place in it and the cause.</summary>
internal sealed class CaseException(string message) : Exception(message);
