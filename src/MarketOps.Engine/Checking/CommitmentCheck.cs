namespace MarketOps.Engine.Checking;

/// <summary>Walks one unit's runs: its offered status, its least and most run and down times, its starts, and what they cost.</summary>
internal sealed class CommitmentCheck(ClearingProblem problem, Unit unit, bool[] on)
{
    private const double ToleranceHours = 1e-6;

    private readonly OfferedLimits limits = new(problem, unit);
    private readonly int firstAvailable = FirstAvailable(problem, unit);

    public int Bus => unit.Bus;

    /// <summary>Whether the unit is offered in a period, and past the down time that it carried in.</summary>
    public bool MayRun(int t) => Offered(t) != Commitment.Off && t >= firstAvailable;

    public void Run(Findings findings)
    {
        var (spell, stoppedByOutage) = (Initial, false);
        for (var t = 0; t < on.Length; spell = Next(spell, t, on[t]), t++)
        {
            var hours = spell.Hours;
            if (on[t] ? !MayRun(t) : MustRun(t))
                Add(t, on[t] ? "is on, but is not available" : "is off, but must run");
            if (on[t] == spell.On)
            {
                if (IsOverdue(spell, t))
                    Add(t, on[t] ? $"stays on after {hours:0.##} hours, beyond its maximum run time" : $"stays off after {hours:0.##} hours, beyond its maximum down time");
            }
            else if (on[t])
            {
                if (hours < unit.MinDownHours - ToleranceHours && !(stoppedByOutage && Offered(t) == Commitment.On))
                    Add(t, $"starts after {hours:0.##} hours off, within its minimum down time");
                findings.Charge(StartCost(hours));
            }
            else
            {
                stoppedByOutage = Offered(t) == Commitment.Off;
                if (hours < unit.MinRunHours - ToleranceHours && !stoppedByOutage)
                    Add(t, $"stops after {hours:0.##} hours on, within its minimum run time");
            }
        }

        foreach (var limit in unit.StartLimits)
        {
            if (Starts(on, limit) is var starts && starts > limit.MostStarts && starts > Starts(ForcedSchedule(), limit))
                Add(limit.LastPeriod, $"has made {starts} starts since period {limit.FirstPeriod + 1}, against a limit of {limit.MostStarts}");
        }

        void Add(int t, string what) => findings.Add(FaultKind.Commitment, t, $"unit {unit.Name} {what}");
    }

    private Spell Initial => new(unit.Initial.On, unit.Initial.Hours, unit.Initial.Mw ?? double.NegativeInfinity);

    private static int FirstAvailable(ClearingProblem problem, Unit unit)
    {
        var (t, hoursOff) = (0, unit.Initial.Hours);
        while (!unit.Initial.On && !unit.Relaxed && t < problem.PeriodCount && hoursOff < unit.MinDownHours - ToleranceHours)
            hoursOff += problem.PeriodHours[t++];
        return t;
    }

    private Commitment Offered(int t) => unit.Periods[t].Commitment;

    private bool MustRun(int t) => Offered(t) == Commitment.On && MayRun(t);

    private double StartCost(double hoursOff) =>
        unit.StartCosts.Length == 0 ? 0 : unit.StartCosts[Math.Max(Array.FindLastIndex(unit.StartCosts, start => start.HoursOff <= hoursOff + ToleranceHours), 0)].Cost;

    private Spell Next(Spell spell, int t, bool isOn) => isOn == spell.On
        ? new Spell(isOn, spell.Hours + problem.PeriodHours[t], Math.Max(limits.MinMw(t), spell.LowestMw - limits.FallMw(t)))
        : new Spell(isOn, problem.PeriodHours[t], limits.MinMw(t));

    /// <summary>Whether one more period would pass a maximum time, though every other rule allows a change now.</summary>
    private bool IsOverdue(Spell spell, int t)
    {
        var (leastHours, mostHours) = spell.On ? (unit.MinRunHours, unit.MaxRunHours) : (unit.MinDownHours, unit.MaxDownHours);
        if (Offered(t) != Commitment.Free || spell.Hours + problem.PeriodHours[t] <= mostHours + ToleranceHours || spell.Hours < leastHours - ToleranceHours)
            return false;
        if (!spell.On)
            return true;
        for (var (later, hoursOff) = (t, 0.0); later < on.Length && hoursOff < unit.MinDownHours - ToleranceHours; hoursOff += problem.PeriodHours[later++])
        {
            if (Offered(later) == Commitment.On)
                return false;
        }

        return spell.LowestMw <= Math.Max(Math.Min(unit.ShutdownMw, unit.ShutdownWithReserveMw), limits.MinMw(Math.Max(t - 1, 0))) + 1e-6;
    }

    /// <summary>The schedule that changes status only when it must.</summary>
    private bool[] ForcedSchedule()
    {
        var (forced, spell) = (new bool[on.Length], Initial);
        for (var t = 0; t < on.Length; spell = Next(spell, t, forced[t]), t++)
            forced[t] = MustRun(t) || (MayRun(t) && spell.On != IsOverdue(spell, t));
        return forced;
    }

    private int Starts(bool[] schedule, StartLimit limit) =>
        Enumerable.Range(limit.FirstPeriod, limit.LastPeriod - limit.FirstPeriod + 1).Count(t => schedule[t] && !(t > 0 ? schedule[t - 1] : unit.Initial.On));

    /// <summary>A stretch of one status.</summary>
    /// <param name="LowestMw">The lowest output that a run could have reached by now.</param>
    private readonly record struct Spell(bool On, double Hours, double LowestMw);
}
