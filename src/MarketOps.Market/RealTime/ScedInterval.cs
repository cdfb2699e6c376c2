using MarketOps.Engine;
using MarketOps.Market.Offers;
using MarketOps.Market.Regulation;
using MarketOps.Market.Reserves;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.RealTime;

/// <summary>One five-minute interval with its input read: each of its cases as a problem, and an approved one as instructions and prices.</summary>
internal sealed class ScedInterval
{
    private const double NoticeableMw = 0.001;

    private readonly Nowcast _nowcast;
    private readonly RegulationMarket _regulation;
    private readonly ReserveMarket _reserves;
    private readonly PeriodPriced? _lastPriced;
    private readonly ResourcePeriod[] _fleet;
    private readonly ScedUnit[] _units;
    private readonly double[] _exportMw;

    private ScedInterval(Outlook outlook, DateTimeOffset start, Nowcast nowcast, RegulationMarket regulation, ReserveMarket reserves, PeriodPriced? lastPriced)
    {
        (Outlook, Start, _nowcast, _reserves, _lastPriced) = (outlook with { BranchOutages = nowcast.BranchOutages }, start, nowcast, reserves, lastPriced);
        var states = Array.ConvertAll(outlook.Resources, resource => resource.Next(resource.StateBefore(start), start));
        var fleet = Array.ConvertAll(
            Fleet.Of(outlook, start, OperatingDay.Interval, states, resource => nowcast.Of(resource.Resource.Resource)?.AvailableMw),
            unit => unit with { MeasuredMw = nowcast.Of(unit.Resource.Resource) is { } measured ? Math.Max(Math.Min(unit.Limits.MinMw, 0), measured.Mw) : ScedUnit.LastMw(unit.Outlook) });
        _exportMw = nowcast.Ties.BusExportMw(start, start + OperatingDay.Interval);
        _regulation = regulation.Reassign(fleet);
        _fleet = fleet.Regulating(_regulation);
        _units = Array.ConvertAll(_fleet, unit => new ScedUnit(unit, unit.Range(_regulation), outlook.Day.Rules));
    }

    public Outlook Outlook { get; }

    public DateTimeOffset Start { get; }

    private DateOnly Date => Outlook.Day.Date;

    public static async Task<ScedInterval> ReadAsync(DateOnly date, DateTimeOffset start, History history)
    {
        var end = start + OperatingDay.Interval;
        var outlook = await Outlook.ReadAsync(date, start, end + ScedUnit.LongestClimb, history);
        return new(
            outlook,
            start,
            await Nowcast.ReadAsync(outlook, start, end, history),
            await RegulationMarket.ReadAsync(outlook, outlook.Day.HourStart(outlook.Day.HourOf(start)), RunKind.Sced, history),
            await ReserveMarket.ReadAsync(outlook, RunKind.Sced, start, end, history),
            (await history.ReadAsync(PeriodPriced.Stream(date, MarketKind.RealTime))).Event
                ?? (await history.ReadAsync(PeriodPriced.Stream(date.AddDays(-1), MarketKind.RealTime))).Event);
    }

    /// <summary>What solves a case. Five minutes are too few to judge whether a start pays, so units are started only when the running ones fall short.</summary>
    public Func<LoadCase, Solved> Cases(ISolver solver)
    {
        var (loadMw, warm) = (_nowcast.BusLoadMw(Start + OperatingDay.Interval), _lastPriced?.AsWarmStart(Outlook.Network));
        var (running, withStarts) = (Problem(mayStart: false), new Lazy<ClearingProblem>(() => Problem(mayStart: true)));
        return load =>
        {
            var scale = 1 + ((load switch { LoadCase.High => 1, LoadCase.Low => -1, _ => 0 }) * (double)Outlook.Day.Rules.ScedLoadBiasPercent / 100);
            var problem = running with { LoadMw = [[.. loadMw.Zip(_exportMw, (mw, exportMw) => (scale * mw) + exportMw)]] };
            var solved = new Solved(problem, solver.Solve(Text.Of(load)!, problem, warm));
            if (!FallsShort(solved.Result.Periods[0]) || !Array.Exists(_units, unit => unit.CanQuickStart))
                return solved;

            problem = withStarts.Value with { LoadMw = problem.LoadMw };
            return solver.TrySolve($"{Text.Of(load)} with starts", problem, "The running units were dispatched, and none was started.") is { } result ? new(problem, result) : solved;
        };

        ClearingProblem Problem(bool mayStart) => _reserves.AddTo(
            Outlook.Problem(Start, OperatingDay.Interval, [loadMw], EachUnit.Of(_units.Length, i => _units[i].ToUnit(Outlook.Network, mayStart && _units[i].CanQuickStart))), [_fleet], [_regulation]);
    }

    public ScedCaseRow Summary(LoadCase load, Solved solved)
    {
        var period = solved.Result.Periods[0];
        return new(
            Start,
            load,
            Recorded.Mw(solved.Problem.LoadMw[0].Sum() - _exportMw.Sum()),
            Recorded.Price(period.EnergyPrice[0]),
            Recorded.Mw(period.UnservedMw),
            Recorded.Mw(period.ReserveShortMw.DefaultIfEmpty().Max()),
            [.. _fleet.Where((_, i) => IsStarted(solved, i)).Select(unit => unit.Resource.Resource)],
            ApprovedBy: null);
    }

    /// <summary>Prices an approved case, and instructs every resource.</summary>
    public IEnumerable<PendingEvent> Publish(ISolver solver, Solved dispatch)
    {
        UnitState[] states = [.. _fleet.Select((unit, i) => IsStarted(dispatch, i) ? unit.State.StartedAt(Start) : unit.State)];
        var pricing = PricingRun.Solve(solver, dispatch, Outlook.Day.Rules, (i, _) => i < _units.Length ? _units[i].FastStartAdder(states[i]) : null, _reserves.ForPricing);
        var starts = _fleet.Where((_, i) => IsStarted(dispatch, i))
            .Select(unit => new CommitmentRow(unit.Resource.Owner, unit.Resource.Resource, Start, Start + ScedUnit.ShortestRun(unit.Offer!), RunKind.Sced));
        return
        [
            .. _nowcast.Record(),
            .. _regulation.Events,
            PeriodPriced.Record(Outlook, MarketKind.RealTime, Start, dispatch, pricing, 0, new(_exportMw.Sum()), _reserves.SynchronizedPrice(pricing)),
            .. _regulation.Price(Start, _fleet, pricing),
            .. _reserves.Dispatch(_fleet, dispatch, pricing),
            .. Issue(_units.Select((unit, i) => unit.Instruct(Date, states[i], Recorded.Mw(dispatch.Result.Units[i].Mw[0]), ReserveMarket.HeldMw(dispatch, i)))),
            .. Commitments.Record(Date, RunKind.Sced, Start, starts),
        ];
    }

    /// <summary>With no case approved, the last one stands, with its prices. Operating Agreement, Schedule 1, sections 1.11 and 2.5.</summary>
    public IEnumerable<PendingEvent> Repeat()
    {
        var held = _reserves.StillHeld(_fleet, _regulation);
        var reserveMw = held.ToDictionary(row => row.Resource, row => row.SynchronizedMw());
        return
        [
            .. _regulation.Events,
            .. _lastPriced is null ? [] : new[] { _lastPriced.StandingFor(Date, Start) },
            .. _regulation.PriceAsBefore(Start),
            .. _reserves.Repeat(held),
            .. Issue(_units.Select(unit => unit.Instruct(Date, unit.Period.State, unit.StandingMw(Outlook.Network), reserveMw.GetValueOrDefault(unit.Period.Resource.Resource)))),
        ];
    }

    private static bool FallsShort(PeriodResult period) =>
        period.UnservedMw > NoticeableMw
        || period.ReserveShortMw.Any(mw => mw > NoticeableMw)
        || period.BindingLimits.Any(limit => Math.Abs(limit.FlowMw) > limit.LimitMw + NoticeableMw);

    private static bool IsStarted(Solved solved, int unit) => solved.Problem.Units[unit].Periods[0].Commitment == Commitment.Free && solved.Result.Units[unit].On[0];

    private IEnumerable<PendingEvent> Issue(IEnumerable<InstructionIssued> instructions)
    {
        List<string> released = [];
        foreach (var (instruction, unit) in instructions.Zip(_fleet))
        {
            yield return InstructionIssued.Stream(Date, instruction.Resource).Append(instruction);
            if (!instruction.State.On && unit.Outlook.DayAt(Start)!.Caps.Any(cap => OfferCaps.IsLiftedByStop(cap, Start)))
                released.Add(instruction.Resource);
        }

        if (released.Count > 0)
            yield return OfferCaps.Stream(Date).Append(new OfferCapsLifted(Date, Start, released));
    }
}
