using System.Globalization;
using System.Text.RegularExpressions;

namespace MarketOps.Sandbox.Sheets;

/// <summary>Numbers as spreadsheets show them: with a decimal point or comma, thousands, a dollar sign, or brackets for a minus.</summary>
internal static partial class Numerals
{
    /// <summary>Whether a cell leaves no doubt that a sign is its decimal mark. 1,234 and 1.234 do not, since they may show thousands.</summary>
    public static bool Shows(string cell, char mark) => cell.Contains(mark) && Written().Match(cell) is { Success: true } match && match.Groups["digits"].Value is var digits
        && digits.LastIndexOfAny(['.', ',']) is >= 0 and var last && digits[last] == mark && !Doubtful().IsMatch(digits) && Plain(digits, mark) is not null && digits.Count(sign => sign == mark) == 1;

    /// <param name="mark">The file's decimal mark; null if nothing in it settles that.</param>
    /// <param name="isCertain">False where the mark is only the usual one for such a file, so that a quoted 1,234 is still in doubt.</param>
    /// <returns>The number, or why the text is none.</returns>
    public static (decimal Value, string? Fault) Read(string text, char? mark, bool isCertain)
    {
        // Nearly every cell of a large file is this simple.
        if (mark == '.' && decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var simple))
            return (simple, null);
        if (Written().Match(text) is not { Success: true } match || match.Groups["open"].Success != match.Groups["close"].Success || match.Groups["sign"].Captures.Count + match.Groups["open"].Captures.Count > 1)
            return (0, ", which is not a number");

        var (digits, isDollars) = (match.Groups["digits"].Value, match.Groups["dollar"].Success);
        if (Doubtful().IsMatch(digits) && !isCertain && !(isDollars && digits.Contains(',') && mark == '.') && (mark is null || !digits.Contains(mark.Value)))
            return (0, ", which may show thousands or decimals; write it with no thousands separator, or with two decimals or four");
        var plain = mark is { } known ? Plain(digits, known) : Plain(digits, '.') ?? Plain(digits, ',');
        if (plain is null)
            return (0, $"; write it with a decimal {(mark == ',' ? "comma" : "point")}, as the file's other numbers are");
        return decimal.TryParse(plain + match.Groups["exponent"].Value, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            ? (match.Groups["open"].Success || match.Groups["sign"].Value is "-" or "\u2212" ? 0 - value : value, null)
            : (0, ", which is not a number");
    }

    /// <summary>Digits with a decimal point and no groups; null if their groups are not thousands.</summary>
    private static string? Plain(string digits, char mark) =>
        digits.Split(mark) is { Length: <= 2 } parts && Whole().IsMatch(parts[0]) && parts[1..].All(fraction => fraction.All(char.IsAsciiDigit))
            ? string.Join('.', [string.Concat(parts[0].Where(char.IsAsciiDigit)), .. parts[1..]])
            : null;

    [GeneratedRegex(@"^(?<sign>[-+\u2212])?(?:(?<dollar>\$|USD)\s?)?(?<open>\()?(?<sign>[-+\u2212])?(?<dollar>\$)?(?<digits>[0-9.,](?:[0-9.,'\u2019\s]*[0-9.,])?)(?<exponent>[eE][-+]?[0-9]+)?(?:\s?(?<dollar>\$|USD))?(?<close>\))?$")]
    private static partial Regex Written();

    [GeneratedRegex(@"^[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex Doubtful();

    [GeneratedRegex(@"^(?:[0-9]*|[1-9][0-9]{0,2}([.,'\u2019\s])[0-9]{3}(?:\1[0-9]{3})*)$")]
    private static partial Regex Whole();
}
