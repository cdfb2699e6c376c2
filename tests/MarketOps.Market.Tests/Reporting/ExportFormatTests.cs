using System.Text.Json;
using MarketOps.Market.Platform;
using MarketOps.Market.Tests.Published;

namespace MarketOps.Market.Tests.Reporting;

public sealed class ExportFormatTests
{
    private static readonly DateTime Noon = new(2026, 7, 15, 16, 0, 0, DateTimeKind.Utc);
    private static readonly string[] Names = ["=SUM(A1,A2)", "+1", "-1", "@x", " =1", "a \"b\";=c\nd", "Zürich <&> 電"];

    private static readonly Line[] Lines =
    [
        .. Names.Select(name => new Line(name, -1_234_567_890.12m, 7, Day, At(12), true, MarketKind.DayAhead, new(1, 0.000001m), ["-x"])),
        new(null, 0.1m, 1_234_567_890_123_456_789, null, null, false, null, null, []),
    ];

    public static TheoryData<string> Formats => ["csv", "xlsx", "parquet"];

    [Fact]
    public async Task CsvMarksFormulasAsTextAndLeavesNegativeNumbers()
    {
        var rows = await RoundTripAsync("csv", Lines);

        Assert.Equal(["name", "amount", "id", "day", "at", "flag", "market", "part.bus", "part.weight", "list"], rows[0]);
        Assert.Equal(["'=SUM(A1,A2)", "-1234567890.12", "7", "2026-07-15", "2026-07-15T16:00:00Z", "true", "dayAhead", "1", "0.000001", """["-x"]"""], rows[1]);
        Assert.Equal(["'+1", "'-1", "'@x", "' =1", Names[5], Names[6]], rows[2..^1].Select(row => row[0]));
        Assert.Equal(["", "0.1", "1234567890123456789", "", "", "false", "", "", "", "[]"], rows[^1]);
    }

    [Fact]
    public async Task XlsxHasTypedCellsAndNoFormula()
    {
        var rows = await RoundTripAsync("xlsx", Lines);

        Assert.Equal([Names[0], -1_234_567_890.12m, 7m, Noon.Date, Noon, true, "dayAhead", 1m, 0.000001m, """["-x"]"""], rows[1]);
        Assert.Equal(Names, rows[1..^1].Select(row => (string?)row[0]));
        Assert.Equal([null, 0.1m, "1234567890123456789", null, null, false, null, null, null, "[]"], rows[^1]);
    }

    [Fact]
    public async Task ParquetKeepsDecimalsDatesAndNulls()
    {
        // No double holds the added amount.
        var rows = await RoundTripAsync("parquet", [.. Lines, Lines[0] with { Amount = -900_719_925_474_099.93m }]);

        Assert.Equal([Names[0], -1_234_567_890.12m, 7L, Day, Noon, true, "dayAhead", 1L, 0.000001m, """["-x"]"""], rows[1]);
        Assert.Equal(Names, rows[1..^2].Select(row => (string?)row[0]));
        Assert.Equal([null, 0.1m, 1_234_567_890_123_456_789, null, null, false, null, null, null, "[]"], rows[^2]);
        Assert.Equal(-900_719_925_474_099.93m, rows[^1][1]);
    }

    [Fact]
    public async Task RowsGoOnInFurtherSheetsAndRowGroups()
    {
        object[] weights = [.. Enumerable.Range(1, 50_001).Select(bus => new BusWeight(bus, 1))];
        using var file = new MemoryStream();
        await Xlsx.WriteAsync(new(new('n', 40), typeof(BusWeight), weights[..4].ToAsyncEnumerable()), file, rowsPerSheet: 2, Cancellation);

        Assert.Equal(["bus", 1m, 2m, "bus", 3m, 4m], Files.Read("xlsx", file.ToArray()).Select(row => row[0]));
        Assert.Equal(Enumerable.Range(1, 50_001), (await RoundTripAsync("parquet", weights)).Skip(1).Select(row => (int)(long)row[0]!));
    }

    [Fact]
    public async Task TextThatNoCellHoldsIsRefusedAndNotCut()
    {
        Assert.Equal(32_767, ((string)(await RoundTripAsync("xlsx", [Lines[0] with { Name = new('x', 32_767) }]))[1][0]!).Length);
        var refusal = await Assert.ThrowsAsync<QueryRefusedException>(() => RoundTripAsync("xlsx", [Lines[0], Lines[0] with { Name = new('x', 32_768) }]));
        Assert.StartsWith("Row 2 has more in name", refusal.Message, StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task EveryQueryHasATableWithOrWithoutRows(string format)
    {
        foreach (var kind in new Catalog().Queries.Values)
        {
            var rows = await RoundTripAsync(format, [new Samples([]).Of(kind.RowType).Deserialize(kind.RowType, MarketJson.Options)!]);
            Assert.Equal(JsonSchemas.FieldsOf(kind.RowType).Select(field => field.Name), rows[0].Select(name => ((string)name!).Split('.')[0]).Distinct());
            Assert.Equal([rows[0].Length, rows[0].Length], rows.Select(row => row.Length));

            // A filter of one of these names would be taken for an option of the export's.
            Assert.Empty(JsonSchemas.FieldsOf(kind.Type).Select(field => field.Name).Intersect([ExportFormat.Parameter, "out", "as", "data", "connection"]));
        }

        Assert.Equal(["bus", "weight"], Assert.Single(await RoundTripAsync(format, [], typeof(BusWeight))));
    }

    private static async Task<object?[][]> RoundTripAsync(string format, object[] rows, Type? type = null)
    {
        using var file = new MemoryStream();
        await ExportFormat.Named(format)!.WriteAsync(new("lines", type ?? rows[0].GetType(), rows.ToAsyncEnumerable()), file, Cancellation);
        return Files.Read(format, file.ToArray());
    }

    private sealed record Line(string? Name, decimal Amount, long Id, DateOnly? Day, DateTimeOffset? At, bool Flag, MarketKind? Market, BusWeight? Part, string[] List);
}
