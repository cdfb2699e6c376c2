using MarketOps.Cli.Terminal;
using MarketOps.Client;
using MarketOps.Contracts;
using MarketOps.Market;
using MarketOps.Market.Feeds;

namespace MarketOps.Cli.Export;

/// <summary>Writes settled days as CSV files, reading the projections a page at a time.</summary>
internal sealed class ResultFiles
{
    private const int PriceDecimals = 6;
    private const int MwDecimals = 3;
    private const int ControlDecimals = 6;
    private const int DollarDecimals = 2;

    private readonly string _folder;

    private ResultFiles(string folder) => _folder = folder;

    /// <summary>Makes the folder and tries it, so that a bad one is found before the work and not after.</summary>
    public static ResultFiles In(string folder)
    {
        OutputFolder.Prepare(folder);
        return new ResultFiles(folder);
    }

    public async Task WriteAsync(IMarketClient market, DateOnly firstDay, int days, CancellationToken cancellationToken)
    {
        const string PositionHeader = "datetime_beginning_utc,participant,pnode_id,mw";
        using var dayAheadPrices = Open("da_hrl_lmps.csv", PriceHeader(MarketKind.DayAhead));
        using var realTimePrices = Open("rt_fivemin_hrl_lmps.csv", PriceHeader(MarketKind.RealTime));
        using var dayAheadPositions = Open("positions_da.csv", PositionHeader);
        using var realTimePositions = Open("positions_rt.csv", PositionHeader);
        using var control = Open("control_performance.csv", "datetime_beginning_utc,ace_mw,frequency_error_hz,bias_mw_per_tenth_hz,compliance_factor");
        using var ledger = Open("ledger.csv", "operating_day,account,line_item,amount");
        using var invoices = Open("invoices.csv", "month,participant,invoice,kind,operating_day,version,line_item,amount");

        var nodes = await DescribeNodesAsync(market, cancellationToken);
        foreach (var day in Enumerable.Range(0, days).Select(firstDay.AddDays))
        {
            foreach (var (kind, prices, positions) in new[]
                { (MarketKind.DayAhead, dayAheadPrices, dayAheadPositions), (MarketKind.RealTime, realTimePrices, realTimePositions) })
            {
                await WritePricesAsync(prices, market.QueryAllAsync(new PricesQuery { Day = day, Market = kind, AllVersions = true }, cancellationToken), nodes);
                await WritePositionsAsync(positions, market.QueryAllAsync(new PositionsQuery { Day = day, Market = kind }, cancellationToken));
            }

            await WriteControlAsync(control, market.QueryAllAsync(new ControlMinutesQuery { Day = day }, cancellationToken));
            await foreach (var line in market.QueryAllAsync(new LedgerQuery { Day = day }, cancellationToken))
                ledger.Row($"{day:O}", CsvFile.Text(line.Account), CsvFile.Text(line.LineItem), CsvFile.Number(line.Amount, DollarDecimals));
            if (day.EndsMonth())
                await WriteInvoicesAsync(invoices, market.QueryAllAsync(new InvoiceLinesQuery { Month = day }, cancellationToken));
        }

        // None replaces an earlier file until all are written.
        foreach (var file in new[] { dayAheadPrices, realTimePrices, dayAheadPositions, realTimePositions, control, ledger, invoices })
            file.Publish();
        Messages.Note($"Wrote prices, positions, control performance, the ledger and invoices to {_folder}.");
    }

    private CsvFile Open(string name, string header) => new(Path.Combine(_folder, name), header);

    private static string PriceHeader(MarketKind market) => string.Join(',', PriceFeeds.Columns(market));

    /// <summary>Each node's columns, from its id to its zone.</summary>
    private static async Task<Dictionary<long, string[]>> DescribeNodesAsync(IMarketClient market, CancellationToken cancellationToken) =>
        FeedNode.Of(await market.ListAsync(new PnodesQuery(), cancellationToken), await market.ListAsync(new ResourcesQuery(), cancellationToken))
            .ToDictionary(node => node.Id, node => new[] { $"{node.Id}", CsvFile.Text(node.Name), node.Voltage ?? "", "", node.Type, CsvFile.Text(node.Zone) });

    private static async Task WritePricesAsync(CsvFile file, IAsyncEnumerable<PriceRow> prices, Dictionary<long, string[]> nodes)
    {
        static string Price(decimal value) => CsvFile.Number(value, PriceDecimals);

        var (start, utc, eastern) = (DateTimeOffset.MinValue, "", "");
        await foreach (var row in prices)
        {
            if (row.Start != start)
                (start, utc, eastern) = (row.Start, FeedRoutes.CsvTime(row.Start.UtcDateTime), FeedRoutes.CsvTime(EasternTime.Of(row.Start).DateTime));
            file.Row(
                [utc, eastern, .. nodes[row.PnodeId], Price(row.Energy), Price(row.Lmp), Price(row.Congestion), Price(row.Loss), row.IsCurrent ? "True" : "False", $"{row.Version}"]);
        }
    }

    private static async Task WriteControlAsync(CsvFile file, IAsyncEnumerable<ControlMinuteRow> minutes)
    {
        // A gap has its row, with nothing measured in it.
        static string Measure(decimal? value, int decimals) => value is { } known ? CsvFile.Number(known, decimals) : "";

        await foreach (var row in minutes)
        {
            file.Row(
                $"{row.Start.UtcDateTime:s}Z", Measure(row.AceMw, MwDecimals), Measure(row.FrequencyErrorHz, ControlDecimals), Measure(row.BiasMwPerTenthHz, MwDecimals),
                Measure(row.ComplianceFactor, ControlDecimals));
        }
    }

    private static async Task WriteInvoicesAsync(CsvFile file, IAsyncEnumerable<InvoiceLineRow> lines)
    {
        await foreach (var line in lines)
        {
            file.Row(
                $"{line.Month:O}"[..7], CsvFile.Text(line.Participant), $"{line.Number}", line.Kind.ToString().ToLowerInvariant(),
                $"{line.OperatingDay:O}", $"{line.Version}", CsvFile.Text(line.LineItem), CsvFile.Number(line.Amount, DollarDecimals));
        }
    }

    private static async Task WritePositionsAsync(CsvFile file, IAsyncEnumerable<PositionRow> positions)
    {
        await foreach (var row in positions)
            file.Row($"{row.Start.UtcDateTime:s}Z", CsvFile.Text(row.Participant), $"{row.PnodeId}", CsvFile.Number(row.Mw, MwDecimals));
    }
}
