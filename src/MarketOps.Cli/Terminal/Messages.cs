namespace MarketOps.Cli.Terminal;

/// <summary>What a command says on standard error, leaving standard output to its results.</summary>
internal static class Messages
{
    public static void Note(string text) => Console.Error.WriteLine(Printable(text));

    public static void Warning(string text) => Note($"warning: {text}");

    public static void Error(string text) => Note($"error: {text}");

    /// <summary>Names and paths come from users, and must not be able to steer the terminal.</summary>
    public static string Printable(string text) =>
        string.Concat(text.ReplaceLineEndings("\n").Select(character => char.IsControl(character) && character != '\n' ? '?' : character));

    /// <summary>An argument in a form that can be pasted into a shell.</summary>
    public static string ShellWord(string word) =>
        word.All(character => char.IsAsciiLetterOrDigit(character) || "-_./:".Contains(character)) ? word
        : OperatingSystem.IsWindows() ? $"\"{word}\""
        : $"'{word.Replace("'", @"'\''")}'";
}
