namespace MarketOps.Contracts;

/// <summary>What a caller may do.</summary>
public enum Role
{
    /// <summary>Trades, and sees public data and its own.</summary>
    Participant,

    /// <summary>Loads the model, runs the day, and sees everything.</summary>
    Operator,

    /// <summary>Sees everything and changes nothing.</summary>
    Auditor,

    /// <summary>Closes the books, and sees everything.</summary>
    Settlement,
}

/// <summary>Operator: lets the holder of a secret act under a name. <c>marketops credentials issue</c> makes the secret and sends this.</summary>
public sealed record IssueCredential : ICommand
{
    /// <summary>Names the credential. An API key is this id, a dot, and the secret.</summary>
    public required string CredentialId { get; init; }

    /// <summary>The SHA-256 of the secret's UTF-8 bytes, in hex. The secret is never stored.</summary>
    public required string SecretHash { get; init; }

    public required Role Role { get; init; }

    /// <summary>The participant's id, or for another role the name that the audit trail shows.</summary>
    public required string Name { get; init; }
}

/// <summary>Operator: ends a credential at once.</summary>
public sealed record RevokeCredential : ICommand
{
    public required string CredentialId { get; init; }
}
