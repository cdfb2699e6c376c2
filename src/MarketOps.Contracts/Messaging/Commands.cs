namespace MarketOps.Contracts;

/// <summary>A request to change the market. Its name on the wire is its type's name in kebab case, such as <c>submit-offer</c>.</summary>
public interface ICommand;

/// <summary>Several commands with one answer. They are decided in order, each seeing the effects of those before it, and all take effect or none.</summary>
public sealed record Batch : ICommand
{
    /// <summary>The field of each entry that holds the command's name.</summary>
    public const string NameField = "command";

    /// <summary>The most commands in a batch.</summary>
    public const int MaxCommands = 10_000;

    /// <summary>From 1 to 10,000 commands, none of them a batch. Each has its own fields, and its name in <c>command</c>.</summary>
    public required IReadOnlyList<ICommand> Commands { get; init; }
}

/// <summary>The one answer to a command. Sending the same command under the same id gets the same reply, for ever.</summary>
/// <param name="CommandId">The id that the sender chose.</param>
/// <param name="Accepted">Whether the command took effect. A refused command changes nothing.</param>
/// <param name="DecidedAt">The market's time when it was decided.</param>
/// <param name="Faults">Every reason for a refusal; empty when accepted.</param>
public sealed record Reply(string CommandId, bool Accepted, DateTimeOffset DecidedAt, IReadOnlyList<Fault> Faults)
{
    /// <summary>What the sender of an accepted command should know, such as that a price will be capped.</summary>
    public IReadOnlyList<Fault> Warnings { get; init; } = [];

    /// <summary>Whether this only says what would have happened: nothing changed, and the id was not used up.</summary>
    public bool DryRun { get; init; }
}

/// <summary>One reason for a refusal, or one warning.</summary>
/// <param name="Code">A stable code, one of <see cref="FaultCodes"/>.</param>
/// <param name="Field">The path of the field at fault, such as <c>schedule.curve[2].price</c>; empty for the whole message.</param>
/// <param name="Message">The cause, for a person to read.</param>
/// <param name="Limit">The limit that was broken, where there is one.</param>
/// <param name="Value">The value that was sent.</param>
public sealed record Fault(string Code, string Field, string Message, string? Limit = null, string? Value = null);
