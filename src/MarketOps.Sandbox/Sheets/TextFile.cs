using System.Text;
using System.Text.Unicode;

namespace MarketOps.Sandbox.Sheets;

/// <summary>Text in whichever encoding an editor or a spreadsheet saved it.</summary>
internal static class TextFile
{
    private static readonly Encoding WesternWindows = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    public static string Read(string path, ICollection<string>? warnings = null) => Decode(path, CaseFile.ReadBytes(path), warnings);

    /// <summary>A byte-order mark decides. Without one, UTF-16 shows by its zeros, and what is not UTF-8 is taken for Windows-1252.</summary>
    public static string Decode(string path, byte[] bytes, ICollection<string>? warnings)
    {
        var fallback = bytes switch
        {
            [> 0, 0, _, 0, ..] => Encoding.Unicode,
            [0, > 0, 0, _, ..] => Encoding.BigEndianUnicode,
            _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : WesternWindows,
        };
        using var reader = new StreamReader(new MemoryStream(bytes), fallback, detectEncodingFromByteOrderMarks: true);

        // Old tools end a file with Ctrl-Z.
        var text = reader.ReadToEnd().TrimStart('\uFEFF').TrimEnd('\u001A');
        if ((reader.CurrentEncoding is UTF8Encoding && !Utf8.IsValid(bytes) ? text.IndexOf('\uFFFD') : text.IndexOf('\0')) is >= 0 and var bad)
            throw new CaseException($"{path}, line {LineOf(text, bad)}: this is not text. Save the file as UTF-8.");

        // Another code page would give other letters, though never other numbers.
        if (reader.CurrentEncoding == WesternWindows && text.AsSpan().IndexOfAnyExceptInRange('\0', '\x7F') is >= 0 and var first)
            warnings?.Add($"{path}, line {LineOf(text, first)}: it is not UTF-8, so it is read as Windows-1252, in which this line has '{text[first]}'.");
        return text.Replace("\r\r\n", "\n").Replace("\r\n", "\n").Replace('\r', '\n');
    }

    private static int LineOf(string text, int index) => text.AsSpan(0, index).Count('\n') + 1;
}
