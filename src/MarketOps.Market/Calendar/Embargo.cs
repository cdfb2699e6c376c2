namespace MarketOps.Market.Calendar;

internal static class Embargo
{
    /// <summary>Participants see none of a day's results until the day-ahead market is posted, when all see them at once.</summary>
    public static async Task<Page<TRow>> OncePostedAsync<TRow>(this QueryScope scope, DateOnly day, Func<Task<Page<TRow>>> answer) =>
        scope.Actor.Role != Role.Participant || (await scope.History.ReadAsync(DayProgress.Stream(day))).Posted ? await answer() : new([], null);
}
