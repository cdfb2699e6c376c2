using System.Collections.Immutable;

namespace MarketOps.Market.Reserves;

/// <param name="MarketMw">The synchronized reserve that the market then counted on each resource.</param>
[StoredAs("reserve_check_requested_v1")]
internal sealed record ReserveCheckRequested(DateOnly Day, string Check, DateTimeOffset At, Dictionary<string, decimal> MarketMw);

[StoredAs("reserve_check_reported_v1")]
internal sealed record ReserveCheckReported(string Participant, ReportReserveCheck Report);

[StoredAs("reserve_check_closed_v1")]
internal sealed record ReserveCheckClosed(DateOnly Day, decimal NetTieDeviationMw, ReserveCheckRow Result);

internal sealed record ReserveCheck(ReserveCheckRow Row, Dictionary<string, decimal> MarketMw, ImmutableSortedDictionary<string, ReserveCheckReportRow> Reports)
{
    public bool IsOpen => Row.Zones.Count == 0;
}

/// <summary>The instantaneous reserve checks that were requested on one day, in order.</summary>
internal sealed record ReserveChecks(ImmutableList<ReserveCheck> All) : IStreamState<ReserveChecks>
{
    public static ReserveChecks Empty { get; } = new([]);

    public static StreamId<ReserveChecks> Stream(DateOnly day) => new($"reserve-checks/{day.Iso()}");

    public ReserveCheck? Find(string id) => All.Find(check => check.Row.Check == id);

    public ReserveChecks Evolve(object @event) => @event switch
    {
        ReserveCheckRequested e => new(All.Add(new(new(e.Check, e.At, []), e.MarketMw, ImmutableSortedDictionary.Create<string, ReserveCheckReportRow>(StringComparer.Ordinal)))),
        ReserveCheckReported e => Change(e.Report.Check, check => check with
        {
            Reports = check.Reports.SetItems(e.Report.Resources.Select(report =>
                KeyValuePair.Create(report.Resource, new ReserveCheckReportRow(e.Report.Check, e.Participant, report, check.MarketMw.GetValueOrDefault(report.Resource))))),
        }),
        ReserveCheckClosed e => Change(e.Result.Check, check => check with { Row = e.Result }),
        _ => this,
    };

    private ReserveChecks Change(string id, Func<ReserveCheck, ReserveCheck> change) => new(All.ConvertAll(check => check.Row.Check == id ? change(check) : check));
}
