using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using MarketOps.Contracts;
using MarketOps.Market.Audit;
using MarketOps.Market.Platform;

namespace MarketOps.Cli.Tests;

/// <summary>What leaves the market to be checked elsewhere: a day's bundle, and a participant's proof.</summary>
[Collection(nameof(SharesSimulatedDay))]
public sealed class BundleTests(SimulatedDay day) : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    private string Key => Path.Combine(day.Data, "seals", "public", "key.pem");

    private string Checkpoints => Path.Combine(day.Data, "seals", "public", "checkpoints.jsonl");

    private string Exported => _scratch["day.zip"];

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_bundle_verifies_with_no_database_and_no_altered_one_does()
    {
        var export = await Executable.SucceedAsync("audit", "export", "--day", SimulatedDay.Day, "--data", day.Data, "--out", Exported);
        Assert.DoesNotContain("warning", export.Errors);

        var verified = await Executable.SucceedAsync("audit", "verify", "--bundle", Exported, "--public-key", Key, "--checkpoints", Checkpoints, "--data", _scratch["none"], "--json");
        var report = JsonElement.Parse(verified.Output);
        Assert.True(report.GetProperty("days")[0].GetProperty("runs").GetInt32() > 25 * 12);
        Assert.True(report.GetProperty("chain").GetProperty("checkpoints").GetInt32() > 0);
        Assert.False(Directory.Exists(_scratch["none"]));

        await AssertFailsAsync(1, "Seal 1 .* but the key held is", "audit", "verify", "--bundle", Exported, "--public-key", AnotherKey());
        await AssertFailsAsync(2, "Name the market's public key with --public-key", "audit", "verify", "--bundle", Exported, "--data", _scratch["none"]);
        File.WriteAllBytes(_scratch["cut.zip"], File.ReadAllBytes(Exported)[..^100]);
        await AssertFailsAsync(2, "cut.zip is cut off", "audit", "verify", "--bundle", _scratch["cut.zip"], "--public-key", Key);

        var bundle = BundleFile.Read(Exported);
        await AssertEditsAreLocatedAsync(bundle);
        await AssertOmissionsAreFoundAsync(bundle);
    }

    [Fact]
    public async Task A_participant_checks_its_saved_proof_with_the_public_key_alone()
    {
        InclusionProofRow[] rows;
        await using (var store = await MarketStore.OpenToReadAsync(new StoreLocation.Folder(day.Data), Cancellation))
        {
            var offer = await store.Archive.AskAsync(MarketStore.ConsoleUser, new AuditTrailQuery { Type = "offer_submitted_v1", Limit = 1 }, Cancellation).FirstAsync(Cancellation);
            var sender = new Actor(Role.Participant, offer.Actor["participant/".Length..]);
            rows = await store.Archive.AskAsync(sender, new InclusionProofsQuery { CommandId = offer.Cause }, Cancellation).ToArrayAsync(Cancellation);
        }

        // As a shell on Windows saves it.
        var saved = JsonSerializer.Serialize(new Page<InclusionProofRow>(rows, null), MarketJson.Options);
        File.WriteAllText(_scratch["proof.json"], saved + "\r\n", Encoding.Unicode);
        var outcome = await Executable.SucceedAsync("audit", "check-proof", _scratch["proof.json"], "--public-key", Key, "--checkpoints", Checkpoints);
        Assert.Matches(@"offer_submitted_v1 .* is in checkpoint \d+, which you hold", outcome.Output);

        await AssertFailsAsync(1, $"Event {rows[0].Sequence}: its checkpoint names the key", "audit", "check-proof", _scratch["proof.json"], "--public-key", AnotherKey());
        File.WriteAllText(_scratch["cut.json"], saved[..^50]);
        await AssertFailsAsync(2, "cut.json, line 1: it is cut off", "audit", "check-proof", _scratch["cut.json"], "--public-key", Key);
        File.WriteAllText(_scratch["empty.json"], """{"items": [], "next": null}""");
        await AssertFailsAsync(2, "holds no event", "audit", "check-proof", _scratch["empty.json"], "--public-key", Key);
    }

    private static async Task AssertFailsAsync(int exitCode, string pattern, params string[] arguments)
    {
        var outcome = await Executable.RunAsync(arguments);
        Assert.Matches(pattern, outcome.Errors);
        Assert.Equal(exitCode, outcome.ExitCode);
    }

    private async Task AssertEditsAreLocatedAsync(Bundle bundle)
    {
        var (index, offer) = bundle.Events.Index().First(raw => raw.Item.Type == "offer_submitted_v1");
        var (before, after) = (bundle.Events.Take(index).ToArray(), bundle.Events.Skip(index + 1).ToArray());
        var unknown = offer with { Type = "offer_submitted_v9" };

        await AssertFoundAsync($"^Event {offer.Sequence} has been changed", bundle with { Events = [.. before, offer with { Json = [.. offer.Json, (byte)' '] }, .. after] });
        await AssertFoundAsync($"^Event {offer.Sequence} is missing", bundle with { Events = [.. before, .. after] });
        await AssertFoundAsync($"^Event {offer.Sequence} is in the bundle twice", bundle with { Events = [.. bundle.Events, offer] });
        await AssertFoundAsync($"^Event {offer.Sequence} .* unknown type 'offer_submitted_v9'", bundle with { Events = [.. before, unknown, .. after] });
        await AssertFoundAsync("^Event 99999999 has no proof", bundle with { Events = [.. bundle.Events, offer with { Sequence = 99_999_999 }] });
        await AssertFoundAsync("but not that seal", bundle with { Seals = [.. bundle.Seals.SkipLast(1)] });
        await AssertFoundAsync("no event of 2030-01-01", bundle with { Day = new(2030, 1, 1) });

        // A forger who makes the event's hash match.
        using var hasher = new Hasher();
        var forged = offer with { At = offer.At.AddHours(-1) };
        ProvenLeaf Rehash(ProvenLeaf leaf) => leaf.Sequence == offer.Sequence ? leaf with { Hash = Convert.ToHexStringLower(hasher.Leaf(forged, Convert.FromHexString(leaf.Salt))) } : leaf;
        await AssertFoundAsync(
            "^Seal .* does not hold the events",
            bundle with { Events = [.. before, forged, .. after], Proofs = [.. bundle.Proofs.Select(proof => proof with { Leaves = [.. proof.Leaves.Select(Rehash)] })] });

        Assert.Matches($"events.jsonl, line {bundle.Events.Count}: it is cut off", Unreadable("events.jsonl", text => text[..^20]));
        Assert.Contains("seals.jsonl: it has", Unreadable("seals.jsonl", text => text[(text.IndexOf('\n') + 1)..]));
        Assert.Contains("this is version 2", Unreadable("manifest.json", text => text.Replace("\"version\":1", "\"version\":2")));
    }

    /// <summary>An operator who leaves events out, and makes true proofs for the rest.</summary>
    private async Task AssertOmissionsAreFoundAsync(Bundle bundle)
    {
        await using var store = await MarketStore.OpenToAuditAsync(new StoreLocation.Folder(day.Data), Cancellation);
        await using var archive = await store.SnapshotAsync(Cancellation);
        var offer = bundle.Events.Last(raw => raw.Type == "offer_submitted_v1" && Filing.Of(raw.Stream) == SimulatedDay.Day);
        (Func<RawEvent, bool> IsLeftOut, string Pattern)[] omissions =
        [
            (raw => raw.Stream == offer.Stream, $"under {SimulatedDay.Day}, but the bundle has"),
            (raw => raw.Stream == "rulebook", "under stream/rulebook, but the bundle has 0"),
            (raw => raw.Stream == $"command/{offer.Actor}/{offer.Cause}", "The receipt .* is missing"),
        ];
        foreach (var (isLeftOut, pattern) in omissions)
        {
            RawEvent[] kept = [.. bundle.Events.Where(raw => !isLeftOut(raw))];
            await AssertFoundAsync(pattern, bundle with { Events = kept, Proofs = await BundleExport.ProveAsync([.. kept.Select(raw => raw.Sequence)], bundle.Seals, archive) });
        }
    }

    private async Task AssertFoundAsync(string pattern, Bundle bundle)
    {
        var report = await BundleAudit.VerifyAsync(bundle, Trust.Read(Key, null, null));
        Assert.False(report.Passed, pattern);
        Assert.Matches(pattern, report.Findings[0].Message);
    }

    private string Unreadable(string name, Func<string, string> edit)
    {
        var path = _scratch["edited.zip"];
        File.Copy(Exported, path, overwrite: true);
        using (var zip = ZipFile.Open(path, ZipArchiveMode.Update))
        {
            string text;
            using (var reader = new StreamReader(zip.GetEntry(name)!.Open()))
                text = reader.ReadToEnd();
            zip.GetEntry(name)!.Delete();
            using var writer = new StreamWriter(zip.CreateEntry(name, CompressionLevel.NoCompression).Open());
            writer.Write(edit(text));
        }

        return Assert.Throws<AuditFileException>(() => BundleFile.Read(path)).Message;
    }

    private string AnotherKey()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        File.WriteAllText(_scratch["another.pem"], key.ExportSubjectPublicKeyInfoPem());
        return _scratch["another.pem"];
    }
}
