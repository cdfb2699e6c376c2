using System.Text;
using System.Text.Json;
using MarketOps.Market.Platform;
using MarketOps.Tests;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;

namespace MarketOps.Market.Tests;

public sealed class BatchTests(TestDatabase database)
{
    private static readonly Actor Desk = new(Role.Operator, "desk");

    [Fact]
    public async Task ABatchIsAllOrNothingAndEachCommandSeesThoseBeforeIt()
    {
        await using var market = await TestMarket.OpenAsync(database);
        ICommand[] good = [Member("new"), Unit("a", "new"), Unit("b", "new")];

        var refused = await market.TryOrderAsync(new Batch { Commands = [.. good, Unit("a", "new"), Unit("c", "nobody"), Offer("a", Flat(10, 1))] });

        Assert.Equal(
            [(FaultCodes.Duplicate, "commands[3].resource"), (FaultCodes.NotFound, "commands[4].owner"), (FaultCodes.Forbidden, "commands[5]")],
            refused.Faults.Select(fault => (fault.Code, fault.Field)));
        Assert.Empty(await market.AskAsync(new ResourcesQuery()));

        var accepted = await market.Operator.SendAsync("all", new Batch { Commands = good }, Cancellation);
        var repeated = await market.Operator.SendAsync("all", new Batch { Commands = good }, Cancellation);

        Assert.True(accepted.Accepted && repeated.Accepted);
        Assert.Equal(["a", "b"], (await market.AskAsync(new ResourcesQuery())).Select(row => row.Resource));
        Assert.Equal(4, (await market.AskAsync(new AuditTrailQuery { Cause = "all" })).Length);

        var mixed = await SendAsync(market, "mixed", "batch", """
            {"commands": [1, {}, {"command": "batch"}, {"participant": "x", "nme": "x", "command": "register-participant"},
              {"command": "register-participant", "participant": "gen", "name": "Twice"}]}
            """);

        Assert.Equal(
            [
                (FaultCodes.WrongType, "commands[0]"), (FaultCodes.MissingField, "commands[1].command"), (FaultCodes.UnknownCommand, "commands[2].command"),
                (FaultCodes.MissingField, "commands[3].name"), (FaultCodes.UnknownField, "commands[3].nme"), (FaultCodes.Duplicate, "commands[4].participant"),
            ],
            mixed.Faults.Select(fault => (fault.Code, fault.Field)));
    }

    [Fact]
    public async Task ADryRunGivesTheAnswerAndLeavesNoTrace()
    {
        await using var market = await TestMarket.OpenAsync(database);
        var before = (await market.AskAsync(new AuditTrailQuery())).Length;

        var good = await SendAsync(market, "id", "register-participant", Json(Member("new")), dryRun: true);
        var bad = await SendAsync(market, "id", "register-participant", Json(Member("gen")), dryRun: true);

        Assert.Equal([(true, true), (false, true)], new[] { good, bad }.Select(reply => (reply.Accepted, reply.DryRun)));
        Assert.Equal(before, (await market.AskAsync(new AuditTrailQuery())).Length);
        Assert.True(await SendAsync(market, "id", "register-participant", Json(Member("other"))) is { Accepted: true, DryRun: false });
    }

    [Fact]
    public async Task AWarningIsPlacedInItsBatchAndKeptWithTheReceipt()
    {
        await using var market = await TestMarket.OpenAsync(database);
        var catalog = new Catalog();
        catalog.Commands["batch"] = catalog.Commands["batch"] with
        {
            Handle = (_, _) =>
            {
                Faults part = new(), whole = new();
                part.Warn("capped", "price", "It will be capped.", 1_000, 1_200);
                whole.Include(part.OrElse(() => []), "commands[0]");
                return Task.FromResult(whole.OrElse(() => []));
            },
        };
        using var warning = new CommandDesk(catalog, market.Host.Services.GetRequiredService<Journal>());
        var body = Json(new Batch { Commands = [Member("new")] });

        var first = await warning.SendAsync(Desk, "id", "batch", Encoding.UTF8.GetBytes(body), Cancellation);
        var repeated = await SendAsync(market, "id", "batch", body);

        Assert.All([first, repeated], reply => Assert.Equal([new("capped", "commands[0].price", "It will be capped.", "1000", "1200")], reply.Warnings));
    }

    [Fact]
    public async Task EachLimitOfSizeTakesItsBoundAndRefusesOneMore()
    {
        await using var market = await TestMarket.OpenAsync(database);
        var sent = 0;

        await AssertBoundAsync(16 * 1024 * 1024, FaultCodes.TooLarge, bytes => "{}".PadRight(bytes));
        await AssertBoundAsync(16, FaultCodes.TooLarge, depth => new string('[', depth) + new string(']', depth));
        await AssertBoundAsync(10_000, FaultCodes.TooLarge, count => Json(new Batch { Commands = [.. Enumerable.Repeat(Member("gen"), count)] }));
        await AssertBoundAsync(1_000, FaultCodes.TooLarge, count =>
            Json(new Batch { Commands = [.. Enumerable.Range(0, count).Select(i => new RevokeCredential { CredentialId = $"key{i}" })] }));
        AssertRefused(await SendAsync(market, "empty", "batch", """{"commands": []}"""), FaultCodes.OutOfRange, "commands");
        Assert.True((await SendAsync(market, new('i', 128), "register-participant", Json(Member("a")))).Accepted);
        AssertRefused(await SendAsync(market, new('i', 129), "register-participant", Json(Member("b"))), FaultCodes.BadCommandId, "");

        async Task AssertBoundAsync(int bound, string code, Func<int, string> body)
        {
            Assert.DoesNotContain(code, (await SendAsync(market, $"size{sent++}", "batch", body(bound))).Faults.Select(fault => fault.Code));
            Assert.Equal(code, Assert.Single((await SendAsync(market, $"size{sent++}", "batch", body(bound + 1))).Faults).Code);
        }
    }

    [Fact]
    public async Task AFloodWaitsOutsideTheDatabaseAndIsRefusedBeyondItsLimits()
    {
        await using var market = await TestMarket.OpenAsync(database);
        var (catalog, journal) = (new Catalog(), market.Host.Services.GetRequiredService<Journal>());
        using var desk = new CommandDesk(catalog, journal, new() { MostWaiting = 200 });
        await using var source = NpgsqlDataSource.Create(market.ConnectionString);
        await using var blocker = await source.OpenConnectionAsync(Cancellation);
        await ExecuteAsync(blocker, "select pg_advisory_lock(hashtextextended('operator/desk', 0))");

        // Twice as many as the pool has connections, and none can finish until the lock is let go.
        Task<Reply>[] flood = [.. Enumerable.Range(0, 201).Select(i => RegisterAsync(desk, Desk, $"p{i}"))];
        AssertRefused(await RegisterAsync(desk, Desk, "late"), FaultCodes.RateLimited, "");
        await market.SendAsync("gen", new ReportTelemetry { At = Eve(8) });
        Assert.InRange(await WaitingAsync(blocker), 0, 1);
        Assert.DoesNotContain(flood, reply => reply.IsCompleted);

        await ExecuteAsync(blocker, "select pg_advisory_unlock_all()");
        Assert.All([.. await Task.WhenAll(flood), await RegisterAsync(desk, Desk, "late")], reply => Assert.True(reply.Accepted));

        using var slow = new CommandDesk(catalog, journal, new() { Burst = 2, Refill = TimeSpan.FromDays(365) });
        Assert.True((await RegisterAsync(slow, Desk, "first")).Accepted && (await RegisterAsync(slow, Desk, "second")).Accepted);
        AssertRefused(await RegisterAsync(slow, Desk, "third"), FaultCodes.RateLimited, "");
        Assert.True((await RegisterAsync(slow, new(Role.Operator, "other"), "third")).Accepted);

        static Task<Reply> RegisterAsync(CommandDesk desk, Actor actor, string id) =>
            desk.SendAsync(actor, id, "register-participant", Encoding.UTF8.GetBytes(Json(Member(id))), Cancellation);
    }

    [Fact]
    public async Task LocksAreTakenInTheOrderOfTheirKeysEvenWhenOneTurnsUpLate()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await using var source = NpgsqlDataSource.Create(market.ConnectionString);
        await using var blocker = await source.OpenConnectionAsync(Cancellation);
        await ExecuteAsync(blocker, "select pg_advisory_lock(hashtextextended('a', 0))");

        // Its cache is cold, so this journal learns of the second lock only once it has read under the first.
        var journal = new Journal(market.Host.Services.GetRequiredService<Marten.IDocumentStore>(), new Catalog(), TimeProvider.System);
        var deciding = journal.DecideAsync(
            async transaction =>
            {
                await transaction.LockAsync("b");
                var members = await transaction.History.ReadAsync(Registry.Members.Stream);
                if (members.Participants.ContainsKey("gen"))
                    await transaction.LockSharedAsync("a");
                return () => new Reply("id", members.Participants.ContainsKey("gen"), transaction.Now, []);
            },
            isSmall: true,
            Cancellation);
        while (!deciding.IsCompleted && await WaitingAsync(blocker) == 0)
            await Task.Delay(10, Cancellation);

        Assert.False(deciding.IsCompleted);
        Assert.Equal(true, await ExecuteAsync(blocker, "select pg_try_advisory_lock(hashtextextended('b', 0))"));
        await ExecuteAsync(blocker, "select pg_advisory_unlock_all()");
        Assert.True((await deciding).Accepted);
    }

    [Fact]
    public async Task CommandsThatArriveTogetherKeepTheirOwnSendersAnswersAndFailures()
    {
        await using var market = await TestMarket.OpenAsync(database);
        var catalog = new Catalog();
        catalog.Commands["revoke-credential"] = catalog.Commands["revoke-credential"] with { Handle = (_, _) => throw new InvalidOperationException("A broken rule.") };
        using var desk = new CommandDesk(catalog, market.Host.Services.GetRequiredService<Journal>());
        int[] senders = [.. Enumerable.Range(0, 40)];
        await market.OrderAsync(new Batch { Commands = [.. senders.Select(i => Member($"p{i}"))] });

        var reports = senders.Select(i => FromAsync(Role.Participant, $"p{i}", "report", new ReportTelemetry { At = Eve(i % 2 == 0 ? 8 : 9) })).ToArray();
        Assert.Equal(senders.Select(i => i % 2 == 0), (await Task.WhenAll(reports)).Select(reply => reply.Accepted));
        var rivals = senders.Select(i => FromAsync(Role.Operator, $"o{i}", "rival", Member("wanted"))).ToArray();
        var broken = FromAsync(Role.Operator, "desk", "broken", new RevokeCredential { CredentialId = "key" });
        var beside = senders.Select(i => FromAsync(Role.Participant, $"p{i}", "beside", new ReportTelemetry { At = Eve(8) })).ToArray();

        await Assert.ThrowsAsync<InvalidOperationException>(() => broken);
        Assert.Single(await Task.WhenAll(rivals), reply => reply.Accepted);
        Assert.All(await Task.WhenAll(beside), reply => Assert.True(reply.Accepted));
        Assert.Equal(
            senders.Where(i => i % 2 == 0).Select(i => $"participant/p{i}").Order(),
            (await market.AskAsync(new AuditTrailQuery { Type = "telemetry_reported_v1", Cause = "report" })).Select(row => row.Actor).Order());

        Task<Reply> FromAsync(Role role, string name, string id, ICommand command) =>
            desk.SendAsync(new(role, name), id, MarketJson.NameOf(command.GetType()), Encoding.UTF8.GetBytes(Json(command)), Cancellation);
    }

    private static RegisterParticipant Member(string id) => new() { Participant = id, Name = id };

    private static RegisterResource Unit(string id, string owner) => new() { Resource = id, Owner = owner, Bus = West, Technology = Technology.Steam, CapacityMw = 10 };

    private static string Json(ICommand command) => JsonSerializer.Serialize(command, command.GetType(), MarketJson.Options);

    private static Task<Reply> SendAsync(TestMarket market, string id, string name, string body, bool dryRun = false) =>
        market.Host.Services.GetRequiredService<CommandDesk>().SendAsync(Desk, id, name, Encoding.UTF8.GetBytes(body), Cancellation, dryRun);

    private static async Task<long> WaitingAsync(NpgsqlConnection connection) => (long)(await ExecuteAsync(
        connection, "select count(*) from pg_locks where not granted and database = (select oid from pg_database where datname = current_database())"))!;

    private static async Task<object?> ExecuteAsync(NpgsqlConnection connection, string sql)
    {
        await using var command = new NpgsqlCommand(sql, connection);
        return await command.ExecuteScalarAsync(Cancellation);
    }
}
