namespace MarketOps.Contracts;

/// <summary>A request to change the market. Its name on the wire is its type's name in kebab case, such as <c>submit-offer</c>.</summary>
public interface ICommand;

/// <summary>The one answer to a command. Sending the same command under the same id gets the same reply, for ever.</summary>
/// <param name="CommandId">The id that the sender chose.</param>
/// <param name="Accepted">Whether the command took effect. A refused command changes nothing.</param>
/// <param name="DecidedAt">The market's time when it was decided.</param>
/// <param name="Faults">Every reason for a refusal; empty when accepted.</param>
public sealed record Reply(string CommandId, bool Accepted, DateTimeOffset DecidedAt, IReadOnlyList<Fault> Faults);

/// <summary>One reason for a refusal.</summary>
/// <param name="Code">A stable code, one of <see cref="FaultCodes"/>.</param>
/// <param name="Field">The path of the field at fault, such as <c>schedule.curve[2].price</c>; empty for the whole message.</param>
/// <param name="Message">The cause, for a person to read.</param>
/// <param name="Limit">The limit that was broken, where there is one.</param>
/// <param name="Value">The value that was sent.</param>
public sealed record Fault(string Code, string Field, string Message, string? Limit = null, string? Value = null);
