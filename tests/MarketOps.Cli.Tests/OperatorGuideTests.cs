using System.Collections.Concurrent;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.Json;
using MarketOps.Cli.Database;
using MarketOps.Contracts;
using MarketOps.Tests;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Npgsql;

namespace MarketOps.Cli.Tests;

/// <summary>The steps of docs/operations.md, in one story because each start of the program costs seconds.</summary>
public sealed class OperatorGuideTests(TestDatabase databases) : IDisposable
{
    private const string Secret = "known-only-to-its-holder", Password = "the-role-s-own";

    private readonly ScratchFolder _scratch = new();
    private readonly ConcurrentQueue<(string Path, string Body)> _exported = [];

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_market_is_served_over_TLS_by_its_role_and_drains_and_its_backup_passes_the_audit()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no SIGTERM.");
        var owner = await databases.CreateAsync();
        var service = $"{owner};Username=guide;Password={Password}";
        await using var database = NpgsqlDataSource.Create(owner);
        await database.CreateCommand($"create role guide login password '{Password}'").ExecuteNonQueryAsync();
        await Executable.SucceedAsync("migrate", "--grant", "guide", "--connection", owner);
        await IssueKeyAsync(service);

        await using var collector = await StartCollectorAsync();
        using var certificate = TestCertificate.Write(_scratch["tls"]);
        using var serve = new Executable(
            ["serve", "--urls", "https://127.0.0.1:0", "--tls-certificate", _scratch["tls.crt"], "--tls-key", _scratch["tls.key"], "--seals", _scratch["seals"], "--log-format", "json"],
            ("MARKETOPS_CONNECTION", service),
            ("OTEL_EXPORTER_OTLP_ENDPOINT", collector.Urls.Single()),
            ("OTEL_EXPORTER_OTLP_PROTOCOL", "http/protobuf"));
        using var http = Trusting(certificate, await serve.WaitForAsync(@"(?<=Listening on )\S+"));
        Assert.Equal(("https", "127.0.0.1"), (http.BaseAddress!.Scheme, http.BaseAddress.Host));
        Assert.Equal("ready\n", await http.GetStringAsync("/health/ready"));
        Assert.Equal(HttpStatusCode.Unauthorized, (await http.GetAsync("/api/audit-trail")).StatusCode);

        // The seal folder first, so that the dump has every seal that its checkpoints name.
        foreach (var file in Directory.GetFiles(_scratch["seals/public"]))
            File.Copy(file, Path.Combine(Directory.CreateDirectory(_scratch["backup/public"]).FullName, Path.GetFileName(file)));
        await PostgresTools.RunAsync("pg_dump", owner, "--format=custom", $"--file={_scratch["market.dump"]}");

        // The command is in hand when the signal comes: it waits for a lock that is freed only once the port has closed.
        await using var blocker = await database.OpenConnectionAsync();
        await new NpgsqlCommand("select pg_advisory_lock(hashtextextended('operator/desk', 0))", blocker).ExecuteNonQueryAsync();
        var sending = http.SendAsync(new(HttpMethod.Post, "/api/commands/register-participant")
        {
            Headers = { { "Authorization", $"Bearer desk.{Secret}" }, { "Idempotency-Key", "in-hand" } },
            Content = new StringContent("""{"participant": "acme", "name": "Acme"}"""),
        });
        await Patience.UntilAsync(async () => await database.CreateCommand(WaitsForLock).ExecuteScalarAsync() is true);
        var stopping = serve.TerminateAsync();
        await Patience.UntilAsync(() => http.GetAsync("/health/live").ContinueWith(probe => probe.IsFaulted, TaskScheduler.Default));
        await new NpgsqlCommand("select pg_advisory_unlock_all()", blocker).ExecuteNonQueryAsync();
        Assert.Equal(HttpStatusCode.OK, (await sending).StatusCode);

        var outcome = await stopping;
        Assert.Equal(0, outcome.ExitCode);
        Assert.Contains("warning: PostgreSQL's synchronous_commit is off", outcome.Errors);
        var log = outcome.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonDocument.Parse(line).RootElement).ToArray();
        Assert.Contains(log, entry => entry.GetProperty("State").TryGetProperty("Node", out _));
        foreach (var (path, sample) in new[] { ("/v1/traces", "command register-participant"), ("/v1/metrics", "marketops.command.duration"), ("/v1/logs", "leads") })
            Assert.Contains(_exported, sent => sent.Path == path && sent.Body.Contains(sample));
        Assert.DoesNotMatch($"{Secret}|{Password}", outcome.Output + outcome.Errors + string.Concat(_exported));

        var restored = await databases.CreateAsync();
        await PostgresTools.RunAsync("pg_restore", restored, "--single-transaction", _scratch["market.dump"]);
        var audit = await Executable.SucceedAsync("audit", "verify", "--connection", restored, "--seals", _scratch["backup"]);
        Assert.Matches(@"Chain: 2 events .* Unsealed events: 0\.", audit.Output);

        // The drain sealed the last command, so the live folder's checkpoints show that the backup lacks it.
        var loss = await Executable.RunAsync("audit", "verify", "--connection", restored, "--seals", _scratch["seals"]);
        Assert.Equal(1, loss.ExitCode);
        Assert.Contains("cut off: its seals end at event 2", loss.Errors);
    }

    private static string WaitsForLock =>
        "select exists (select from pg_stat_activity where datname = current_database() and wait_event = 'advisory' and query like '%hashtextextended%')";

    private static async Task IssueKeyAsync(string connection)
    {
        await using var store = await MarketStore.OpenAsync(new StoreLocation.Server(connection, "test"), Tenancy.Guest, CancellationToken.None);
        var issue = new IssueCredential { CredentialId = "desk", SecretHash = Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(Secret))), Role = Role.Operator, Name = "desk" };
        Assert.True((await (await store.ConnectAsync(CancellationToken.None)).SendAsync("issue", issue)).Accepted);
    }

    private static HttpClient Trusting(X509Certificate2 certificate, string address)
    {
        var policy = new X509ChainPolicy { TrustMode = X509ChainTrustMode.CustomRootTrust, CustomTrustStore = { certificate }, RevocationMode = X509RevocationMode.NoCheck };
        return new(new SocketsHttpHandler { SslOptions = { CertificateChainPolicy = policy } }) { BaseAddress = new(address) };
    }

    /// <summary>It keeps OTLP's bodies as they come. Their strings are plain UTF-8.</summary>
    private async Task<WebApplication> StartCollectorAsync()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        var collector = builder.Build();
        collector.Run(async http => _exported.Enqueue((http.Request.Path.ToString(), await new StreamReader(http.Request.Body, Encoding.Latin1).ReadToEndAsync())));
        await collector.StartAsync();
        return collector;
    }
}
