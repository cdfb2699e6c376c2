namespace MarketOps.Contracts;

/// <summary>Participant: makes a resource price-based. It can never be cost-based again.</summary>
public sealed record ElectPriceBased : ICommand
{
    public required string Resource { get; init; }
}

/// <summary>Participant: chooses the start-up and no-load fees of a resource's price-based schedules from April 1 or October 1, by the day-ahead close for that day.</summary>
public sealed record ElectStartupFees : ICommand
{
    public required string Resource { get; init; }

    public required DateOnly FirstDay { get; init; }

    /// <summary>Price-based fees, which stay until the next election. Left out, fees are cost-based, and may change with the cost-based schedules.</summary>
    public StartupFees? Fees { get; init; }
}

/// <summary>Dollars a start, and an hour.</summary>
public sealed record StartupFees(decimal HotStartCost, decimal WarmStartCost, decimal ColdStartCost, decimal NoLoadCost);

/// <summary>Participant: opts a storage resource in to or out of the energy storage model from a January 1, by September 30 before it.</summary>
public sealed record ElectStorageModel : ICommand
{
    public required string Resource { get; init; }

    public required int Year { get; init; }

    public required bool OptIn { get; init; }
}

/// <summary>The elections and parameter limits that hold for each resource on a day.</summary>
public sealed record ResourceTermsQuery : Query<ResourceTermsRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }
}

/// <param name="ParameterLimits">With the exceptions that count.</param>
public sealed record ResourceTermsRow(
    string Participant, string Resource, bool PriceBased, StartupFees? StartupFees, bool UsesStorageModel, OperatingParameters ParameterLimits, SubmitHeatInputs? HeatInputs);
