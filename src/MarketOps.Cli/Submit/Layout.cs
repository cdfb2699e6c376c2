using MarketOps.Sandbox.Sheets;

namespace MarketOps.Cli.Submit;

/// <summary>The columns of one kind of submission, and how its rows become commands.</summary>
/// <param name="Marks">The columns by which a header is known to be of this kind.</param>
/// <param name="Example">The template's header and rows, with <c>DAY</c> for the operating day.</param>
internal sealed record Layout(string Name, string[] Marks, string[] Columns, Func<SubmissionSheet, List<Entry>> Read, string Example)
{
    public const int MostBlocks = 20;

    private readonly Dictionary<string, string> _byLetters = Columns.ToDictionary(Sheet.Letters);

    public static string[] Blocks { get; } = [.. Enumerable.Range(1, MostBlocks).SelectMany(i => new[] { $"mw{i}", $"price{i}" })];

    /// <summary>A header is of the first whose marks it has.</summary>
    public static Layout[] All =>
        field ??= [OfferSheet.Layout, TicketSheets.Transmission, TicketSheets.Outages, BilateralSheet.Layout, BidSheets.UpToCongestion, BidSheets.Demand, BidSheets.Virtual, MeterSheet.Layout];

    public static string Choices => string.Join(", ", All.Select(layout => layout.Name).Order(StringComparer.Ordinal));

    public string Listed => string.Join(", ", Columns.Except(Blocks[4..])) + (Columns.Contains(Blocks[^1]) ? " and so on" : "");

    public static Layout? Named(string name) => Array.Find(All, layout => Sheet.Letters(layout.Name) == Sheet.Letters(name));

    /// <summary>The column that a heading's letters name. A file with one block need not number it.</summary>
    public string? Find(string letters) => _byLetters.GetValueOrDefault(letters) ?? _byLetters.GetValueOrDefault($"{letters}1");
}
