using MarketOps.Cli.Commands;
using MarketOps.Cli.Database;
using MarketOps.Cli.Terminal;
using MarketOps.Client;
using MarketOps.Engine;
using MarketOps.Market;
using MarketOps.Market.Audit;
using MarketOps.Sandbox;
using Npgsql;

namespace MarketOps.Cli;

/// <summary>The user asked for something that cannot be done. The message says what to change.</summary>
internal sealed class UsageException(string message) : Exception(message);

/// <summary>The process's exit status, and which failure gets which.</summary>
internal static class ExitCode
{
    public const int Failed = 1;
    public const int BadInput = 2;

    private const string DebugVariable = "MARKETOPS_DEBUG";

    /// <summary>Whether errors come with their stack traces, and the market's whole log is shown.</summary>
    public static bool Debugging => Environment.GetEnvironmentVariable(DebugVariable) == "1";

    /// <summary>Tells the user what went wrong, and returns the exit status.</summary>
    public static int Explain(Exception failure)
    {
        var (code, message) = failure switch
        {
            UsageException or CaseException or AuditFileException or WhatIfException or DatabaseException { IsBadInput: true } => (BadInput, failure.Message),
            QueryRefusedException refusal => (BadInput, QueryOptions.Describe(refusal)),
            SimulationException or ClearingException or DatabaseException or IOException or UnauthorizedAccessException => (Failed, failure.Message),
            MarketUnavailableException or SealingException or BadHistoryException or SchemaException => (Failed, failure.Message),
            _ when (failure as NpgsqlException ?? failure.InnerException as NpgsqlException) is { } database =>
                (Failed, $"The database failed: {database.Message}"),
            _ => (Failed, $"{failure.Message} ({failure.GetType().Name}; set {DebugVariable}=1 to see where.)"),
        };
        Messages.Error(Debugging ? failure.ToString() : message);
        return code;
    }
}
