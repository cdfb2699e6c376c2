using MarketOps.Client;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Settlement;

/// <summary>Lists deviations from the worksheets that a statement was issued with, so that they are the ones that were charged.</summary>
internal sealed class DeviationsFeature : IFeature
{
    public void Register(Catalog catalog) => catalog.BooksQuery<DeviationsQuery, DeviationRow>(async (query, scope) => scope.Page(await RowsAsync(query, scope)));

    public static async Task<IEnumerable<DeviationRow>> RowsAsync(DeviationsQuery query, QueryScope scope)
    {
        var participant = scope.Owner(query.Participant) ?? throw new QueryRefusedException([new(FaultCodes.MissingField, "participant", "Say whose deviations.")]);
        var day = (await scope.History.ReadAsync(Rulebooks.Stream)).Day(query.Day);
        var version = query.Version ?? (await scope.History.ReadAsync(DaySettlements.Stream(query.Day))).Version;
        return
            from worksheets in await Explainer.WorksheetsAsync(query.Day, participant, version, scope)
            from sheet in worksheets.Sheets
            where (query.Resource ?? sheet.Resource) == sheet.Resource && (query.PnodeId ?? sheet.PnodeId) == sheet.PnodeId
            from form in Deviations.Forms
            where (query.Kind ?? form.Key) == form.Key && form.Value.IsNamed(sheet.Form)
            let layout = Array.Find(worksheets.Layouts, layout => layout.Name == sheet.Form)!
            from row in Enumerable.Range(0, sheet.Intervals.Length)
            select RowOf(new(layout, sheet, 0, row), form.Key, participant, day);
    }

    private static DeviationRow RowOf(Cell cell, DeviationKind kind, string participant, OperatingDay day)
    {
        var (realTimeMw, desiredMw, note) = (Read(Deviations.RealTimeMw)!.Value, Read(Deviations.DesiredMw)!.Value, cell.Note?.Split(Deviations.NoteSeparator));
        var (start, end) = (day.Start + (cell.Interval * OperatingDay.Interval), day.Start + (cell.Until(day) * OperatingDay.Interval));
        return new(start, end, participant, kind, cell.Sheet.Resource, cell.Sheet.PnodeId!.Value, realTimeMw, desiredMw, realTimeMw - desiredMw, Read(Deviations.DeviationMwh) ?? 0)
        {
            Rule = note is [var rule, ..] ? Enum.Parse<DeviationRule>(rule, ignoreCase: true) : null,
            Exemption = note is [_, var exemption] ? Enum.Parse<DeviationExemption>(exemption, ignoreCase: true) : null,
            BasePointMw = Read(Deviations.BasePointMw),
            RampLimitedMw = Read(Deviations.RampLimitedMw),
            LmpDesiredMw = Read(Deviations.LmpDesiredMw),
            OffDispatchPercent = Read(Deviations.OffDispatchPercent),
        };

        decimal? Read(string name) => Array.FindIndex(cell.Layout.Columns, column => column.Name == name) is >= 0 and var place ? cell.Sheet.Values[place][cell.Row] : null;
    }
}
