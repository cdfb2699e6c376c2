using System.Globalization;
using System.Text.RegularExpressions;
using MarketOps.Sandbox.Sheets;

namespace MarketOps.Sandbox.Matpower;

/// <summary>
/// The part of MATLAB in which MATPOWER keeps data: a function that gives each name one literal value. Any other statement could
/// change the data, and is refused.
/// </summary>
internal sealed partial class MatlabFile
{
    private readonly OrderedDictionary<string, MatlabRow[]> _values = [];
    private readonly List<(string Text, int Line)> _tokens = [];
    private int _next;

    public MatlabFile(string path)
    {
        Path = path;
        Scan(TextFile.Read(path));
        for (var (isFirst, hasEnded) = (true, false); SkipSeparators(); isFirst = false)
        {
            var (word, line) = _tokens[_next++];
            if (word == "function" && isFirst)
                SkipLine();
            else if (word is "end" or "endfunction" or "return")
                hasEnded = true;
            else if (word != "define_constants" && (hasEnded || !TryAssign(word, line)))
                throw Fault(line, $"the statement that begins '{word}' is not a plain value, and may change the data. Run the file in MATPOWER, and write the result with savecase");
        }
    }

    public string Path { get; }

    /// <summary>What was given a value, without the name of its structure: <c>bus</c> for <c>mpc.bus</c>.</summary>
    public IEnumerable<string> Names => _values.Keys;

    public MatlabRow[]? Find(string name) => _values.GetValueOrDefault(name);

    public MatlabRow[] Require(string name) => Find(name) is { Length: > 0 } rows ? rows : throw new CaseException($"{Path}: it has no '{name}', or that is empty.");

    private void Scan(string text)
    {
        var blockDepth = 0;
        foreach (var (index, line) in text.ReplaceLineEndings("\n").Split('\n').Index())
        {
            var trimmed = line.AsSpan().Trim();
            blockDepth += trimmed is "%{" ? 1 : trimmed is "%}" && blockDepth > 0 ? -1 : 0;
            if (blockDepth > 0 || trimmed.StartsWith('%'))
                continue;
            var continues = false;
            foreach (var match in Token().EnumerateMatches(line))
            {
                var token = line.Substring(match.Index, match.Length);
                continues = token == "...";
                if (continues || token is "%" or "#")
                    break;
                _tokens.Add((token, index + 1));
            }

            if (!continues)
                _tokens.Add(("\n", index + 1));
        }

        _tokens.Add(("\n", _tokens.Count > 0 ? _tokens[^1].Line : 1));
    }

    private bool SkipSeparators()
    {
        while (_next < _tokens.Count && _tokens[_next].Text is "\n" or ";" or ",")
            _next++;
        return _next < _tokens.Count;
    }

    private void SkipLine() => _next = _tokens.FindIndex(_next, token => token.Text == "\n");

    private bool TryAssign(string target, int line)
    {
        if (!Name().IsMatch(target) || _tokens[_next].Text != "=")
            return false;
        var (name, first) = (target[(target.IndexOf('.') + 1)..], _tokens[_next + 1].Text);
        _next += 2;
        if (first is not ("[" or "{") && first[0] is not ('\'' or '"') && MatlabRow.Parse(first) is null)
            return false;
        var rows = first is "[" or "{" ? ReadTable(name, line) : [new MatlabRow(Path, line, name, 1, [first])];
        if (_tokens[_next].Text is not ("\n" or ";" or ","))
            return false;
        return _values.TryAdd(name, rows) ? true : throw Fault(line, $"'{target}' is set a second time, which changes the data");
    }

    private MatlabRow[] ReadTable(string name, int firstLine)
    {
        var (rows, cells) = (new List<MatlabRow>(), new List<string>());
        while (_next < _tokens.Count && _tokens[_next].Text is not ("=" or "[" or "{"))
        {
            var (text, line) = _tokens[_next++];
            var endsRow = text is "\n" or ";" or "]" or "}";
            if (!endsRow && text != ",")
                cells.Add(text);
            if (endsRow && cells.Count > 0)
            {
                rows.Add(new MatlabRow(Path, line, name, rows.Count + 1, [.. cells]));
                cells.Clear();
            }

            if (text is "]" or "}")
                return [.. rows];
        }

        throw Fault(firstLine, $"the table '{name}' is not closed");
    }

    private CaseException Fault(int line, string cause) => new($"{Path}, line {line}: {cause}.");

    [GeneratedRegex("""'(?:[^']|'')*'|"[^"]*"|\.\.\.|(?:(?!\.\.\.)[^\s,;=\[\]{}%#'"\u001A])+|[^\s\u001A]""")]
    private static partial Regex Token();

    [GeneratedRegex(@"^[A-Za-z]\w*(\.\w+)*$")]
    private static partial Regex Name();
}

/// <summary>A row of a table, which knows where it stands. Rows and columns count from 1, as in MATPOWER's manual.</summary>
internal sealed record MatlabRow(string Path, int Line, string Table, int Number, string[] Cells)
{
    public static double? Parse(string cell) => cell switch
    {
        "Inf" or "inf" or "+Inf" => double.PositiveInfinity,
        "-Inf" or "-inf" => double.NegativeInfinity,
        _ => double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : null,
    };

    public string Text(int column, string heading) => column <= Cells.Length
        ? Cells[column - 1] is ['\'' or '"', .. var quoted, _] ? quoted.Replace("''", "'") : Cells[column - 1]
        : throw Fault($"it has {Cells.Length} columns, and {heading} is column {column}");

    /// <summary>A number that may be infinite.</summary>
    public double Limit(int column, string heading) =>
        Parse(Text(column, heading)) is { } value && !double.IsNaN(value) ? value : throw Fault($"{heading} is '{Cells[column - 1]}', which is not a number");

    public double Finite(int column, string heading) =>
        Limit(column, heading) is var value && Math.Abs(value) <= 1e9 ? value : throw Fault($"{heading} is {Cells[column - 1]}, which is beyond 1e9");

    public int Whole(int column, string heading) =>
        Finite(column, heading) is var value && double.IsInteger(value) ? (int)value : throw Fault($"{heading} is {Cells[column - 1]}, which is not a whole number");

    public CaseException Fault(string cause) => new($"{Path}, line {Line} ({Table} row {Number}): {cause}.");
}
