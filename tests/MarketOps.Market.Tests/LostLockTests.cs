using MarketOps.Market.Platform;
using MarketOps.Tests;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;

namespace MarketOps.Market.Tests;

/// <summary>A transaction that fails loses its locks. Nothing that was decided under them may be stored, unless it is decided again.</summary>
public sealed class LostLockTests(TestDatabase database)
{
    private static readonly StreamId<LateSteps> Stream = new("late-steps/test");

    [Theory]
    [InlineData("disk_full")]
    [InlineData("deadlock_detected")]
    public async Task AWriteThatIsRolledBackIsNotRepeatedWithoutItsLock(string error)
    {
        await using var market = await TestMarket.OpenAsync(database);
        await ExecuteAsync(market, $"""
            create sequence attempts;
            create function fail_once() returns trigger language plpgsql as $$
            begin
                if nextval('attempts') = 1 then raise {error}; end if;
                return null;
            end $$;
            create trigger fail_once after insert on market.mt_events for each row execute function fail_once();
            """);

        Assert.Equal(2, await TimesDecidedAsync(market, afterFirstLock: () => Task.CompletedTask));
    }

    [Fact]
    public async Task AReadThatLosesItsConnectionDoesNotGoOnInAnother()
    {
        await using var market = await TestMarket.OpenAsync(database);
        const string EndHolder = """
            select pg_terminate_backend(pid, 60000) from pg_locks
            where locktype = 'advisory' and database = (select oid from pg_database where datname = current_database())
            """;

        Assert.Equal(2, await TimesDecidedAsync(market, afterFirstLock: () => ExecuteAsync(market, EndHolder)));
    }

    private static async Task<int> TimesDecidedAsync(TestMarket market, Func<Task> afterFirstLock)
    {
        var (journal, times) = (market.Host.Services.GetRequiredService<Journal>(), 0);
        await journal.TransactAsync(
            async transaction =>
            {
                await transaction.LockAsync(Stream.Key);
                if (++times == 1)
                    await afterFirstLock();
                await transaction.History.ReadAsync(Stream);
                transaction.Append([Stream.Append(new StepStartedLate(Day, "test", $"{times}", At(0)))], Actor.Market, cause: Stream.Key);
                return true;
            },
            Cancellation);

        var stored = await journal.ReadAsync(history => history.ScanAsync<StepStartedLate>([Stream]), Cancellation);
        Assert.Equal($"{times}", Assert.Single(stored).SagaId);
        return times;
    }

    private static async Task ExecuteAsync(TestMarket market, string sql)
    {
        await using var store = NpgsqlDataSource.Create(market.ConnectionString);
        await store.CreateCommand(sql).ExecuteNonQueryAsync(Cancellation);
    }
}
