using MarketOps.Tests;

namespace MarketOps.Market.Tests.OverHttp;

public sealed class StatusTests(TestDatabase database)
{
    [Fact]
    public async Task ASagaIsNotStartedThenWaitsThenIsDueAndThenHasCompleted()
    {
        await using var market = await TestMarket.OpenAsync(database, days: 3);
        Assert.Equal([new(Eve(8), "America/New_York", Day, Day.AddDays(2), Role.Participant, "lse")], await market.AskAsync(new MarketStatusQuery(), "lse"));
        Assert.Equal([new("gen", "gen"), new("lse", "lse")], await market.AskAsync(new ParticipantsQuery(), "lse"));

        await market.AdvanceToAsync(Eve(10));
        Assert.Equal((SagaState.NotStarted, "Close and clear the market", At(35)), await DayAheadAsync(Day.AddDays(2)));
        Assert.Equal((SagaState.Waiting, "Close and clear the market", Eve(11)), await DayAheadAsync(Day));
        await market.AdvanceToAsync(Eve(13, 30));
        Assert.Equal((SagaState.Due, "Post the results", Eve(13, 30)), await DayAheadAsync(Day));
        await market.AdvanceToAsync(Eve(14));
        Assert.Equal((SagaState.Completed, null, null), await DayAheadAsync(Day));
        Assert.Empty(await market.AskAsync(new SagasQuery { Day = Day.AddDays(3) }));

        async Task<(SagaState, string?, DateTimeOffset?)> DayAheadAsync(DateOnly day) =>
            (await market.AskAsync(new SagasQuery { Day = day })).Where(saga => saga.Saga == "day-ahead").Select(saga => (saga.State, saga.NextStep, saga.DueAt)).Single();
    }
}
