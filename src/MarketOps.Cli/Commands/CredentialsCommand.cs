using System.CommandLine;
using System.Security.Cryptography;
using System.Text;
using MarketOps.Cli.Database;
using MarketOps.Cli.Terminal;
using MarketOps.Client;
using MarketOps.Contracts;
using MarketOps.Market.Platform;

namespace MarketOps.Cli.Commands;

internal static class CredentialsCommand
{
    public static Command Create() =>
        new Command("credentials", "Issue and revoke keys for HTTP and the bus, even while the market is being served.") { Issue(), Revoke() }
            .WithExample("issue --role operator --name control-room");

    public static (IssueCredential Issue, string Secret) NewCredential(Role role, string name)
    {
        var secret = RandomNumberGenerator.GetHexString(64, lowercase: true);
        var hash = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(secret)));
        return (new() { CredentialId = RandomNumberGenerator.GetHexString(12, lowercase: true), SecretHash = hash, Role = role, Name = name }, secret);
    }

    private static Command Issue()
    {
        var role = CommonOptions.Choice<Role>("--role", "What the key may do.", required: true);
        var name = new Option<string>("--name")
        {
            Description = "The participant's id, or for another role the name that the audit trail shows.",
            HelpName = "NAME",
            Required = true,
        };
        var command = new Command("issue", "Make an API key, and print it once. Given a broker, it opens the bus too.") { role, name };
        var storeOptions = new StoreOptions(command);
        var brokerOptions = new BrokerOptions(command);
        command.SetAction(async (parsed, cancellationToken) =>
        {
            var (issue, secret) = NewCredential(parsed.GetValue(role)!.Value, parsed.GetRequiredValue(name));
            var location = storeOptions.Read(parsed);
            var broker = brokerOptions.Read(parsed);
            if (broker is not null)
                await broker.CheckAsync(cancellationToken);
            await using var store = await MarketStore.OpenAsync(location, Tenancy.Guest, cancellationToken);
            var market = await store.ConnectAsync(cancellationToken);
            await SendAsync(market, issue, cancellationToken);
            if (broker is not null)
                await AdmitAsync(broker, market, issue, secret, cancellationToken);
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
        var brokerOptions = new BrokerOptions(command);
        command.SetAction(async (parsed, cancellationToken) =>
        {
            // Should a whole key be pasted, its secret must not reach the audit trail.
            var revoke = new RevokeCredential { CredentialId = parsed.GetRequiredValue(id).Split('.')[0] };
            var broker = brokerOptions.Read(parsed);
            await using var store = await MarketStore.OpenExistingAsync(storeOptions.Read(parsed), Tenancy.Guest, cancellationToken);
            await SendAsync(await store.ConnectAsync(cancellationToken), revoke, cancellationToken);
            Messages.Note($"Revoked credential {revoke.CredentialId}.");

            // A market that is served on the bus does this too, but it may be down.
            if (broker is not null)
                await broker.RemoveUserAsync(revoke.CredentialId, cancellationToken);
        });
        return command.WithExample("3f9c0a51d27e");
    }

    /// <summary>A key that the broker did not take is revoked, so that none is left working on one route only.</summary>
    private static async Task AdmitAsync(Broker broker, IMarketClient market, IssueCredential issue, string secret, CancellationToken cancellationToken)
    {
        var names = new BusNames(issue.Role, issue.Name);
        try
        {
            await broker.AddUserAsync(issue.CredentialId, secret, names, cancellationToken);
        }
        catch
        {
            await SendAsync(market, new RevokeCredential { CredentialId = issue.CredentialId }, CancellationToken.None);
            throw;
        }

        Messages.Note($"At {broker}, the key's two halves are the user and the password. Publish to {names.Commands}, and read {names.Inbox}.");
    }

    public static async Task SendAsync(IMarketClient market, ICommand command, CancellationToken cancellationToken)
    {
        var reply = await market.SendAsync(Guid.NewGuid().ToString(), command, cancellationToken);
        if (!reply.Accepted)
            throw new UsageException(string.Join('\n', reply.Faults.Select(fault => $"{fault.Field}: {fault.Message} ({fault.Code})")));
    }
}
