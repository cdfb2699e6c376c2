using System.Collections.Immutable;

namespace MarketOps.Market.Reserves;

/// <summary>What the resources of an event's zone held at its call, which is what they owe.</summary>
[StoredAs("reserve_obligations_fixed_v1")]
internal sealed record ReserveObligationsFixed(DateOnly Day, string Event, HeldReserve[] Resources);

[StoredAs("reserve_load_data_submitted_v1")]
internal sealed record ReserveLoadDataSubmitted(string Participant, SubmitReserveLoadData Data);

/// <summary>Generators are measured together, and each load when its data comes or falls due. No resource is measured twice.</summary>
[StoredAs("reserve_responses_measured_v1")]
internal sealed record ReserveResponsesMeasured(DateOnly Day, string Event, ReserveResponse[] Responses);

/// <inheritdoc cref="ReserveResponseRow"/>
internal sealed record ReserveResponse(string Participant, string Resource, decimal Tier1EstimateMw, decimal ObligationMw, decimal? ResponseMw, decimal ShortfallMw);

/// <summary>What was owed in one event, and what has been measured of it.</summary>
internal sealed record ReserveResponses(ImmutableDictionary<string, HeldReserve> Held, ImmutableSortedDictionary<string, ReserveResponse> Measured) : IStreamState<ReserveResponses>
{
    public static ReserveResponses Empty { get; } = new(ImmutableDictionary<string, HeldReserve>.Empty, ImmutableSortedDictionary.Create<string, ReserveResponse>(StringComparer.Ordinal));

    public static StreamId<ReserveResponses> Stream(DateOnly day, string id) => new($"reserve-responses/{day.Iso()}/{id}");

    /// <summary>An owner's obliged resources may make up for each other. Manual 11, section 4.2.12.</summary>
    public IEnumerable<ReserveResponseRow> Rows(string id) =>
        from response in Measured.Values
        group response by response.Participant into owned
        let shortMw = owned.Sum(response => response.ShortfallMw)
        let beyondMw = owned.Where(response => response.ObligationMw > 0).Sum(response => Math.Max(0, (response.ResponseMw ?? 0) - response.ObligationMw))
        from row in owned
        let netMw = shortMw > beyondMw ? Math.Round(row.ShortfallMw * (shortMw - beyondMw) / shortMw, 3) : 0
        select new ReserveResponseRow(id, row.Participant, row.Resource, row.Tier1EstimateMw, row.ObligationMw, row.ResponseMw, row.ShortfallMw, netMw);

    public ReserveResponses Evolve(object @event) => @event switch
    {
        ReserveObligationsFixed e => this with { Held = e.Resources.ToImmutableDictionary(held => held.Resource) },
        ReserveResponsesMeasured e => this with { Measured = Measured.SetItems(e.Responses.Select(response => KeyValuePair.Create(response.Resource, response))) },
        _ => this,
    };
}
