namespace MarketOps.Contracts;

/// <summary>Participant or operator: a generator's governor settings, from now on. Only the operator may set them wider than the rulebook's.</summary>
public sealed record SetGovernor : ICommand
{
    public required string Resource { get; init; }

    public required decimal DroopPercent { get; init; }

    public required decimal DeadbandHz { get; init; }
}

/// <summary>Public: the excursions of frequency that begin on a day and may be selected as events (Manual 12, section 3.6.2).</summary>
public sealed record FrequencyEventsQuery : Query<FrequencyEventRow>
{
    public required DateOnly Day { get; init; }
}

/// <param name="Start">The first sample outside the band.</param>
/// <param name="Seconds">How long it was seen to stay outside, up to an hour.</param>
/// <param name="ExtremeHz">The frequency that is furthest from 60 Hz in that time.</param>
public sealed record FrequencyEventRow(DateTimeOffset Start, int Seconds, decimal ExtremeHz, bool Selected = false);

/// <summary>Operator: chooses an excursion on which every generator's primary frequency response is evaluated.</summary>
public sealed record SelectFrequencyEvent : ICommand
{
    /// <summary>The start of one of the day's frequency events.</summary>
    public required DateTimeOffset Start { get; init; }
}

/// <summary>Why an event does not count for a resource (Manual 12, section 3.6.1).</summary>
public enum ResponseExclusion
{
    Nuclear,
    Regulating,
    GovernorOutage,
    Offline,

    /// <summary>It had no headroom for a low frequency, or no footroom for a high one.</summary>
    NoRoom,

    /// <summary>The frequency was within its governor's deadband, so nothing was expected.</summary>
    WithinDeadband,

    /// <summary>Too much of its telemetry is missing.</summary>
    Gap,
}

/// <summary>Each generator's response to the selected events of a day. A participant sees its own.</summary>
public sealed record FrequencyResponsesQuery : Query<FrequencyResponseRow>
{
    public required DateOnly Day { get; init; }

    public string? Participant { get; init; }
}

/// <param name="Start">The start of the event.</param>
/// <param name="Exclusion">Null if the event counts.</param>
public sealed record FrequencyResponseRow(DateTimeOffset Start, string Participant, string Resource, ResponseExclusion? Exclusion, GovernorResponse? Response = null);

/// <param name="FrequencyHz">Its mean while the response was measured.</param>
/// <param name="ResponsiveMw">The headroom or footroom as the event began.</param>
/// <param name="RampedMw">What the ramp that it was on accounts for. It is not part of the actual response.</param>
/// <param name="Percent">The actual response as a share of the expected one.</param>
public sealed record GovernorResponse(
    decimal FrequencyHz, decimal DroopPercent, decimal DeadbandHz, decimal ResponsiveMw, decimal ExpectedMw, decimal RampedMw, decimal ActualMw, decimal Percent);

/// <summary>Whether each generator was frequency responsive in the twelve months that end with a quarter. A participant sees its own.</summary>
public sealed record FrequencyReviewsQuery : Query<FrequencyReviewRow>
{
    /// <summary>Any day of it.</summary>
    public required DateOnly Quarter { get; init; }

    public string? Participant { get; init; }
}

public enum FrequencyVerdict
{
    TooFewEvents,
    Responsive,
    NotResponsive,
}

/// <param name="Events">How many count.</param>
/// <param name="Since">The start of the first of them.</param>
/// <param name="Percent">The mean of their performances.</param>
public sealed record FrequencyReviewRow(string Participant, string Resource, int Events, DateTimeOffset? Since, decimal? Percent, FrequencyVerdict Verdict);
