using MarketOps.Market.Audit;
using MarketOps.Tests;

namespace MarketOps.Market.Tests.Audit;

/// <summary>What a database's owner might do to a history of three seals, with a gap in the second.</summary>
public sealed class TamperTests(TestDatabase database) : IAsyncLifetime
{
    private SealedMarket _market = null!;
    private Checkpoint[] _checkpoints = [];
    private long _gap;

    /// <summary>An event of the second seal.</summary>
    private long Target => _gap + 5;

    public async ValueTask InitializeAsync()
    {
        _market = await SealedMarket.OpenAsync(database);
        await _market.OfferAsync(1, 10);
        await _market.SealAsync();
        await _market.OfferAsync(11, 5);
        _gap = await _market.AsOwnerAsync("select nextval('mt_events_sequence')");
        await _market.OfferAsync(16, 10);
        await _market.SealAsync();
        await _market.OfferAsync(26, 10);
        await _market.SealAsync();
        _checkpoints = [.. _market.Trust.Checkpoints];
        Assert.Empty((await _market.CheckAsync()).Findings);
    }

    public ValueTask DisposeAsync() => _market.DisposeAsync();

    [Fact]
    public async Task AChangeToAnyPartOfAnEventIsLocated()
    {
        string[] changes =
        [
            """data = data || '{"note": 1}'""", "stream_id = stream_id || 'x'", "version = version + 1000", "type = 'other_v1'",
            "timestamp = timestamp - interval '1 microsecond'", "user_name = 'participant/lse'", "causation_id = 'another'",

            // The same bytes, with the line between two fields moved.
            "user_name = user_name || left(causation_id, 1), causation_id = substr(causation_id, 2)",
        ];
        foreach (var (index, change) in changes.Index())
            await _market.AsOwnerAsync($"update mt_events set {change} where seq_id = {Target + index}");

        await AssertFoundAsync([.. changes.Select((_, index) => (Target + index, "has been changed since seal 2"))]);
    }

    [Fact]
    public async Task AnEventThatIsDeletedOrHiddenIsLocated()
    {
        await _market.AsOwnerAsync($"""
            delete from mt_events where seq_id in ({Target}, {_checkpoints[2].LastSequence});
            update mt_events set type = 'tombstone', stream_id = 'mt_tombstone' where seq_id = {Target + 1};
            update mt_events set is_archived = true where seq_id = {Target + 2};
            """);

        await AssertFoundAsync((Target, "deleted"), (Target + 1, "deleted"), (Target + 2, "archived"), (_checkpoints[2].LastSequence, "deleted since seal 3"));
    }

    [Fact]
    public async Task TwoSwappedEventsAreLocated()
    {
        await _market.AsOwnerAsync($"""
            update mt_events set seq_id = -seq_id where seq_id in ({Target}, {Target + 2});
            update mt_events set seq_id = {(2 * Target) + 2} + seq_id where seq_id < 0;
            """);

        await AssertFoundAsync((Target, "changed"), (Target + 2, "changed"));
    }

    [Fact]
    public async Task AnEventInsertedIntoAClosedGapOrBeforeTheFirstIsLocated()
    {
        await _market.AsOwnerAsync(SealedMarket.Insert($"{_gap}") + SealedMarket.Insert("0"));
        await _market.SealAsync();

        await AssertFoundAsync((0, "inserted"), (_gap, "inserted since seal 2"));
    }

    [Fact]
    public async Task ATailCutOffBehindACheckpointIsLocatedAndNeverSealedOver()
    {
        var end = _checkpoints[1].LastSequence;
        await _market.AsOwnerAsync($"delete from mt_events where seq_id > {end}; delete from seals where number = 3");

        await AssertFoundAsync((end + 1, "cut off"));
        Assert.Contains("does not hold seal 3", (await Assert.ThrowsAsync<SealingException>(() => _market.SealAsync())).Message);

        await _market.AsOwnerAsync("drop table seals");
        await AssertFoundAsync((1, "cut off"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task AChainRewrittenToMatchIsLocatedToItsSeal(bool hasStolenTheKey)
    {
        await _market.AsOwnerAsync($"update mt_events set user_name = 'participant/lse' where seq_id = {Target}; delete from seals where number > 1");
        var forger = _market.FolderNamed("forger");
        Directory.CreateDirectory(Path.GetDirectoryName(forger.PublicKeyFile)!);
        File.Copy(_market.Folder.PublicKeyFile, forger.PublicKeyFile);
        if (hasStolenTheKey)
            File.Copy(_market.Folder.SigningKeyFile, forger.SigningKeyFile);
        await _market.SealAsync(forger);

        // The forger's one seal takes the place of two, and passes by the forger's own files.
        var first = _checkpoints[0].LastSequence + 1;
        Assert.Empty((await _market.CheckAsync(Trust.Read(null, null, forger))).Findings);
        await AssertFoundAsync([.. hasStolenTheKey ? [] : new[] { (first, "names the key") }, (first, "rewritten"), (_checkpoints[2].LastSequence + 1, "cut off")]);
    }

    [Fact]
    public async Task ASealThatIsEditedOrRemovedIsLocated()
    {
        var (second, third) = (_checkpoints[0].LastSequence + 1, _checkpoints[1].LastSequence + 1);
        await _market.AsOwnerAsync($"delete from mt_events where seq_id = {Target}; update seals set leaves = substr(leaves, 41) where number = 2");
        await AssertFoundAsync((second, "cannot say which"));

        await _market.AsOwnerAsync($"delete from mt_events where seq_id between {second} and {third - 1}; delete from seals where number = 2");
        await AssertFoundAsync((second, "Seal 2, from event"));

        await _market.AsOwnerAsync("update seals set seal = jsonb_set(seal, '{counts}', '{}') where number = 3");
        await AssertFoundAsync((second, "is missing"), (third, "counts changed"));

        await _market.AsOwnerAsync("update seals set seal = '{}' where number = 1");
        await AssertFoundAsync((1, "Seal 1 cannot be read"));
    }

    [Fact]
    public async Task AWrongKeyAForgedCheckpointOrNoneIsNeverAPass()
    {
        var (trust, other) = (_market.Trust, _market.FolderNamed("other"));
        other.OpenSigningKey().Dispose();

        Assert.Contains("but the key held is", Assert.Single((await _market.CheckAsync(trust with { Keys = PublicKeys.Read(other.PublicKeyFile) })).Findings).Message);
        Assert.Contains("No checkpoint is held", Assert.Single((await _market.CheckAsync(trust with { Checkpoints = [] })).Findings).Message);
        Assert.Contains((await _market.CheckAsync(trust with { Keys = PublicKeys.None })).Findings, finding => finding.Message.Contains("No public key is held"));
        var backdated = _checkpoints[1] with { SignedAt = _checkpoints[1].SignedAt.AddDays(-1) };
        Assert.Contains("seal 2 has a false signature", Assert.Single((await _market.CheckAsync(trust with { Checkpoints = [backdated] })).Findings).Message);
    }

    [Fact]
    public async Task ARangeOfDaysHashesOnlyTheSealsThatHoldItsEvents()
    {
        await _market.AsOwnerAsync($"delete from mt_events where seq_id = {Target}");
        var anotherDay = new DayRange(Day.AddDays(9), Day.AddDays(9));

        var (counts, findings) = await _market.CheckAsync(scope: new([1], anotherDay));

        Assert.Equal(new(Seals: 3, Checkpoints: 3, Events: _checkpoints[0].LastSequence, Unsealed: 0), counts);
        Assert.Empty(findings);
        Assert.Equal(Target, Assert.Single((await _market.CheckAsync(scope: new([_gap], anotherDay))).Findings).Sequence);
        Assert.Equal(Target, Assert.Single((await _market.CheckAsync(scope: new([], new(Day, Day)))).Findings).Sequence);
    }

    private async Task AssertFoundAsync(params (long Sequence, string Words)[] expected) => Assert.Collection(
        (await _market.CheckAsync()).Findings,
        [.. expected.Select(one => (Action<Finding>)(finding =>
        {
            Assert.Contains(one.Words, finding.Message);
            Assert.Equal(one.Sequence, finding.Sequence);
        }))]);
}
