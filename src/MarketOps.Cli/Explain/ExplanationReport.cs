using System.Globalization;
using System.Text.Json;
using MarketOps.Cli.Terminal;
using MarketOps.Contracts;
using MarketOps.Market.Platform;

namespace MarketOps.Cli.Explain;

/// <summary>One account's explained amounts, for a person or a program to read.</summary>
internal static class ExplanationReport
{
    public const int MostShown = 10;

    private static readonly JsonSerializerOptions Indented = new(TableColumn.ReadableJson) { WriteIndented = true };

    public static string Json(ExplanationRow[] rows) => JsonSerializer.Serialize(rows, Indented) + "\n";

    /// <summary>The sums of the amounts, and then the largest of them, or all in their order.</summary>
    public static string Text(ExplanationRow[] rows, bool all)
    {
        var amounts = Array.FindAll(rows, row => row.IsAmount);
        var shown = all || rows.Length <= MostShown ? rows : [.. amounts.OrderByDescending(row => Math.Abs(row.Value)).Take(MostShown)];
        string[] lines =
        [
            $"{rows[0].Account}, {rows[0].OperatingDay.Iso()}, version {rows[0].Version}. A positive amount is paid by the account.",
            "",
            .. amounts.GroupBy(Subject).Select(part => $"{Money(part.Sum(row => row.Value)),16}  {part.Key}"),
            $"{Money(amounts.Sum(row => row.Value)),16}  in {amounts.Length:N0} {(amounts.Length == 1 ? "amount" : "amounts")}",
            .. shown.Length == rows.Length ? [] : new[] { "", $"The {MostShown} largest follow. Choose with --line-item, --resource and --at, or see every one with --all." },
            .. shown.SelectMany(Explained),
        ];
        return Messages.Printable(string.Join('\n', lines)) + "\n";
    }

    private static IEnumerable<string> Explained(ExplanationRow row)
    {
        yield return "";
        yield return Subject(row);
        yield return $"  {Clock(row.Start)} to {Clock(row.End)}";
        yield return $"  {(row.IsAmount ? Money(row.Value) : $"{Number(row.Value)} (a working, not billed)")} = {row.Formula}";
        if (row.Note is not null)
            yield return $"  Note: {row.Note}";
        foreach (var determinant in row.Determinants)
        {
            yield return $"    {determinant.Name} = {Number(determinant.Value)}: {determinant.Meaning}";
            foreach (var source in determinant.Sources)
                yield return $"      event {source.Sequence}, {source.Type}, at {source.At.Iso()} by {source.Actor}, from {source.Cause}";
        }
    }

    private static string Subject(ExplanationRow row) =>
        $"{row.LineItem}: {row.Part}{(row.Resource is null ? "" : $", {row.Resource}")}{(row.PnodeId is null ? "" : $", node {row.PnodeId}")}";

    private static string Clock(DateTimeOffset instant) => $"{EasternTime.Of(instant):yyyy-MM-dd HH:mm} {EasternTime.NameAt(instant)}";

    private static string Money(decimal dollars) => dollars.ToString("N2", CultureInfo.InvariantCulture);

    private static string Number(decimal value) => value.ToString("0.############################", CultureInfo.InvariantCulture);
}
