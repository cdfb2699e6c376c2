using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Audit;

/// <summary>Some operating days, as keys name them: by a date, or by a time in UTC, whose date may be another.</summary>
internal sealed class FiledRange(DayRange days, Rulebooks rulebooks)
{
    private readonly string _firstHour = Filing.Of(rulebooks.Day(days.First))[1], _lastHour = Filing.Of(rulebooks.Day(days.Last))[^1];

    public DayRange Days => days;

    /// <summary>Whether a text begins with one of the dates or hours.</summary>
    public bool Holds(string? text) => text is { Length: > 10 } && text[10] == 'T'
        ? string.CompareOrdinal(text, _firstHour) >= 0 && string.CompareOrdinal(text, 0, _lastHour, 0, _lastHour.Length) <= 0
        : text is not null && days.Holds(text);
}
