using System.Buffers.Text;
using System.IO.Compression;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using MarketOps.Contracts;
using MarketOps.Market.Audit;
using MarketOps.Market.Feeds;
using MarketOps.Market.Platform;
using Microsoft.Extensions.DependencyInjection;

namespace MarketOps.Cli.Tests.Fuzzing;

/// <summary>What reaches a running market, and the files that its auditors keep.</summary>
public sealed class MarketFuzzTests(ExampleMarket market) : IClassFixture<ExampleMarket>, IDisposable
{
    private readonly ScratchFolder _scratch = new();

    private CommandKind[] Commands => field ??= [.. market.Catalog.Commands.Values.OrderBy(kind => kind.Name, StringComparer.Ordinal)];

    private QueryKind[] Queries => field ??= [.. market.Catalog.Queries.Values.OrderBy(kind => kind.Name, StringComparer.Ordinal)];

    private Trust Trust => field ??= Trust.Read(null, null, market.Seals);

    [Fact]
    public Task CommandDecoder() => Fuzzer.RunAsync(1_000, mutator =>
    {
        var (kind, faults) = (mutator.OneOf(Commands), new Faults());
        var (message, _) = MessageDecoder.Decode(kind.Name, mutator.Mutate(Seeds.Example(kind.Name)), kind.Type, faults);
        Assert.Equal(message is null, faults.Any);
        return Task.FromResult(message is not null);
    });

    /// <summary>Only a refusal is stored, so that each input meets the same market.</summary>
    [Fact]
    public Task CommandsThroughTheirRules() => Fuzzer.RunAsync(100, async mutator =>
    {
        var kind = mutator.Below(3) == 0 ? mutator.OneOf(Commands) : mutator.OneOf(market.Acceptable);
        var (body, id) = (mutator.Mutate(ExampleMarket.ExampleOf(kind)), mutator.Below(10) == 0 ? mutator.Mutate("id-7") : null);
        var reply = await market.SendAsync(kind, body, dryRun: true, id);
        Assert.NotEmpty(JsonSerializer.SerializeToUtf8Bytes(reply, MarketJson.Options));
        return reply.Accepted || (await market.SendAsync(kind, body, dryRun: false, id)).Accepted;
    });

    [Fact]
    public Task QueryParametersAndCursors() => Fuzzer.RunAsync(100, async mutator =>
    {
        var kind = mutator.OneOf(Queries);
        var given = JsonNode.Parse(Seeds.Example($"{kind.Name}-query"))!.AsObject().ToDictionary(parameter => parameter.Key, parameter => $"{parameter.Value}");
        var fields = MarketJson.Options.GetTypeInfo(kind.Type).Properties.ToArray();
        foreach (var parameter in new[] { mutator.OneOf(fields), mutator.OneOf(fields) }.Take(1 + mutator.Below(2)))
            given[parameter.Name] = parameter.Name == "after" ? CursorFrom(mutator) : mutator.Mutate(given.GetValueOrDefault(parameter.Name) ?? Plausible(parameter.PropertyType));
        var query = QueryParameters.Parse(kind.Type, given.Select(parameter => (parameter.Key, parameter.Value)));
        var page = await market.Host.Services.GetRequiredService<QueryDesk>().AskAsync(new(mutator.OneOf(kind.Roles), "gen"), query, CancellationToken.None);
        return JsonSerializer.SerializeToUtf8Bytes(page, kind.PageType, MarketJson.Options).Length > 0;
    });

    [Fact]
    public Task FeedParameters() => Fuzzer.RunAsync(100, mutator =>
    {
        var (name, text) = mutator.OneOf(
            ("datetime_beginning_ept", "07/15/2026 00:00to07/15/2026 23:55"), ("datetime_beginning_utc", "2026-07-15"), ("pnode_id", "1;2"), ("type", "*ZONE*"), ("row_is_current", "TRUE"),
            ("startRow", "1"), ("rowCount", "50000"), ("fields", "pnode_id, zone"), ("termination_date", "12/31/9999exact"));
        var (feed, given) = (mutator.OneOf([.. market.Catalog.All<Feed>()]), mutator.Mutate(text));
        return market.Host.Services.GetRequiredService<QueryDesk>().ComposeAsync(
            new(Role.Auditor, "audit"), async scope => await feed.Blocks(new(new(feed, [(name, given)], scope.Now), scope, market.Catalog)).AllAsync(block => block.Count >= 0), CancellationToken.None);
    });

    [Fact]
    public async Task ApiKeys()
    {
        var hash = Convert.ToHexStringLower(System.Security.Cryptography.SHA256.HashData("secret"u8));
        await market.Host.ClientFor(Role.Operator, "desk").SendAsync("key", new IssueCredential { CredentialId = "key", SecretHash = hash, Role = Role.Auditor, Name = "audit" }, TestContext.Current.CancellationToken);
        await Fuzzer.RunAsync(40, async mutator =>
        {
            var key = mutator.Mutate("key.secret");
            var holder = await market.Host.Services.GetRequiredService<Journal>().ReadAsync(history => Credential.AuthenticateAsync(key, history), CancellationToken.None);
            Assert.Equal(key == "key.secret", holder is not null);
            return holder is not null;
        });
    }

    [Fact]
    public async Task WhatIfRules()
    {
        var day = await Excerpt.OfAsync(Seeds.Day, new BundleArchive(market.Bundle));
        var rules = JsonSerializer.SerializeToNode(new MarketRules(), MarketJson.Options)!.AsObject().ToArray();
        await Fuzzer.RunAsync(40, mutator =>
        {
            var (name, value) = mutator.OneOf(rules);
            Changes.UseRules(day, preset: null, [(name, mutator.Mutate(value?.ToJsonString() ?? "1"))]);
        });
    }

    [Fact]
    public Task Bundles()
    {
        using var good = new MemoryStream();
        BundleFile.Write(market.Bundle, good);
        var zip = good.ToArray();
        HashSet<string> sealedEvents = [.. market.Bundle.Events.Select(Whole)];
        return Fuzzer.RunAsync(40, async mutator =>
        {
            var path = _scratch["bundle.zip"];
            File.WriteAllBytes(path, mutator.Below(4) == 0 ? mutator.Mutate(zip) : WithADamagedFile(zip, mutator));
            var bundle = BundleFile.Read(path);
            var passed = (await BundleAudit.VerifyAsync(bundle, Trust)).Findings.Count == 0;
            Assert.True(!passed || sealedEvents.IsSupersetOf(bundle.Events.Select(Whole)), "A bundle passed with an event that was changed.");
            return passed;
        });

        static string Whole(RawEvent raw) => $"{raw with { Json = [], At = raw.At.ToUniversalTime() }} {Encoding.UTF8.GetString(raw.Json)}";
    }

    [Fact]
    public Task KeysAndCheckpoints() => Fuzzer.RunAsync(60, mutator =>
    {
        var (key, checkpoints) = (market.Seals.PublicKeyFile, market.Seals.CheckpointsFile);
        var trust = mutator.Below(3) == 0
            ? Trust.Read(_scratch.Damaged("key.pem", File.ReadAllBytes(key), mutator), checkpoints, folder: null)
            : Trust.Read(key, _scratch.Damaged("checkpoints.jsonl", File.ReadAllBytes(checkpoints), mutator), folder: null);
        foreach (var checkpoint in trust.Checkpoints)
            _ = trust.Keys.DoubtOf(checkpoint);
    });

    [Fact]
    public Task TheSealersOwnCheckpoints()
    {
        Directory.CreateDirectory(_scratch["public"]);
        return Fuzzer.RunAsync(40, mutator =>
        {
            _scratch.Damaged("public/checkpoints.jsonl", File.ReadAllBytes(market.Seals.CheckpointsFile), mutator);
            new SealFolder(_scratch.Root).LastPublished();
        });
    }

    [Fact]
    public async Task InclusionProofs()
    {
        var page = await market.Host.ClientFor(Role.Participant, "gen").QueryAsync(new InclusionProofsQuery { CommandId = "submit-offer" }, TestContext.Current.CancellationToken);
        var saved = JsonSerializer.SerializeToUtf8Bytes(page, MarketJson.Options);
        await Fuzzer.RunAsync(60, mutator => Task.FromResult(
            SavedJson.Rows<InclusionProofRow>(_scratch.Damaged("proof.json", saved, mutator), "a proof").All(row => ProofCheck.FaultOf(row, Trust) is null)));
    }

    public void Dispose() => _scratch.Dispose();

    private static string CursorFrom(Mutator mutator) =>
        mutator.Below(5) == 0 ? mutator.Mutate(new Cursor("2026-07-15/gen/", 1).ToString()) : Base64Url.EncodeToString(mutator.Mutate(mutator.OneOf("1 2026-07-15/gen/"u8.ToArray(), "1 "u8.ToArray())));

    private static string Plausible(Type type) => (Nullable.GetUnderlyingType(type) ?? type) switch
    {
        { IsEnum: true } choice => Text.Of(Enum.GetValues(choice).GetValue(0))!,
        { Name: nameof(DateOnly) } => "2026-07-15",
        { Name: nameof(DateTimeOffset) } => "2026-07-14T12:00:00Z",
        { Name: nameof(String) } => "gen",
        { Name: nameof(Boolean) } => "true",
        _ => "1",
    };

    private static byte[] WithADamagedFile(byte[] bundle, Mutator mutator)
    {
        using var good = new ZipArchive(new MemoryStream(bundle));
        using var output = new MemoryStream();
        using (var zip = new ZipArchive(output, ZipArchiveMode.Create))
        {
            var damaged = mutator.OneOf(good.Entries);
            foreach (var entry in good.Entries)
            {
                using Stream source = entry.Open(), copy = zip.CreateEntry(entry.Name, CompressionLevel.NoCompression).Open();
                using var content = new MemoryStream();
                source.CopyTo(content);
                copy.Write(entry == damaged ? mutator.Mutate(content.ToArray()) : content.ToArray());
            }
        }

        return output.ToArray();
    }
}
