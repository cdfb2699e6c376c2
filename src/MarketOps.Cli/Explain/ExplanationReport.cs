using System.Globalization;
using System.Text.Json;
using MarketOps.Cli.Terminal;
using MarketOps.Contracts;
using MarketOps.Market;
using MarketOps.Market.Platform;

namespace MarketOps.Cli.Explain;

/// <summary>One account's explained amounts, for a person or a program to read.</summary>
internal static class ExplanationReport
{
    public const int MostShown = 10;

    private const int MostEventsOfAType = 3;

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
            .. shown.SelectMany(row => Explained(row, all)),
        ];
        return Messages.Printable(string.Join('\n', lines)) + "\n";
    }

    private static IEnumerable<string> Explained(ExplanationRow row, bool all)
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

            // A day's sum rests on every one of its prices, which would bury the determinants after it.
            foreach (var sources in determinant.Sources.GroupBy(source => source.Type))
            {
                foreach (var source in all ? sources : sources.Take(MostEventsOfAType))
                    yield return $"      event {source.Sequence}, {source.Type}, at {source.At.Iso()} by {source.Actor}, from {source.Cause}";
                if (!all && sources.Count() - MostEventsOfAType is > 0 and var more)
                    yield return $"      and {more:N0} more of {sources.Key}, which --all lists";
            }
        }
    }

    private static string Subject(ExplanationRow row) =>
        $"{row.LineItem}: {row.Part}{(row.Resource is null ? "" : $", {row.Resource}")}{(row.PnodeId is null ? "" : $", node {row.PnodeId}")}";

    private static string Clock(DateTimeOffset instant) => $"{EasternTime.Of(instant):yyyy-MM-dd HH:mm} {EasternTime.NameAt(instant)}";

    private static string Money(decimal dollars) => dollars.ToString("N2", CultureInfo.InvariantCulture);

    private static string Number(decimal value) => value.ToString("0.############################", CultureInfo.InvariantCulture);
}
