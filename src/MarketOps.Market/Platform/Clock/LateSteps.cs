using System.Collections.Immutable;

namespace MarketOps.Market.Platform;

[StoredAs("step_started_late_v1")]
internal sealed record StepStartedLate(DateOnly Day, string Saga, string SagaId, DateTimeOffset DueAt);

/// <summary>The steps of a day that did not begin on time, as after downtime.</summary>
internal sealed record LateSteps(ImmutableHashSet<StepStartedLate> All) : IStreamState<LateSteps>
{
    public static readonly TimeSpan Tolerance = TimeSpan.FromMinutes(1);

    public static LateSteps Empty { get; } = new([]);

    public static Task NoteAsync(Deadline deadline, Journal journal, CancellationToken cancellation)
    {
        var stream = new StreamId<LateSteps>($"late-steps/{Text.Of(deadline.Day)}");
        var late = new StepStartedLate(deadline.Day, deadline.Kind.Name, deadline.SagaId, deadline.DueAt);
        return journal.RecordOnceAsync(stream, steps => steps.All.Contains(late), [stream.Append(late)], cancellation);
    }

    public LateSteps Evolve(object @event) => @event is StepStartedLate late ? new(All.Add(late)) : this;
}

internal sealed class LateStepsFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.View<LateStepView>().From<StepStartedLate>((e, stored) => new(ViewId.Of(e.Day, e.DueAt, e.Saga, e.SagaId), new(e.Saga, e.DueAt, stored.Timestamp.ToUniversalTime())));
        catalog.Query<LateStepsQuery, LateStepRow>((query, scope) => scope.PageAsync(scope.Of<LateStepView>(query.Day), view => new[] { view.Row }), Actor.Staff);
    }
}

internal sealed record LateStepView(string Id, LateStepRow Row) : IView;
