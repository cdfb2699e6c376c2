using System.Collections.Immutable;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Offers;

/// <param name="Participant">Null for the operator's forecast.</param>
[StoredAs("temperature_forecast_submitted_v1")]
internal sealed record TemperatureForecastSubmitted(string? Participant, SubmitTemperatureForecast Forecast);

[StoredAs("alert_declared_v1")]
internal sealed record AlertDeclared(DeclareAlert Alert);

/// <summary>The weather and the alerts of a day, which change what offers mean.</summary>
internal sealed record DayConditions(
    ImmutableDictionary<(string? Participant, string? Point), SubmitTemperatureForecast> Temperatures,
    ImmutableSortedDictionary<AlertKind, DeclareAlert> Alerts) : IStreamState<DayConditions>
{
    private static readonly TimeOnly Morning = new(8, 0), Evening = new(20, 0);

    public static DayConditions Empty { get; } = new(ImmutableDictionary<(string?, string?), SubmitTemperatureForecast>.Empty, ImmutableSortedDictionary<AlertKind, DeclareAlert>.Empty);

    /// <summary>Whether, for some part of the day, a price-based unit may be committed on its parameter-limited schedule. Manual 11, section 2.3.4.5.</summary>
    public bool CallsForFlexibility => Alerts.Keys.Any(kind =>
        kind is AlertKind.HotWeatherAlert or AlertKind.ColdWeatherAlert or AlertKind.MaximumGenerationAlert or AlertKind.MaximumGenerationEmergency);

    /// <summary>Whether the operator may carry reserve beyond the requirements. Manual 11, section 4.2.2.</summary>
    public bool AllowsExtendedReserve => Alerts.Keys.Any(kind => kind != AlertKind.MinimumGenerationEmergency);

    public static StreamId<DayConditions> Stream(DateOnly day) => new($"conditions/{day.Iso()}");

    public bool Has(AlertKind kind, DateTimeOffset hour) => Alerts.GetValueOrDefault(kind)?.Hours.Contains(hour) == true;

    public decimal? TemperatureF(RegisterResource resource, DateTimeOffset hour, OperatingDay day) =>
        (Temperatures.GetValueOrDefault((resource.Owner, resource.WeatherPoint)) ?? Temperatures.GetValueOrDefault((null, null))) is not { } forecast ? null
        : hour >= day.At(0, Morning) && hour < day.At(0, Evening) ? forecast.DaytimeF
        : forecast.NighttimeF;

    public DayConditions Evolve(object @event) => @event switch
    {
        TemperatureForecastSubmitted e => this with { Temperatures = Temperatures.SetItem((e.Participant, e.Forecast.WeatherPoint), e.Forecast) },
        AlertDeclared { Alert: var e } => this with { Alerts = e.Hours.Count == 0 ? Alerts.Remove(e.Kind) : Alerts.SetItem(e.Kind, e) },
        _ => this,
    };
}
