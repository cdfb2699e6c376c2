using MarketOps.Cli.Terminal;
using MarketOps.Client;
using MarketOps.Contracts;
using MarketOps.Market;
using Spectre.Console;

namespace MarketOps.Cli.Demo;

/// <summary>A settled day for a person to read, from the same queries that any caller has.</summary>
internal sealed class DayReport(IMarketClient market, DateOnly day, IAnsiConsole console)
{
    private const int MostConstraints = 8;

    public async Task PrintAsync(CancellationToken cancellationToken)
    {
        PrintTimeline(await market.ListAsync(new TimelineQuery { Day = day }, cancellationToken));
        await PrintPricesAsync(cancellationToken);
        await PrintCongestionAsync(cancellationToken);
        await PrintAncillaryServicesAsync(cancellationToken);
        await PrintRegulatorsAsync(cancellationToken);
        PrintStatements(await market.ListAsync(new LedgerQuery { Day = day }, cancellationToken));
    }

    private void PrintTimeline(List<TimelineRow> timeline)
    {
        Heading($"Timeline of operating day {day:O}", "Eastern time");
        PrintTable(["When", "Step"], textColumns: 2, timeline.GroupBy(row => row.Step).Select(steps => new[]
        {
            $"{EasternTime.Of(steps.First().At):MMM dd HH:mm}",
            Describe(steps.Key) + (steps.Count() > 1 ? $": {steps.Count()} runs, until {EasternTime.Of(steps.Last().At):HH:mm}" : ""),
        }));
    }

    private static string Describe(TimelineStep step) => step switch
    {
        TimelineStep.DayAheadClosed => "Day-ahead offers and bids close",
        TimelineStep.DayAheadCleared => "The day-ahead market clears",
        TimelineStep.DayAheadPosted => "Awards and prices are posted",
        TimelineStep.RebidOpened => "The rebid window opens",
        TimelineStep.RebidClosed => "The rebid window closes",
        TimelineStep.RacRun => "RAC commits units for the load forecast",
        TimelineStep.AsoRun => "ASO assigns regulation and reserve",
        TimelineStep.AsoPosted => "Those assignments are posted",
        TimelineStep.ItScedRun => "IT SCED starts and stops units",
        TimelineStep.ScedRun => "SCED dispatches every five minutes",
        TimelineStep.LoadingRun => "Imports and exports with a price are chosen for an hour",
        TimelineStep.ApprovedScedRun => "The operator approves a SCED case",
        TimelineStep.GateExtended => "A window is extended",
        TimelineStep.MetersClosed => "Meter readings close",
        TimelineStep.Settled => "The day is settled",
        _ => step.ToString(),
    };

    private async Task PrintPricesAsync(CancellationToken cancellationToken)
    {
        var totals = await market.ListAsync(new SystemTotalsQuery { Day = day, Market = MarketKind.RealTime }, cancellationToken);
        var dayAhead = await PricesByHourAsync(MarketKind.DayAhead, cancellationToken);
        var realTime = await PricesByHourAsync(MarketKind.RealTime, cancellationToken);

        Heading("Prices", "$/MWh: the energy price, and the lowest and highest LMP, as means of the hour");
        string[] headers = ["Hour", "Load MW", "Day-ahead", "low", "high", "Real-time", "low", "high"];
        PrintTable(headers, textColumns: 1, totals.GroupBy(row => HourOf(row.Start)).Select(hour => (string[])
        [
            $"{EasternTime.Of(hour.Key):HH:mm} {EasternTime.NameAt(hour.Key)}",
            $"{hour.Average(row => row.LoadMw):N0}",
            .. Summarize(dayAhead[hour.Key]),
            .. Summarize(realTime[hour.Key]),
        ]));
    }

    private async Task<ILookup<DateTimeOffset, PriceRow>> PricesByHourAsync(MarketKind kind, CancellationToken cancellationToken) =>
        (await market.ListAsync(new PricesQuery { Day = day, Market = kind }, cancellationToken)).ToLookup(row => HourOf(row.Start));

    private static string[] Summarize(IEnumerable<PriceRow> hour)
    {
        var byNode = hour.GroupBy(row => row.PnodeId, (_, rows) => rows.Average(row => row.Lmp)).ToList();
        return [$"{hour.Average(row => row.Energy):N2}", $"{byNode.Min():N2}", $"{byNode.Max():N2}"];
    }

    private async Task PrintCongestionAsync(CancellationToken cancellationToken)
    {
        List<string[]> rows = [];
        foreach (var (kind, label, periodsPerHour) in new[] { (MarketKind.DayAhead, "Day-ahead", 1m), (MarketKind.RealTime, "Real-time", 12m) })
        {
            var limits = (await market.ListAsync(new ConstraintsQuery { Day = day, Market = kind }, cancellationToken))
                .GroupBy(row => (row.Facility, row.Contingency))
                .OrderByDescending(limit => limit.Sum(row => row.ShadowPrice))
                .ToList();
            rows.AddRange(limits.Take(MostConstraints).Select(limit => new[]
            {
                label,
                limit.Key.Facility + (limit.Key.Contingency is { } lost ? $" on loss of {lost}" : ""),
                $"{limit.Count() / periodsPerHour:N1}",
                $"{limit.Average(row => row.ShadowPrice):N2}",
                $"{limit.Max(row => row.ShadowPrice):N2}",
            }));
            if (limits.Count is 0 or > MostConstraints)
                rows.Add([label, limits.Count == 0 ? "none" : $"and {limits.Count - MostConstraints} more", "", "", ""]);
        }

        Heading("Congestion", "the limits that bound, with their shadow prices in $/MWh");
        PrintTable(["Market", "Limit", "Hours", "Mean", "Highest"], textColumns: 2, rows);
    }

    private async Task PrintAncillaryServicesAsync(CancellationToken cancellationToken)
    {
        var scheduling = await market.ListAsync(new SchedulingReserveQuery { Day = day }, cancellationToken);
        var regulation = await market.ListAsync(new RegulationPricesQuery { Day = day }, cancellationToken);
        var reserves = await market.ListAsync(new ReservePricesQuery { Day = day }, cancellationToken);
        (string Product, decimal RequiredMw, decimal Price)[] periods =
        [
            .. scheduling.Select(row => ("Day-ahead scheduling reserve", row.ObjectiveMw, row.Price ?? 0)),
            .. regulation.Select(row => ("Regulation", row.RequirementMw, row.ClearingPrice)),
            .. reserves.Select(row => ($"Synchronized reserve, {row.ReserveZone}", row.Totals.SynchronizedRequiredMw, row.SynchronizedPrice)),
            .. reserves.Select(row => ($"Primary reserve, {row.ReserveZone}", row.Totals.PrimaryRequiredMw, row.NonSynchronizedPrice)),
        ];

        Heading("Regulation and reserves", "mean requirements, and clearing prices in $/MWh");
        PrintTable(["Product", "MW", "Mean", "Highest"], textColumns: 1, periods.GroupBy(period => period.Product).Select(product => new[]
        {
            product.Key,
            $"{product.Average(period => period.RequiredMw):N0}",
            $"{product.Average(period => period.Price):N2}",
            $"{product.Max(period => period.Price):N2}",
        }));
    }

    private async Task PrintRegulatorsAsync(CancellationToken cancellationToken)
    {
        var scores = await market.ListAsync(new RegulationScoresQuery { Day = day }, cancellationToken);
        Heading("Regulation performance", "who regulated, with the mean of its hourly scores");
        PrintTable(["Resource", "Signal", "Hours", "Score"], textColumns: 2, scores.GroupBy(row => (row.Resource, row.Signal)).Select(hours => new[]
        {
            hours.Key.Resource, $"{hours.Key.Signal}", $"{hours.Count()}", $"{hours.Average(row => row.Score):0.00}",
        }));
    }

    private void PrintStatements(List<LedgerRow> ledger)
    {
        Heading("Statements", "dollars; the account pays a positive amount, and is paid a negative one");
        var items = ledger.Select(row => row.LineItem).Distinct()
            .OrderBy(item => !item.StartsWith("Day-ahead", StringComparison.Ordinal))
            .ThenBy(item => item, StringComparer.Ordinal)
            .ToList();
        var accounts = ledger.GroupBy(row => row.Account)
            .OrderBy(account => account.Key.StartsWith("market:", StringComparison.Ordinal))
            .ToList();

        // As many statements side by side as the width allows.
        const int Gap = 2;
        var widestAmount = $"{-accounts.Max(account => account.Sum(row => Math.Abs(row.Amount))):N2}";
        var columnWidth = Gap + Math.Max(widestAmount.Length, accounts.Max(account => account.Key.Length));
        var abreast = Math.Max(1, (console.Profile.Width - items.Max(item => item.Length)) / columnWidth);
        foreach (var group in accounts.Chunk(abreast))
        {
            string[] Line(string label, Func<LedgerRow, bool> belongs) =>
                [label, .. group.Select(account => account.Any(belongs) ? $"{account.Where(belongs).Sum(row => row.Amount):N2}" : "")];

            var lines = items.Select(item => Line(item, row => row.LineItem == item)).Where(line => line.Skip(1).Any(cell => cell != ""));
            PrintTable(["", .. group.Select(account => account.Key)], textColumns: 1, lines.Append(Line("Net", _ => true)));
        }

        console.WriteLine($"The {accounts.Count} accounts sum to ${ledger.Sum(row => row.Amount):N2}.");
        console.WriteLine();
    }

    private void Heading(string title, string explanation)
    {
        console.MarkupLineInterpolated($"[bold underline]{title}[/]");
        console.MarkupLineInterpolated($"[dim]{explanation}[/]");
    }

    /// <param name="textColumns">How many columns hold text. The rest hold numbers, and are set to the right.</param>
    private void PrintTable(string[] headers, int textColumns, IEnumerable<string[]> rows)
    {
        var grid = new Grid();
        for (var column = 0; column < headers.Length; column++)
            grid.AddColumn(new GridColumn { Alignment = column < textColumns ? Justify.Left : Justify.Right });
        grid.AddRow([.. headers.Select(header => new Text(Messages.Printable(header), new Style(decoration: Decoration.Bold)))]);
        foreach (var row in rows)
            grid.AddRow([.. row.Select(cell => new Text(Messages.Printable(cell)))]);
        console.Write(grid);
        console.WriteLine();
    }

    private static DateTimeOffset HourOf(DateTimeOffset time) => time.AddTicks(-(time.UtcTicks % TimeSpan.TicksPerHour));
}
