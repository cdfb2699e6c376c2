using MarketOps.Market.Platform;
using MarketOps.Market.Runs;
using MarketOps.Tests;
using Marten;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;

namespace MarketOps.Market.Tests;

public sealed class BulkAppendTests(TestDatabase database)
{
    [Fact]
    public async Task ItsRowsAreThoseThatMartenWritesAndEachGoesOnWithTheOthersStream()
    {
        await using var market = await TestMarket.OpenAsync(database);
        var (journal, store) = (market.Host.Services.GetRequiredService<Journal>(), market.Host.Services.GetRequiredService<IDocumentStore>());

        await InBulkAsync(0, "b", "a");
        await ByMartenAsync(5, "a");
        await ByMartenAsync(5, "c");
        await InBulkAsync(10, "a", "c");

        // Every column but those that tell one event or stream from another, so that a column which a later Marten fills shows here.
        await using var source = NpgsqlDataSource.Create(market.ConnectionString);
        Assert.Equal("b1 a1 a2 c1 a3 c2", await AskAsync("select string_agg(right(stream_id, 1) || version, ' ' order by seq_id) from market.mt_events where stream_id like 'instructions/%'"));
        Assert.Equal("a3 b1 c2", await AskAsync("select string_agg(right(id, 1) || version, ' ' order by id) from market.mt_streams where id like 'instructions/%'"));
        Assert.Equal(1L, await AskAsync("select count(distinct (to_jsonb(e) - '{seq_id,id,stream_id,version}'::text[]) #- '{data,start}' #- '{data,resource}') from market.mt_events e where stream_id like 'instructions/%'"));
        Assert.Equal(1L, await AskAsync("select count(distinct to_jsonb(s) - '{id,version,timestamp,created}'::text[]) from market.mt_streams s where id like 'instructions/%'"));
        Assert.Equal(["a", "b", "a", "c", "a", "c"], (await market.AskAsync(new InstructionsQuery { Day = Day })).Select(row => row.Resource));

        static PendingEvent Instruction(int minute, string unit) =>
            InstructionIssued.Stream(Day, unit).Append(new InstructionIssued(Day, At(0, minute), "gen", unit, new(true, At(0)), InstructionBasis.Pool, 12.5m, 0, 0));

        Task InBulkAsync(int minute, params string[] units) => journal.TransactAsync(
            transaction =>
            {
                transaction.Append(units.Select(unit => Instruction(minute, unit)), Actor.Market, "test");
                return Task.FromResult(true);
            },
            Cancellation);

        async Task ByMartenAsync(int minute, string unit)
        {
            await using var session = store.LightweightSession();
            new Transaction(session, history: null!, market.Host.SimulatedClock!, needs: null, bulk: null, Cancellation).Append([Instruction(minute, unit)], Actor.Market, "test");
            await session.SaveChangesAsync(Cancellation);
        }

        Task<object?> AskAsync(string sql) => source.CreateCommand(sql).ExecuteScalarAsync(Cancellation);
    }
}
