namespace MarketOps.Client;

/// <summary>No answer came, after every retry. A command may or may not have taken effect: send it again under the same id to learn which.</summary>
public sealed class MarketUnavailableException(string message, Exception? cause = null) : IOException(message, cause);
