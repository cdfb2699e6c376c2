using MarketOps.Contracts;

namespace MarketOps.Cli.Submit;

/// <summary>One command of a file, and where in the file its parts came from.</summary>
/// <param name="Build">Makes the command with a revision.</param>
/// <param name="Revision">Null where the file leaves it to be the next.</param>
internal sealed record Entry(string Place, Func<long, ICommand> Build, long? Revision)
{
    /// <summary>The places of fields, by their paths in the command, such as <c>hours[3]</c>.</summary>
    public IReadOnlyList<(string Path, string Place)> Parts { get; init; } = [];

    public static Entry Of(SubmissionRow[] rows, Func<long, ICommand> build, params IEnumerable<(string Path, string Place)> parts) =>
        new(rows[0].Place, build, SubmissionRow.Agreed(rows, "revision", (row, _) => row.Revision)) { Parts = [.. parts] };

    public static IEnumerable<(string Path, string Place)> Listed(string list, IEnumerable<SubmissionRow> rows) => rows.Select((row, i) => ($"{list}[{i}]", row.Place));

    public string PlaceOf(string field) =>
        Parts.Where(part => field.StartsWith(part.Path, StringComparison.Ordinal)).OrderBy(part => part.Path.Length).Select(part => part.Place).LastOrDefault() ?? Place;
}
