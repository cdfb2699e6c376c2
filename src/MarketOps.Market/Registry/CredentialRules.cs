namespace MarketOps.Market.Registry;

internal static class CredentialRules
{
    public static async Task<Decision> HandleAsync(IssueCredential command, CommandScope scope) => Decide(
        command, await scope.Transaction.ReadLockedAsync(Credential.Stream(command.CredentialId)), await scope.History.ReadAsync(Members.Stream));

    public static async Task<Decision> HandleAsync(RevokeCredential command, CommandScope scope) =>
        Decide(command, await scope.Transaction.ReadLockedAsync(Credential.Stream(command.CredentialId)));

    public static Decision Decide(IssueCredential command, Credential credential, Members members)
    {
        var faults = new Faults();
        faults.Id("credentialId", command.CredentialId);
        faults.Require(credential.Issued is null, FaultCodes.Duplicate, "credentialId", "It was issued before.", value: command.CredentialId);
        faults.Require(command.SecretHash.Length == 64 && command.SecretHash.All(char.IsAsciiHexDigit), FaultCodes.WrongType, "secretHash", "It must be 64 hex digits.");
        if (faults.Id("name", command.Name) && command.Role == Role.Participant)
            members.RequireParticipant(command.Name, "name", faults);
        return faults.OrElse(Credential.Stream(command.CredentialId), new CredentialIssued(command.CredentialId, command.SecretHash, command.Role, command.Name));
    }

    public static Decision Decide(RevokeCredential command, Credential credential)
    {
        var faults = new Faults();
        faults.Require(credential.Issued is not null, FaultCodes.NotFound, "credentialId", "There is no such credential.", value: command.CredentialId);
        faults.Require(!credential.Revoked, FaultCodes.WrongState, "credentialId", "It is revoked already.", value: command.CredentialId);
        return faults.OrElse(Credential.Stream(command.CredentialId), new CredentialRevoked(command.CredentialId));
    }
}
