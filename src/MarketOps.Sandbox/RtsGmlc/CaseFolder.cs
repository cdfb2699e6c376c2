using MarketOps.Sandbox.Sheets;

namespace MarketOps.Sandbox.RtsGmlc;

/// <summary>Finds a case's files, in SourceData or in one flat folder, whatever the letter case of their names.</summary>
internal sealed class CaseFolder(string root)
{
    private readonly string _source = Walk(root, "SourceData") is { } source && Directory.Exists(source) ? source : root;

    public List<string> Warnings { get; } = [];

    /// <summary>A table that must be there, and have a row.</summary>
    public Sheet Required(string name, string landmark)
    {
        var table = Optional(name, landmark) ?? throw new CaseException($"{Path.Combine(_source, name)}: there is no such file.");
        return table.Rows.Count > 0 ? table : throw table.HeaderError("there are no rows below the header");
    }

    public Sheet? Optional(string name, params IReadOnlyList<string> landmarks) =>
        Find(name) is { } path ? CsvSheet.Read(path, Warnings, landmarks) : null;

    public IReadOnlyList<SheetRow> RowsOf(string name, params IReadOnlyList<string> landmarks) => Optional(name, landmarks)?.Rows ?? [];

    /// <summary>The file that a pointer names, or else the one of that name beside the pointers, as in a case that was flattened.</summary>
    public string? Find(string pointer)
    {
        var steps = pointer.Split(['/', '\\'], StringSplitOptions.RemoveEmptyEntries);
        return new[] { Path.IsPathRooted(pointer) ? pointer : Walk(_source, steps), Walk(_source, [.. steps.TakeLast(1)]) }.FirstOrDefault(File.Exists);
    }

    private static string? Walk(string? path, params string[] steps)
    {
        foreach (var step in steps)
        {
            if (!Directory.Exists(path))
                return null;
            path = Path.Exists(Path.Combine(path, step)) ? Path.Combine(path, step) : Directory.EnumerateFileSystemEntries(path)
                .Order(StringComparer.Ordinal)
                .FirstOrDefault(entry => Path.GetFileName(entry).Equals(step, StringComparison.OrdinalIgnoreCase));
        }

        return path;
    }
}
