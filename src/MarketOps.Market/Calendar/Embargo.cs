namespace MarketOps.Market.Calendar;

internal static class Embargo
{
    /// <summary>Participants see none of a day's results until the day-ahead market is posted, when all see them at once.</summary>
    public static async Task<bool> IsEmbargoedAsync(this QueryScope scope, DateOnly day) =>
        scope.Actor.Role == Role.Participant && !(await scope.History.ReadAsync(DayProgress.Stream(day))).Posted;

    public static async Task<Page<TRow>> OncePostedAsync<TRow>(this QueryScope scope, DateOnly day, Func<Task<Page<TRow>>> answer) =>
        await scope.IsEmbargoedAsync(day) ? new([], null) : await answer();
}
