using MarketOps.Market.Platform;
using MarketOps.Tests;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;
using static MarketOps.Market.Tests.BusUser;

namespace MarketOps.Market.Tests;

public sealed class NodeTests(TestDatabase database)
{
    [Fact]
    public async Task AFollowerTakesOverTheDayAndFreesTheLocksOfAFrozenNode()
    {
        var clock = new SetClock(Eve(8));
        MarketOptions Running(MarketOptions options) => options with { SimulatedStart = null, RealClock = clock, Migrate = false, LongestSilence = TimeSpan.FromSeconds(6) };
        var first = await TestMarket.OpenAsync(database, configure: Running);
        await using var second = new TestMarket(await MarketHost.StartAsync(Running(new() { ConnectionString = first.ConnectionString }), Cancellation), first.ConnectionString, Lossless, Day);
        await using var frozen = new NpgsqlConnection(new Node("frozen").Marked(first.ConnectionString + ";Pooling=false"));

        // Two nodes that are slow to start, and silent for longer than the frozen one.
        await using var migrating = await EventStore.LockSchemaAsync(new Node("migrating").Marked(first.ConnectionString), Cancellation);
        await using var starting = new NpgsqlConnection(new Node("starting").Marked(first.ConnectionString + ";Pooling=false"));
        await starting.OpenAsync(Cancellation);
        await using (first)
        {
            await first.AddUnitAsync("unit", West, Flat(100, 20));
            await first.DemandAsync(_ => 60);
            Assert.Equal((true, false), (MembershipOf(first).IsLeader, MembershipOf(second).IsLeader));

            // It stopped in the middle of a submission, with the gate's lock.
            await frozen.OpenAsync(Cancellation);
            await using var submitting = new NpgsqlCommand("select pg_advisory_lock_shared(hashtextextended($1, 0))", frozen).With(Calendar.DayProgress.Stream(Day).Key);
            await submitting.ExecuteNonQueryAsync(Cancellation);
        }

        clock.Set(Eve(13, 30));
        await UntilAsync(async () => (await second.AskAsync(new TimelineQuery { Day = Day })).Any(row => row.Step == TimelineStep.RebidOpened));

        // A node was serving at the close, so no extension is owed.
        Assert.Equal(
            [TimelineStep.DayAheadClosed, TimelineStep.DayAheadCleared, TimelineStep.DayAheadPosted, TimelineStep.RebidOpened],
            (await second.AskAsync(new TimelineQuery { Day = Day })).Select(row => row.Step));
        Assert.All(await second.AwardedMwAsync("unit"), mw => Assert.Equal(60, mw));
        Assert.Equal(new LateStepRow("day-ahead", Eve(11), Eve(13, 30)), Assert.Single(await second.AskAsync(new LateStepsQuery { Day = Day }), row => row.Saga == "day-ahead"));
        await using var spared = new NpgsqlCommand($"select count(*) from pg_stat_activity where application_name in ('{Node.Work}migrating', '{Node.Work}starting')", starting);
        Assert.Equal(2L, await spared.ExecuteScalarAsync(Cancellation));
    }

    [Fact]
    public void AClockThatStepsBackStandsStillUntilItHasCaughtUp()
    {
        var machine = new SetClock(Eve(11));
        var market = new SteadyClock(machine);
        Assert.Equal(Eve(11), market.GetUtcNow());

        machine.Set(Eve(10, 50));
        Assert.Equal((Eve(11), TimeSpan.FromMinutes(10)), (market.GetUtcNow(), market.GetUtcNow() - machine.GetUtcNow()));

        machine.Set(Eve(11, 1));
        Assert.Equal((Eve(11, 1), TimeSpan.Zero), (market.GetUtcNow(), market.GetUtcNow() - machine.GetUtcNow()));
    }

    [Theory]
    [InlineData(15, false)]
    [InlineData(16, true)]
    public void SchedulingWaitsForADispatchThatIsCatchingUp(int minutesBehind, bool waits)
    {
        static Deadline Step(Lane lane, DateOnly day, DateTimeOffset dueAt) => new(new(typeof(object), lane, (id, _) => id), "", day, dueAt);

        Assert.Equal(waits, Step(Lane.Scheduling, Day, Eve(11)).WaitsFor(Step(Lane.Dispatch, Day.AddDays(-1), Eve(11).AddMinutes(-minutesBehind))));
    }

    internal static Membership MembershipOf(TestMarket market) => market.Host.Services.GetRequiredService<Membership>();
}
