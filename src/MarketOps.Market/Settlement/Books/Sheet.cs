namespace MarketOps.Market.Settlement;

/// <summary>A determinant's value, and the sequence of the event that it was read from; zero where there is no single one.</summary>
internal readonly record struct Fact(decimal Value, long Event = 0)
{
    public static implicit operator Fact(decimal value) => new(value);
}

/// <summary>An event that bears on a determinant in a span of the day's intervals, the end left out.</summary>
internal readonly record struct Citation(long Event, int From = 0, int Until = int.MaxValue);

/// <summary>A filled-in form, as it is stored: one array for each column.</summary>
/// <param name="Intervals">The first interval of each row's period.</param>
/// <param name="Events">By determinant and row, the event that the value was read from. Null for none, and empty for the same as the determinant before.</param>
/// <param name="Citations">By determinant, further events.</param>
internal sealed record Worksheet(
    string Form, string? Resource, long? PnodeId, int[] Intervals, decimal[][] Values, long[]?[] Events, Citation[][] Citations, string?[]? Notes);

/// <summary>A worksheet that is being filled in, for one account, and perhaps one resource or node.</summary>
internal sealed class Sheet(Form form, string account, string? resource, long? pnodeId)
{
    private readonly List<int> _intervals = [];
    private readonly List<decimal>[] _values = [.. form.Columns.Select(_ => new List<decimal>())];
    private readonly List<long>[] _events = [.. Enumerable.Range(0, form.GivenCount).Select(_ => new List<long>())];
    private readonly HashSet<Citation>?[] _citations = new HashSet<Citation>?[form.GivenCount];
    private readonly Dictionary<int, string> _notes = [];

    public Form Form => form;

    public string Account => account;

    public string? Resource => resource;

    public long? PnodeId => pnodeId;

    public IReadOnlyList<int> Intervals => _intervals;

    /// <summary>A column's values, by row.</summary>
    public IReadOnlyList<decimal> this[string column] => _values[form.IndexOf(column)];

    /// <param name="interval">The first of the row's period: 12 × the hour in an hourly form, and 0 in a daily one.</param>
    /// <param name="given">The form's determinants, in order.</param>
    public Sheet Add(int interval, params ReadOnlySpan<Fact> given)
    {
        if (given.Length != _events.Length)
            throw new ArgumentException($"Form {form.Layout.Name} has {_events.Length} determinants, not {given.Length}.", nameof(given));

        Span<decimal> row = stackalloc decimal[_values.Length];
        for (var i = 0; i < given.Length; i++)
        {
            row[i] = given[i].Value;
            _events[i].Add(given[i].Event);
        }

        form.Complete(row);
        for (var i = 0; i < row.Length; i++)
            _values[i].Add(row[i]);
        _intervals.Add(interval);
        return this;
    }

    /// <summary>Says which rule or case applied in the last row.</summary>
    public Sheet Note(string? note)
    {
        if (note is not null)
            _notes[_intervals.Count - 1] = note;
        return this;
    }

    public Sheet Cite(string determinant, params IEnumerable<Citation> citations)
    {
        (_citations[form.IndexOf(determinant)] ??= []).UnionWith(citations.Where(citation => citation.Event > 0));
        return this;
    }

    public Worksheet ToWorksheet() => new(
        form.Layout.Name,
        resource,
        pnodeId,
        [.. _intervals],
        Array.ConvertAll(_values, column => column.ToArray()),
        [.. _events.Select((events, i) => events.TrueForAll(sequence => sequence == 0) ? null : i > 0 && events.SequenceEqual(_events[i - 1]) ? [] : events.ToArray())],
        Array.ConvertAll(_citations, cited => cited?.OrderBy(citation => (citation.Event, citation.From)).ToArray() ?? []),
        _notes.Count == 0 ? null : [.. _intervals.Select((_, row) => _notes.GetValueOrDefault(row))]);
}
