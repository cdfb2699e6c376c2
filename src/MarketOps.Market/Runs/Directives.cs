using System.Collections.Immutable;

namespace MarketOps.Market.Runs;

[StoredAs("directive_issued_v1")]
internal sealed record DirectiveIssued(IssueDirective Directive);

[StoredAs("directive_lifted_v1")]
internal sealed record DirectiveLifted(DateOnly Day, string Name, DateTimeOffset At, string Reason);

/// <summary>The operator's overrides of a day's dispatch, by name.</summary>
internal sealed record Directives(ImmutableSortedDictionary<string, DirectiveRow> ByName) : IStreamState<Directives>
{
    public static Directives Empty { get; } = new(ImmutableSortedDictionary.Create<string, DirectiveRow>(StringComparer.Ordinal));

    public static StreamId<Directives> Stream(DateOnly day) => new($"directives/{day.Iso()}");

    /// <summary>Those that hold for any part of a span.</summary>
    public IEnumerable<IssueDirective> During(DateTimeOffset start, DateTimeOffset end) =>
        from row in ByName.Values
        where row.Directive.Start < end && start < row.Directive.End && !(row.LiftedAt <= start || row.LiftedAt <= row.Directive.Start)
        select row.Directive;

    public IEnumerable<IssueDirective> At(DateTimeOffset instant) => During(instant, instant.AddTicks(1));

    public Directives Evolve(object @event) => @event switch
    {
        DirectiveIssued e => new(ByName.SetItem(e.Directive.Name, new(e.Directive, null))),
        DirectiveLifted e => new(ByName.SetItem(e.Name, ByName[e.Name] with { LiftedAt = e.At })),
        _ => this,
    };
}
