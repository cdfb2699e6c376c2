using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using MarketOps.Market.Audit;
using MarketOps.Tests;
using Npgsql;

namespace MarketOps.Market.Tests.Audit;

public sealed class SealingTests(TestDatabase database)
{
    [Fact]
    public async Task ALateCommitIntoAGapIsSealedLaterAndTombstonesAreNoEvents()
    {
        await using var market = await SealedMarket.OpenAsync(database);
        await using var slow = await market.ConnectAsync();
        await using var transaction = await slow.BeginTransactionAsync(Cancellation);
        await using var insert = new NpgsqlCommand(SealedMarket.Insert("nextval('mt_events_sequence')"), slow);
        var late = (long)(await insert.ExecuteScalarAsync(Cancellation))!;
        var rolledBack = await market.AsOwnerAsync("select nextval('mt_events_sequence')");
        await market.OfferAsync(1, 3);
        var stored = await market.AsOwnerAsync("select count(*) from mt_events");

        Assert.Equal(late, await market.SealAsync());
        await AssertWholeAsync(market, new(Seals: 1, Checkpoints: 1, Events: late - 1, Unsealed: stored - (late - 1)));

        await transaction.CommitAsync(Cancellation);
        Assert.Null(await market.SealAsync());
        await market.AsOwnerAsync(SealedMarket.Insert($"{rolledBack}", JasperFx.Events.Tombstone.StreamKey, $"'{JasperFx.Events.Tombstone.Name}'"));
        await AssertWholeAsync(market, new(Seals: 2, Checkpoints: 2, Events: stored + 1, Unsealed: 0));
    }

    [Fact]
    public async Task TwoNodesSealOneChainWhileCommandsCommitAndEachPublishesAllOfIt()
    {
        await using var market = await SealedMarket.OpenAsync(database);
        var second = market.FolderNamed("second");
        await market.SealAsync();
        Assert.Contains("add that node's public key", (await Assert.ThrowsAsync<SealingException>(() => market.SealAsync(second))).Message);
        File.Copy(market.Folder.SigningKeyFile, second.SigningKeyFile, overwrite: true);

        var commands = Task.WhenAll(Enumerable.Range(0, 8).Select(async sender =>
        {
            foreach (var round in Enumerable.Range(0, 20))
                await market.Market.TryAsync($"stranger{sender}", Offer("unit", Flat(100, round)));
        }));
        await Task.WhenAll(new[] { market.Folder, second }.Select(async folder =>
        {
            while (!commands.IsCompleted)
                await market.SealAsync(folder);
            await market.SealAsync(folder);
        }));
        await commands;

        var seals = await market.AsOwnerAsync("select count(*) from seals");
        await AssertWholeAsync(market, new(seals, seals, await market.AsOwnerAsync("select count(*) from mt_events"), Unsealed: 0));
        Assert.Equal(File.ReadAllText(market.Folder.CheckpointsFile), File.ReadAllText(second.CheckpointsFile));
        Assert.Equal(market.Trust.Checkpoints, await market.Market.AskAsync(new CheckpointsQuery { Limit = 1 }, "lse"));
    }

    [Fact]
    public async Task SealingGoesOnAfterACrashOrALostKey()
    {
        await using var market = await SealedMarket.OpenAsync(database);
        await market.AsOwnerAsync($"""
            insert into mt_events (seq_id, id, stream_id, version, data, type, timestamp)
            select nextval('mt_events_sequence'), gen_random_uuid(), 'many', n, to_jsonb(n), 'many_v1', now() from generate_series(1, {Seal.MostEvents}) n
            """);
        await market.SealAsync();
        var (folder, before) = (market.Folder, market.Trust);
        var whole = File.ReadAllText(folder.CheckpointsFile);
        File.WriteAllText(folder.CheckpointsFile, whole[..^40]);
        Assert.Contains("line 2: it is cut off", Assert.Throws<AuditFileException>(() => market.Trust).Message);

        File.Delete(folder.SigningKeyFile);
        await market.OfferAsync(1, 1);
        await market.SealAsync();

        Assert.StartsWith(whole, File.ReadAllText(folder.CheckpointsFile));
        await AssertWholeAsync(market, new(Seals: 3, Checkpoints: 3, await market.AsOwnerAsync("select count(*) from mt_events"), Unsealed: 0));
        Assert.StartsWith("Seal 3 ", Assert.Single((await market.CheckAsync(before)).Findings).Message);
        if (!OperatingSystem.IsWindows())
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(folder.SigningKeyFile));
    }

    [Fact]
    public async Task AParticipantProvesItsOfferAndSeesNothingOfOthers()
    {
        await using var market = await SealedMarket.OpenAsync(database);
        var query = new InclusionProofsQuery { CommandId = "mine", Limit = 1 };
        await market.Market.Participant("lse").SendAsync("mine", Offer("unit", Flat(100, 77)), Cancellation);
        await market.Market.Participant("gen").SendAsync("mine", Offer("unit", Flat(100, 31.25m)), Cancellation);
        Assert.Contains("not sealed yet", ProofCheck.FaultOf((await market.Market.AskAsync(query, "gen"))[0], market.Trust));
        await market.OfferAsync(2, 3);
        await market.SealAsync();

        var (rows, trust) = (await market.Market.AskAsync(query, "gen"), market.Trust);

        Assert.Equal(["command/participant/gen/mine", $"offer/{Day:O}/unit"], rows.Select(row => row.Stream).Order());
        Assert.All(rows, row => Assert.Null(ProofCheck.FaultOf(row, trust)));
        Assert.All(rows, row => Assert.Equal("participant/gen", row.Actor));
        Assert.Distinct(rows.Select(row => row.Proof!.Salt));
        Assert.Equal("command_refused_v1", Assert.Single(await market.Market.AskAsync(query, "lse")).Type);
        Assert.Equal(2, (await market.Market.AskAsync(query with { Participant = "gen" })).Length);

        var offer = rows.Single(row => row.Stream.StartsWith("offer/", StringComparison.Ordinal));
        var proof = offer.Proof!;
        AssertHoldsAsDocumented(offer, File.ReadAllText(market.Folder.PublicKeyFile));
        InclusionProofRow[] altered =
        [
            offer with { Content = offer.Content.Replace("31.25", "21.25", StringComparison.Ordinal) },
            offer with { At = offer.At.AddTicks(-1) },
            offer with { Proof = proof with { Index = proof.Index ^ 1 } },
            offer with { Proof = proof with { Path = [.. proof.Path.Skip(1)] } },
            offer with { Proof = proof with { Salt = "zz" } },
            offer with { Proof = proof with { Seal = proof.Seal with { Events = proof.Seal.Events + 1 } } },
            offer with { Proof = proof with { Checkpoint = proof.Checkpoint with { Signature = "AAAA" } } },
        ];
        Assert.All(altered, row => Assert.StartsWith($"Event {offer.Sequence}", ProofCheck.FaultOf(row, trust)));
    }

    [Fact]
    public async Task ABundleHasEveryRefusalOfItsDayAndNothingUnsealed()
    {
        await using var market = await SealedMarket.OpenAsync(database);
        await market.OfferAsync(1, 1);
        Assert.False((await market.Market.TryAsync("lse", Offer("unit", Flat(100, 20)))).Accepted);
        await market.SealAsync();
        await market.OfferAsync(2, 1);
        await using var archive = await DatabaseArchive.OpenAsync(market.Market.ConnectionString, Cancellation);

        var (bundle, unsealed, _) = (await BundleExport.OfAsync(Day, archive))!;

        Assert.Equal(1, unsealed);
        Assert.Empty((await BundleAudit.VerifyAsync(bundle, market.Trust)).Findings);
        RawEvent[] kept = [.. bundle.Events.Where(raw => raw.Type != "command_refused_v1")];
        var without = bundle with { Events = kept, Proofs = await BundleExport.ProveAsync([.. kept.Select(raw => raw.Sequence)], bundle.Seals, archive) };
        Assert.Contains("has 1 under refusals/2026-07-14T12, but the bundle has 0", Assert.Single((await BundleAudit.VerifyAsync(without, market.Trust)).Findings).Message);
        Assert.Null(await BundleExport.OfAsync(Day.AddDays(30), archive));
    }

    [Fact]
    public void TreesAndPathsAreThoseOfRfc6962()
    {
        using var hasher = new Hasher();
        var random = new Random(7);
        for (var count = 1; count <= 40; count++)
        {
            byte[][] leaves = [.. Enumerable.Range(0, count).Select(index => SHA256.HashData([(byte)index]))];
            var (tree, root) = (new MerkleTree(leaves, hasher), Convert.ToHexStringLower(Split(leaves)));
            Assert.Equal(root, tree.Root);
            for (var trial = 0; trial < 10; trial++)
            {
                (int Index, byte[] Hash)[] some = [.. random.GetItems(leaves.Index().ToArray(), random.Next(1, count + 1)).Distinct()];
                var path = tree.PathOf(some.Select(leaf => leaf.Index));
                Assert.Equal(root, MerkleTree.RootFrom(some, count, path, hasher));
                Assert.NotEqual(root, MerkleTree.RootFrom([.. some[1..], (some[0].Index, new byte[32])], count, path, hasher));
                Assert.Null(MerkleTree.RootFrom(some, count, [.. path, root], hasher));
            }
        }

        // The RFC's own definition: split at the largest power of two below the count.
        static byte[] Split(byte[][] leaves) => leaves.Length > 1 && 1 << int.Log2(leaves.Length - 1) is var half
            ? SHA256.HashData([1, .. Split(leaves[..half]), .. Split(leaves[half..])])
            : leaves[0];
    }

    private static async Task AssertWholeAsync(SealedMarket market, ChainCounts expected)
    {
        var (counts, findings) = await market.CheckAsync();
        Assert.Empty(findings);
        Assert.Equal(expected, counts);
    }

    /// <summary>By the formats of docs/tamper-evidence.md, with none of the product's code, since others' programs depend on them.</summary>
    private static void AssertHoldsAsDocumented(InclusionProofRow row, string publicKey)
    {
        var (index, salt, path, seal, checkpoint) = row.Proof!;
        var hash = SHA256.HashData(
        [
            0, .. Convert.FromHexString(salt), .. Number(row.Sequence), .. Number(row.Version), .. Number(row.At.ToUnixTimeMilliseconds() * 10_000),
            .. new[] { row.Stream, row.Type, row.Actor, row.Cause }.Select(Encoding.UTF8.GetBytes).SelectMany(text => Number(text.Length).Concat(text)),
            .. Encoding.UTF8.GetBytes(row.Content),
        ]);
        var beside = new Queue<byte[]>(path.Select(Convert.FromHexString));
        for (var last = seal.Events - 1; last > 0; (index, last) = (index / 2, last / 2))
            hash = index % 2 == 1 ? SHA256.HashData([1, .. beside.Dequeue(), .. hash]) : index < last ? SHA256.HashData([1, .. hash, .. beside.Dequeue()]) : hash;

        var sealHash = Convert.ToHexStringLower(SHA256.HashData(Lines(
            "marketops seal 1", seal.Number, seal.FirstSequence, seal.LastSequence, seal.Events, seal.Previous, Convert.ToHexStringLower(hash), seal.Tally)));
        using var key = ECDsa.Create();
        key.ImportFromPem(publicKey);
        var signed = Lines("marketops checkpoint 1", seal.Number, seal.LastSequence, $"{checkpoint.SignedAt:s}Z", sealHash);
        Assert.True(key.VerifyData(signed, Convert.FromBase64String(checkpoint.Signature), HashAlgorithmName.SHA256, DSASignatureFormat.Rfc3279DerSequence));

        static byte[] Lines(params object[] lines) => Encoding.UTF8.GetBytes(string.Join('\n', lines) + '\n');

        static byte[] Number(long number)
        {
            var bytes = new byte[8];
            BinaryPrimitives.WriteInt64BigEndian(bytes, number);
            return bytes;
        }
    }
}
