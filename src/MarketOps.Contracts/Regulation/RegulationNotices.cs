namespace MarketOps.Contracts;

/// <summary>All the regulation of a participant's resources from an instant to the end of its hour: at the hour's posting, and at each change.</summary>
/// <param name="OperatingDay">The day that the hour is in.</param>
/// <param name="From">When it takes effect.</param>
/// <param name="Assignments">Empty if the participant's regulation has been taken off.</param>
public sealed record RegulationAssignmentNotice(DateOnly OperatingDay, DateTimeOffset From, IReadOnlyList<RegulationAssignmentRow> Assignments) : INotice;

/// <summary>How an hour's regulation market cleared, at its posting.</summary>
[PublishedOn(Topics.RegulationPrices)]
public sealed record RegulationResultNotice(DateOnly OperatingDay, RegulationResultRow Result) : INotice;

/// <summary>The regulation prices of one five-minute interval.</summary>
[PublishedOn(Topics.RegulationPrices)]
public sealed record RegulationPriceNotice(DateOnly OperatingDay, RegulationPriceRow Prices) : INotice;

/// <summary>The operator changed the regulation requirement of some hours.</summary>
[PublishedOn(Topics.Alerts)]
public sealed record RegulationRequirementNotice(DateOnly OperatingDay, IReadOnlyList<RegulationRequirementHour> Hours, string Reason) : INotice;
