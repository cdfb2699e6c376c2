using System.Globalization;
using MarketOps.Client;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Feeds;

/// <summary>A feed's parameters. Names may be in any letter case and have stray spaces, and one with no value is left out.</summary>
internal sealed class FeedRequest
{
    public const string StartRowName = "startRow";
    public const int DefaultRowCount = 50_000;

    private readonly Feed _feed;
    private readonly Faults _faults = new();
    private readonly List<(int Cell, Func<object?, bool> Holds)> _filters = [];
    private readonly List<(TimeRange Range, bool IsUtc)> _periods = [];

    /// <exception cref="QueryRefusedException">A parameter is unknown, repeated or not readable.</exception>
    public FeedRequest(Feed feed, IEnumerable<(string Name, string Text)> given, DateTimeOffset now)
    {
        (_feed, Fields) = (feed, feed.Columns);
        foreach (var values in given.Where(pair => !string.IsNullOrWhiteSpace(pair.Text)).GroupBy(pair => pair.Name.Trim(), pair => pair.Text.Trim(), StringComparer.OrdinalIgnoreCase))
        {
            // Python's requests sends a list as one parameter for each item.
            var isList = values.Key.Equals("fields", StringComparison.OrdinalIgnoreCase) || Array.Exists(feed.Keys, key => !key.IsTime && Is(values.Key, key.Name));
            if (_faults.Require(isList || values.Distinct().Count() == 1, FaultCodes.WrongType, values.Key, "It is given twice."))
                Read(values.Key, string.Join(';', values.Distinct()), now);
        }

        if (Span is var (first, last))
            _faults.Require((last - first).TotalDays <= FeedScope.MostDays, FaultCodes.OutOfRange, FeedKey.BeginningEpt, $"A range may span {FeedScope.MostDays} days.", FeedScope.MostDays);
        if (_faults.Any)
            throw new QueryRefusedException(_faults.All);
    }

    /// <summary>From 1.</summary>
    public int StartRow { get; private set; } = 1;

    public int RowCount { get; private set; } = DefaultRowCount;

    public string[] Fields { get; private set; }

    public bool IsDescending { get; private set; }

    /// <summary>Null to leave it to the Accept header.</summary>
    public bool? AsCsv { get; private set; }

    /// <summary>Whether the answer is the bare list of rows.</summary>
    public bool IsDownload { get; private set; }

    /// <summary>What its filters of the periods' times have in common, on whichever clock; null if it has none.</summary>
    public TimeRange? Span => _periods.Count == 0 ? null : new(_periods.Max(period => period.Range.First), _periods.Min(period => period.Range.Last));

    /// <summary>Whether some of a row's cells pass the filters that they have.</summary>
    /// <param name="first">The place in the row of the first of them.</param>
    public bool Admits(int first, object?[] cells) => _filters.TrueForAll(filter => filter.Cell < first || filter.Cell >= first + cells.Length || filter.Holds(cells[filter.Cell - first]));

    /// <summary>Whether a day may have rows that pass. It allows an hour, since the Eastern clock may go back as another zone's day ends.</summary>
    public bool Touches(OperatingDay day) => _periods.TrueForAll(period =>
        period.Range.First < On(day.End, period.IsUtc).AddHours(1) && On(day.Start, period.IsUtc).AddHours(-1) < period.Range.Last);

    private static DateTime On(DateTimeOffset instant, bool isUtc) => (isUtc ? instant.ToUniversalTime() : EasternTime.Of(instant)).DateTime;

    private static bool Is(string text, string name) => text.Equals(name, StringComparison.OrdinalIgnoreCase);

    private void Read(string name, string text, DateTimeOffset now)
    {
        switch (name.ToLowerInvariant())
        {
            case "startrow":
                StartRow = Whole(name, text, int.MaxValue - QueryDesk.MostRows);
                break;
            case "rowcount":
                RowCount = Whole(name, text, QueryDesk.MostRows);
                break;
            case "fields":
                Fields = [.. text.Split([',', ';'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries).Select(field => Choice(name, field, _feed.Columns)).Distinct()];
                _faults.Require(Fields.Length > 0, FaultCodes.WrongType, name, "It names no column.", value: text);
                break;
            case "sort":
                Choice(name, text, _feed.Keys[0].IsTime ? [FeedKey.BeginningUtc, FeedKey.BeginningEpt] : [_feed.Keys[0].Name]);
                break;
            case "order":
                IsDescending = Choice(name, text, ["Asc", "Desc", "0", "1"]) is "Desc" or "1";
                break;
            case "format":
                AsCsv = Choice(name, text, ["json", "csv"]) == "csv";
                break;
            case "download":
                IsDownload = Choice(name, text, ["true", "false"]) == "true";
                break;
            case "isactivemetadata":
                break;
            default:
                Filter(name, text.EndsWith("exact", StringComparison.OrdinalIgnoreCase) ? text[..^"exact".Length].TrimEnd() : text, now);
                break;
        }
    }

    private void Filter(string name, string text, DateTimeOffset now)
    {
        var cell = Array.FindIndex(_feed.Keys, key => Is(name, key.Name));
        if (!_faults.Require(cell >= 0, FaultCodes.UnknownField, Text.Of(name)!, $"This feed has no such filter. It has {string.Join(", ", _feed.Keys.Select(key => key.Name))}."))
            return;

        var key = _feed.Keys[cell];
        var isUtc = key.Name.EndsWith("_utc", StringComparison.Ordinal);
        var range = key.IsTime ? TimeRange.Parse(text, On(now, isUtc)) : null;
        if (range is { } period && key.Name.StartsWith("datetime_", StringComparison.Ordinal))
            _periods.Add((period, isUtc));
        if ((range is { } times ? times.Holds : key.ReadFilter(text)) is { } holds)
            _filters.Add((cell, holds));
        else
            _faults.Add(FaultCodes.WrongType, key.Name, $"It must be {key.Expected}.", value: text);
    }

    private int Whole(string name, string text, int most)
    {
        var isWhole = int.TryParse(text, CultureInfo.InvariantCulture, out var number) && number >= 1 && number <= most;
        _faults.Require(isWhole, FaultCodes.WrongType, name, $"It must be a whole number from 1 to {most}.", most, text);
        return number;
    }

    private string Choice(string name, string text, string[] choices)
    {
        var choice = Array.Find(choices, known => Is(text, known));
        _faults.Require(choice is not null, FaultCodes.WrongType, name, $"'{Text.Of(text)}' is not one of {string.Join(", ", choices)}.", value: text);
        return choice ?? "";
    }
}
