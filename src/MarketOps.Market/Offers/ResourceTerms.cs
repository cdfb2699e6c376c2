using System.Collections.Immutable;

namespace MarketOps.Market.Offers;

[StoredAs("price_based_elected_v1")]
internal sealed record PriceBasedElected(string Resource);

[StoredAs("startup_fees_elected_v1")]
internal sealed record StartupFeesElected(ElectStartupFees Election);

[StoredAs("storage_model_elected_v1")]
internal sealed record StorageModelElected(ElectStorageModel Election);

[StoredAs("heat_inputs_submitted_v1")]
internal sealed record HeatInputsSubmitted(SubmitHeatInputs Inputs);

[StoredAs("parameter_limits_set_v1")]
internal sealed record ParameterLimitsSet(SetParameterLimits Limits);

/// <summary>A request for an exception was made, decided or ended. The row is how it stands afterwards.</summary>
[StoredAs("parameter_exception_changed_v1")]
internal sealed record ParameterExceptionChanged(ParameterExceptionRow Exception, string? Reason);

/// <summary>What holds for a resource from day to day: its elections, heat inputs and parameter limits.</summary>
internal sealed record ResourceTerms
{
    public bool ElectedPriceBased { get; init; }

    public ImmutableSortedDictionary<DateOnly, StartupFees?> StartupFees { get; init; } = ImmutableSortedDictionary<DateOnly, StartupFees?>.Empty;

    public ImmutableSortedDictionary<int, bool> StorageModel { get; init; } = ImmutableSortedDictionary<int, bool>.Empty;

    public SubmitHeatInputs? HeatInputs { get; init; }

    public ImmutableSortedDictionary<DateOnly, OperatingParameters> Limits { get; init; } = ImmutableSortedDictionary<DateOnly, OperatingParameters>.Empty;

    /// <summary>In the order in which they were asked for.</summary>
    public ImmutableList<ParameterExceptionRow> Exceptions { get; init; } = [];

    public ParameterExceptionRow? Exception(string request) => Exceptions.Find(row => row.Request.Request == request);

    public ResourceTermsRow On(DateOnly day, RegisterResource resource)
    {
        var limits = Exceptions.Where(row => Counts(row, day)).OrderByDescending(row => row.Request.Kind)
            .Aggregate(Limits.LastOrDefault(entry => entry.Key <= day).Value ?? new(), (soFar, row) => soFar.OverriddenBy(row.Request.Limits));
        return new(
            resource.Owner,
            resource.Resource,
            resource.PriceBased || ElectedPriceBased,
            StartupFees.LastOrDefault(entry => entry.Key <= day).Value,
            StorageModel.Where(entry => entry.Key <= day.Year).Select(entry => entry.Value).LastOrDefault(resource.UsesStorageModel),
            resource.IsCapacityResource ? limits : new(),
            HeatInputs);
    }

    private static bool Counts(ParameterExceptionRow row, DateOnly day) =>
        day >= row.Request.FirstDay && !(day > row.LastDay) && row.Status switch
        {
            ParameterExceptionStatus.Requested => row.Request.Kind == ParameterExceptionKind.Temporary,
            var status => status != ParameterExceptionStatus.Denied,
        };
}

/// <summary>Every resource's terms. They change a few times a year, so one stream holds them, and a run reads them at once.</summary>
internal sealed record FleetTerms(ImmutableDictionary<string, ResourceTerms> ByResource) : IStreamState<FleetTerms>
{
    public static readonly StreamId<FleetTerms> Stream = new("resource-terms");

    private static readonly ResourceTerms None = new();

    public static FleetTerms Empty { get; } = new(ImmutableDictionary<string, ResourceTerms>.Empty);

    public ResourceTerms Of(string resource) => ByResource.GetValueOrDefault(resource, None);

    public FleetTerms Evolve(object @event) => @event switch
    {
        PriceBasedElected e => Change(e.Resource, terms => terms with { ElectedPriceBased = true }),
        StartupFeesElected { Election: var e } => Change(e.Resource, terms => terms with { StartupFees = terms.StartupFees.SetItem(e.FirstDay, e.Fees) }),
        StorageModelElected { Election: var e } => Change(e.Resource, terms => terms with { StorageModel = terms.StorageModel.SetItem(e.Year, e.OptIn) }),
        HeatInputsSubmitted { Inputs: var e } => Change(e.Resource, terms => terms with { HeatInputs = e }),
        ParameterLimitsSet { Limits: var e } => Change(e.Resource, terms => terms with { Limits = terms.Limits.SetItem(e.FirstDay, e.Limits) }),
        ParameterExceptionChanged { Exception: var e } => Change(e.Request.Resource, terms => terms with
        {
            Exceptions = terms.Exception(e.Request.Request) is { } before ? terms.Exceptions.Replace(before, e) : terms.Exceptions.Add(e),
        }),
        _ => this,
    };

    private FleetTerms Change(string resource, Func<ResourceTerms, ResourceTerms> change) => new(ByResource.SetItem(resource, change(Of(resource))));
}
