using System.Security.Cryptography;
using System.Text;

namespace MarketOps.Market.Platform;

[StoredAs("credential_issued_v1")]
internal sealed record CredentialIssued(string CredentialId, string SecretHash, Role Role, string Name);

[StoredAs("credential_revoked_v1")]
internal sealed record CredentialRevoked(string CredentialId);

internal sealed record Credential(CredentialIssued? Issued, bool Revoked) : IStreamState<Credential>
{
    public static Credential Empty { get; } = new(null, false);

    public static StreamId<Credential> Stream(string credentialId) => new($"credential/{credentialId}");

    /// <summary>The holder of an API key, which is a credential's id, a dot and its secret; null if the key is not good.</summary>
    public static async Task<Actor?> AuthenticateAsync(string apiKey, History history)
    {
        if (apiKey.Split('.', 2) is not [var id, var secret] || !new Faults().Id("", id))
            return null;

        // Secrets are long and random, so a fast hash is enough.
        return await history.ReadAsync(Stream(id)) is { Issued: { } issued, Revoked: false }
            && CryptographicOperations.FixedTimeEquals(SHA256.HashData(Encoding.UTF8.GetBytes(secret)), Convert.FromHexString(issued.SecretHash))
                ? new Actor(issued.Role, issued.Name)
                : null;
    }

    public Credential Evolve(object @event) => @event switch
    {
        CredentialIssued issued => new(issued, false),
        CredentialRevoked => this with { Revoked = true },
        _ => this,
    };
}
