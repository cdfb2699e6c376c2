using MarketOps.Engine;
using MarketOps.Market.Offers;
using MarketOps.Market.Regulation;
using MarketOps.Market.Reserves;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.RealTime;

/// <summary>Some periods ahead, in which a run may start units and keep them on beyond their commitments. ASO and IT SCED share it.</summary>
internal sealed class Horizon
{
    /// <summary>The dearest start that the engine takes. A long minimum run at a high no-load cost can come to more.</summary>
    private const decimal MostStartCost = 1_000_000_000;

    private readonly Nowcast _nowcast;
    private readonly DateTimeOffset _dueAt;
    private readonly UnitState[] _before;
    private readonly bool[][] _staysOn;
    private readonly double[][] _loadMw;

    /// <param name="dueAt">When units would be called.</param>
    /// <param name="edges">The start of each period, and the end of the last.</param>
    public Horizon(Outlook outlook, Nowcast nowcast, DateTimeOffset dueAt, DateTimeOffset[] edges)
    {
        (Outlook, _nowcast, _dueAt, Edges) = (outlook with { BranchOutages = nowcast.BranchOutages }, nowcast, dueAt, edges);
        _before = Array.ConvertAll(outlook.Resources, resource => resource.StateBefore(edges[0]));
        (Fleets, _staysOn, _loadMw) = (new ResourcePeriod[edges.Length - 1][], new bool[edges.Length - 1][], new double[edges.Length - 1][]);

        NetExportMw = new double[edges.Length - 1];
        var courses = EachUnit.Of(_before.Length, CourseOf);
        foreach (var (t, (start, end)) in edges.Zip(edges.Skip(1)).Index())
        {
            Fleets[t] = Fleet.Of(outlook, start, end - start, Array.ConvertAll(courses, course => course[t].State), resource => nowcast.AvailableMw(resource, start));
            _staysOn[t] = Array.ConvertAll(courses, course => course[t].StaysOn);

            // Units must be there for a period's highest load, with the interchange of the same interval.
            var (loadMw, exportMw) = new[] { start + OperatingDay.Interval, end }
                .Select(at => (Load: nowcast.BusLoadMw(at), Export: nowcast.Ties.BusExportMw(at - OperatingDay.Interval, at)))
                .MaxBy(byBus => byBus.Load.Sum() + byBus.Export.Sum());
            (_loadMw[t], NetExportMw[t]) = ([.. loadMw.Zip(exportMw, (load, export) => load + export)], exportMw.Sum());
        }
    }

    public Outlook Outlook { get; }

    public DateTimeOffset[] Edges { get; }

    /// <summary>By period: the scheduled interchange that the problem holds as load.</summary>
    public double[] NetExportMw { get; }

    /// <summary>By period, then resource.</summary>
    public ResourcePeriod[][] Fleets { get; }

    /// <summary>Whether it runs for the whole of a period with no further decision.</summary>
    public bool IsOnThroughout(int resource, int period) => _staysOn[period][resource];

    /// <summary>From its call until it could be at its minimum in a period, for a unit that is off now.</summary>
    public TimeSpan Lead(int resource, int period) => Fleets[period][resource].Offer!.Schedule.StartAfter(_before[resource].HoursAt(Edges[period])).Lead();

    /// <param name="regulation">By period.</param>
    public ClearingProblem Problem(RegulationMarket[] regulation, ReserveMarket reserves)
    {
        ResourcePeriod[][] fleets = [.. Fleets.Zip(regulation, Fleet.Regulating)];
        return reserves.AddTo(Outlook.Problem(Edges, _loadMw, EachUnit.Of(_before.Length, i => UnitOf(i, fleets, regulation))), fleets, regulation);
    }

    /// <summary>By period: a resource's state in the first interval if no run decides otherwise, and whether it is on in all of them.</summary>
    private (UnitState State, bool StaysOn)[] CourseOf(int i)
    {
        var (resource, state, course) = (Outlook.Resources[i], _before[i], new (UnitState State, bool StaysOn)[Edges.Length - 1]);
        for (var t = 0; t < course.Length; t++)
        {
            state = resource.Next(state, Edges[t]);
            course[t] = (state, state.On);
            for (var at = Edges[t] + OperatingDay.Interval; at < Edges[t + 1]; at += OperatingDay.Interval)
            {
                state = resource.Next(state, at);
                course[t].StaysOn &= state.On;
            }
        }

        return course;
    }

    private Unit UnitOf(int i, ResourcePeriod[][] fleets, RegulationMarket[] regulation)
    {
        var (resource, before) = (Outlook.Resources[i], _before[i]);
        var offer = fleets.Select(fleet => fleet[i]).FirstOrDefault(period => period.IsAvailable)?.Offer;
        var initialMw = before.On && Edges[0] == _dueAt ? _nowcast.Of(resource.Resource.Resource)?.Mw ?? resource.LastInstruction?.BasePointMw : null;
        var unit = Units.Committable(resource.Resource, offer, Outlook.Network, new(before.On, before.HoursAt(Edges[0]), (double?)initialMw), [.. fleets.Select(Period)]);
        if (offer is null)
            return unit;

        // A start also bears the no-load cost of the part of its minimum run that the last period leaves out.
        var unseenHours = Math.Max(0, offer.Schedule.MinRunHours - (decimal)(Edges[^1] - Edges[^2]).TotalHours);
        var startCost = offer.Schedule.StartAfter(before.On ? 0 : before.HoursAt(Edges[0])).Cost + (unseenHours * offer.Schedule.NoLoadCost);
        return unit with
        {
            StartCosts = [new(0, (double)Math.Min(startCost, MostStartCost))],
            StartupMw = Math.Max(0, (double)offer.Limits.MinMw) + (unit.RampUpMwPerHour * (Edges[1] - Edges[0]).TotalHours),

            // What is left of a minimum run is in the states already, to the interval.
            MinRunHours = before.On ? 0 : unit.MinRunHours,

            // SCED backs a unit down after its commitment, from wherever it is.
            ShutdownMw = double.PositiveInfinity,
        };

        UnitPeriod Period(ResourcePeriod[] fleet, int t)
        {
            var period = fleet[i];
            var commitment =
                !period.IsAvailable ? Commitment.Off
                : _staysOn[t][i] || period.RegulationMw > 0 ? Commitment.On
                : period.State.On || before.On || MayStart(period, t) ? Commitment.Free
                : Commitment.Off;
            return commitment == Commitment.Off ? Units.Off : Units.Period(commitment, period.Range(regulation[t]), period.Offer!, period.Offer!.CostCurve(), []);
        }

        bool MayStart(ResourcePeriod period, int t) =>
            period.Limits.MaxMw > 0 && _dueAt + Lead(i, t) <= period.Start && resource.HasStartToSpare(period.State, period.Start);
    }
}
