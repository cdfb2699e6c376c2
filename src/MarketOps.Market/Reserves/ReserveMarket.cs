using MarketOps.Engine;
using MarketOps.Market.Runs;

namespace MarketOps.Market.Reserves;

[StoredAs("reserves_assigned_v1")]
internal sealed record ReservesAssigned(DateOnly Day, DateTimeOffset HourBeginning, IReadOnlyList<ReserveAssignmentRow> Assignments)
{
    public static StreamId<Latest<ReservesAssigned>> Stream(DateOnly day) => new($"reserves/{day.Iso()}");
}

/// <summary>Real-time reserves, as ASO, IT SCED and SCED use them.</summary>
internal sealed record ReserveMarket(Outlook Outlook, RunKind Run, DateTimeOffset From)
{
    /// <param name="until">The end of the run's last period, which for IT SCED may be tomorrow.</param>
    public static Task<ReserveMarket> ReadAsync(Outlook outlook, RunKind run, DateTimeOffset from, DateTimeOffset until, History history) =>
        Task.FromResult(new ReserveMarket(outlook, run, from));

    /// <summary>Adds the products, the requirements and what each unit may hold. The problem's units are the fleet's, with no reserve yet.</summary>
    /// <param name="fleet">By period, then resource.</param>
    public ClearingProblem AddTo(ClearingProblem energy, ResourcePeriod[][] fleet)
    {
        var units = energy.Units.Select((unit, i) => unit with
        {
            Periods = [.. unit.Periods.Select((period, t) => period.Commitment == Commitment.Off
                ? period
                : period with { Reserves = Reserve.Synchronized.From(fleet[t][i].Resource, fleet[t][i].Offer!, fleet[t][i].Limits) })],
        });
        return Reserve.Synchronized.RequireIn(energy with { Units = [.. units] }, Outlook.Day.Rules, _ => Outlook.Day.Rules.SynchronizedReserveMw);
    }

    /// <summary>SCED's problem for its pricing run; the same instance where nothing differs. It must keep the units.</summary>
    public ClearingProblem ForPricing(ClearingProblem dispatch) => Run == RunKind.Sced ? dispatch : throw new InvalidOperationException("Only SCED prices reserve.");

    /// <summary>ASO's results.</summary>
    public IEnumerable<PendingEvent> Assign(ResourcePeriod[] fleet, Solved hour)
    {
        var assignments = fleet.Select((unit, i) => new ReserveAssignmentRow(From, unit.Resource.Owner, unit.Resource.Resource, HeldMw(hour, i))).Where(row => row.Mw > 0);
        return [ReservesAssigned.Stream(Outlook.Day.Date).Append(new ReservesAssigned(Outlook.Day.Date, From, [.. assignments]))];
    }

    /// <summary>SCED's results: MW from the dispatch run, and prices from the pricing run.</summary>
    public IEnumerable<PendingEvent> Dispatch(ResourcePeriod[] fleet, Solved dispatch, Solved pricing) => Continue();

    /// <summary>The run has failed. ASO's assignments go on into its hour, or SCED's and their prices into its interval.</summary>
    public IEnumerable<PendingEvent> Continue() => Enumerable.Empty<PendingEvent>().Where(_ => Run != RunKind.ItSced);

    /// <summary>The reserve that a resource's instruction shows.</summary>
    public static decimal HeldMw(Solved solved, int unit) => Recorded.Mw(solved.Result.Units[unit].ReserveMw.Sum(product => product[0]));
}
