using MarketOps.Market.Rulebook;
using Wolverine.Persistence.Sagas;

namespace MarketOps.Market.BlackStart;

public sealed record BlackStartTick([property: SagaIdentity] string Id, DateTimeOffset Now);

/// <summary>Reviews a unit as the day of its next deadline begins, unless a later review has set another deadline.</summary>
public sealed class BlackStartSaga : DeadlineSaga
{
    public required string Resource { get; set; }

    /// <summary>The unit's count of reviews when the deadline was set.</summary>
    public int Reviews { get; set; }

    internal override string NextStep => $"Review the black start unit {Resource}";

    public async Task Handle(BlackStartTick tick, SagaContext context, CancellationToken cancellation)
    {
        if (tick.Now < DueAt)
            return;
        await context.StepAsync(ReviewAsync, cancellation);
        MarkCompleted();
    }

    private async Task<bool> ReviewAsync(Transaction transaction)
    {
        var stream = BlackStartUnit.Stream(Resource);
        var unit = await transaction.ReadLockedAsync(stream);
        if (unit.Reviews != Reviews)
            return false;
        var review = UnitReview.Of(unit, fact: null, "A deadline has passed.", Day, await transaction.History.ReadAsync(Rulebooks.Stream));
        transaction.Append(review.Events, Actor.Market, cause: stream.Key);
        foreach (var saga in review.Sagas)
            transaction.Start(saga);
        return true;
    }
}

internal static class UnitReview
{
    /// <summary>A new fact of a unit, the review that follows it, and the saga that waits for its next deadline.</summary>
    public static Decision Of(BlackStartUnit unit, object? fact, string cause, DateOnly today, Rulebooks rulebooks)
    {
        var changed = fact is null ? unit : unit.Evolve(fact);
        var (before, after) = (new Standing(unit), new Standing(changed));
        var first = changed.Services.FirstOrDefault()?.FirstDay ?? today;
        DateOnly[] changedDays =
        [
            .. Enumerable.Range(0, Math.Max(0, today.DayNumber - first.DayNumber + 1)).Select(first.AddDays)
                .Where(day => rulebooks.Operates(day) && before.CreditOn(day) != after.CreditOn(day, today)),
        ];

        var row = after.RowOn(today, today);
        var (resource, reviews) = (row.Unit.Resource, unit.Reviews + 1);
        var reviewed = new BlackStartUnitReviewed(cause, row, row.Status != (unit.Reviewed?.Status ?? BlackStartStatus.Registered), changedDays);
        return new([], [.. new[] { fact, reviewed }.OfType<object>().Select(BlackStartUnit.Stream(resource).Append)])
        {
            Sagas = after.NextDeadline(today) is { } day
                ? [new BlackStartSaga { Id = $"black-start/{resource}/{reviews}", Day = day, DueAt = rulebooks.Day(day).Start, Resource = resource, Reviews = reviews }]
                : [],
        };
    }
}
