using System.CommandLine;
using System.Security.Cryptography;
using System.Text;
using MarketOps.Cli.Database;
using MarketOps.Cli.Terminal;
using MarketOps.Contracts;

namespace MarketOps.Cli.Commands;

internal static class CredentialsCommand
{
    private static readonly Dictionary<string, Role> Roles =
        Enum.GetValues<Role>().ToDictionary(role => role.ToString().ToLowerInvariant(), StringComparer.OrdinalIgnoreCase);

    public static Command Create() =>
        new Command("credentials", "Issue and revoke API keys, even while the market is being served.") { Issue(), Revoke() }
            .WithExample("issue --role operator --name control-room");

    private static Command Issue()
    {
        var role = new Option<Role?>("--role")
        {
            Description = "What the key may do.",
            HelpName = string.Join('|', Roles.Keys),
            Required = true,
            CustomParser = result => Roles.TryGetValue(CommonOptions.Text(result), out var known)
                ? known
                : CommonOptions.Refuse<Role?>(result, $"one of {string.Join(", ", Roles.Keys)}"),
        };
        var name = new Option<string>("--name")
        {
            Description = "The participant's id, or for another role the name that the audit trail shows.",
            HelpName = "NAME",
            Required = true,
        };
        var command = new Command("issue", "Make an API key, and print it once. Send it as `Authorization: Bearer KEY`.") { role, name };
        var storeOptions = new StoreOptions(command);
        command.SetAction(async (parsed, cancellationToken) =>
        {
            var secret = RandomNumberGenerator.GetHexString(64, lowercase: true);
            var issue = new IssueCredential
            {
                CredentialId = RandomNumberGenerator.GetHexString(12, lowercase: true),
                SecretHash = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(secret))),
                Role = parsed.GetValue(role)!.Value,
                Name = parsed.GetRequiredValue(name),
            };
            var location = storeOptions.Read(parsed);
            await using var store = await MarketStore.OpenAsync(location, Tenancy.Guest, cancellationToken);
            await SendAsync(store, issue, cancellationToken);
            Messages.Note($"Issued credential {issue.CredentialId} in {location.Name}. Keep this key: it is not stored, and is shown only now.");
            Console.WriteLine($"{issue.CredentialId}.{secret}");
        });
        return command.WithExample("--role operator --name control-room");
    }

    private static Command Revoke()
    {
        var id = new Argument<string>("ID") { Description = "The credential's id: the part of its key before the dot." };
        var command = new Command("revoke", "End an API key at once.") { id };
        var storeOptions = new StoreOptions(command);
        command.SetAction(async (parsed, cancellationToken) =>
        {
            // Should a whole key be pasted, its secret must not reach the audit trail.
            var revoke = new RevokeCredential { CredentialId = parsed.GetRequiredValue(id).Split('.')[0] };
            await using var store = await MarketStore.OpenExistingAsync(storeOptions.Read(parsed), Tenancy.Guest, cancellationToken);
            await SendAsync(store, revoke, cancellationToken);
            Messages.Note($"Revoked credential {revoke.CredentialId}.");
        });
        return command.WithExample("3f9c0a51d27e");
    }

    private static async Task SendAsync(MarketStore store, ICommand command, CancellationToken cancellationToken)
    {
        var market = await store.ConnectAsync(cancellationToken);
        var reply = await market.SendAsync(Guid.NewGuid().ToString(), command, cancellationToken);
        if (!reply.Accepted)
            throw new UsageException(string.Join('\n', reply.Faults.Select(fault => $"{fault.Field}: {fault.Message} ({fault.Code})")));
    }
}
