using MarketOps.Tests;

namespace MarketOps.Market.Tests;

public sealed class GateTests(TestDatabase database)
{
    [Fact]
    public async Task AWindowIsOpenUntilItsDeadlineAndShutAtIt()
    {
        await using var market = await TestMarket.OpenAsync(database);
        await market.ConnectAsync("unit", West, 100);
        (DateTimeOffset Time, bool Accepted)[] tries =
        [
            (Eve(11).AddMilliseconds(-1), true), (Eve(11), false), (Eve(13, 29), false),
            (Eve(13, 30).AddMilliseconds(1), true), (Eve(14, 15).AddMilliseconds(-1), true), (Eve(14, 15), false),
        ];
        foreach (var (i, (time, accepted)) in tries.Index())
        {
            await market.AdvanceToAsync(time);
            var reply = await market.TryAsync("gen", Offer("unit", Flat(100, 20), revision: i + 1));
            Assert.Equal(accepted ? [] : [FaultCodes.GateClosed], reply.Faults.Select(fault => fault.Code));
        }

        AssertRefused(await market.TryAsync("gen", Offer("unit", Flat(100, 20), day: Day.AddDays(1))), FaultCodes.GateNotOpen, "operatingDay");
    }

    [Fact]
    public async Task OfSixteenSendersRacingTheCloseEveryAcceptedOfferClearsAndNoOtherDoes()
    {
        const int Days = 6;
        var clock = new ManualClock(Eve(8));
        await using var market = await TestMarket.OpenAsync(database, days: Days, configure: options => options with { SimulatedStart = null, RealClock = clock, RunSagas = false });
        string[] senders = [.. Enumerable.Range(0, 16).Select(i => $"s{i}")];
        foreach (var sender in senders)
        {
            await market.AdmitAsync(sender);
            await market.ConnectAsync(sender, West, 100_000, sender);
        }

        // The clock stays before the deadline, so that only the lock stands between the senders and the close.
        for (var day = Day; day < Day.AddDays(Days); day = day.AddDays(1))
        {
            await market.DemandAsync(_ => 900_000, date: day);
            var underWay = senders.Select(_ => new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously)).ToArray();
            var racing = Task.WhenAll(senders.Select((sender, i) => Task.Run(() => RaiseUntilRefusedAsync(market, sender, day, underWay[i]))));
            await Task.WhenAny(racing, Task.WhenAll(underWay.Select(sender => sender.Task)));
            await CloseAndClearAsync(market, day);

            // Each revision offers that many MW, and demand takes all that is offered.
            foreach (var (sender, lastAccepted) in senders.Zip(await racing))
                Assert.Equal(lastAccepted, (await market.AwardedMwAsync(sender, day))[0]);
        }
    }

    [Fact]
    public async Task OnARunningClockTheSagasCatchUpInOrder()
    {
        var clock = new ManualClock(Eve(8));
        await using var market = await TestMarket.OpenAsync(database, configure: options => options with { SimulatedStart = null, RealClock = clock });
        await market.AddUnitAsync("unit", West, Flat(100, 20));
        await market.DemandAsync(_ => 60);

        clock.Now = At(0, 6);
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(Cancellation);
        patience.CancelAfter(TimeSpan.FromMinutes(2));
        while ((await market.BasePointsAsync("unit", At(0), 3)).Length < 2)
            await Task.Delay(50, patience.Token);

        var causes = (await market.AskAsync(new AuditTrailQuery { Type = "run_completed_v1" })).Select(row => row.Cause);
        Assert.Equal(
            [
                "run/day-ahead/2026-07-15", "run/rac/2026-07-15", "run/aso/2026-07-15T04:00:00Z",
                "run/it-sced/2026-07-15T04:00:00Z", "run/sced/2026-07-15T04:00:00Z", "run/aso/2026-07-15T05:00:00Z", "run/sced/2026-07-15T04:05:00Z",
            ],
            causes);
        Assert.Equal([60, 60], await market.BasePointsAsync("unit", At(0), 3));
    }

    private static async Task<int> RaiseUntilRefusedAsync(TestMarket market, string sender, DateOnly day, TaskCompletionSource underWay)
    {
        for (var revision = 1; ; revision++)
        {
            var reply = await market.TryAsync(sender, Offer(sender, Flat(revision, 20), revision, day));
            if (!reply.Accepted)
            {
                AssertRefused(reply, FaultCodes.GateClosed, "operatingDay");
                return revision - 1;
            }

            underWay.TrySetResult();
        }
    }

    private static Task CloseAndClearAsync(TestMarket market, DateOnly day) =>
        new DayAhead.DayAheadSaga { Id = "race", Day = day, DueAt = Eve(11).AddDays(day.DayNumber - Day.DayNumber) }
            .Handle(new("race", DateTimeOffset.MaxValue), (Platform.SagaContext)market.Host.Services.GetService(typeof(Platform.SagaContext))!, Cancellation);

    private sealed class ManualClock(DateTimeOffset start) : TimeProvider
    {
        private long _ticks = start.UtcTicks;

        public DateTimeOffset Now
        {
            set => Volatile.Write(ref _ticks, value.UtcTicks);
        }

        public override DateTimeOffset GetUtcNow() => new(Volatile.Read(ref _ticks), TimeSpan.Zero);
    }
}
