namespace MarketOps.Cli.Database;

/// <summary>The database cannot be had. The message says why and what to do, and is shown as it is.</summary>
internal sealed class DatabaseException(string message) : Exception(message)
{
    /// <summary>Whether the fault is in what the user asked for, such as a folder in use, and not in the machine.</summary>
    public bool IsBadInput { get; init; }
}
