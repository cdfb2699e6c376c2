namespace MarketOps.Engine.Checking;

/// <summary>Walks one unit's runs: its offered status, its minimum run and down times, and what its starts cost.</summary>
internal sealed class CommitmentCheck(ClearingProblem problem, Unit unit, bool[] on)
{
    private const double ToleranceHours = 1e-6;

    public int Bus => unit.Bus;

    /// <summary>Whether the unit is offered in a period, and past the down time that it carried in.</summary>
    public bool MayRun(int t) =>
        Offered(t) != Commitment.Off
        && (unit.Initial.On || unit.Initial.Hours + problem.PeriodHours.Take(t).Sum() >= unit.MinDownHours - ToleranceHours);

    public void Run(Findings findings)
    {
        var (wasOn, hours, stoppedByOutage) = (unit.Initial.On, unit.Initial.Hours, false);
        for (var t = 0; t < on.Length; hours += problem.PeriodHours[t++])
        {
            if (on[t] ? !MayRun(t) : Offered(t) == Commitment.On && MayRun(t))
                Add(t, on[t] ? "is on, but is not available" : "is off, but must run");
            if (on[t] == wasOn)
                continue;
            if (on[t])
            {
                if (hours < unit.MinDownHours - ToleranceHours && !(stoppedByOutage && Offered(t) == Commitment.On))
                    Add(t, $"starts after {hours:0.##} hours off, within its minimum down time");
                var reached = Array.FindLastIndex(unit.StartCosts, start => start.HoursOff <= hours + ToleranceHours);
                findings.Charge(unit.StartCosts.Length == 0 ? 0 : unit.StartCosts[Math.Max(reached, 0)].Cost);
            }
            else
            {
                stoppedByOutage = Offered(t) == Commitment.Off;
                if (hours < unit.MinRunHours - ToleranceHours && !stoppedByOutage)
                    Add(t, $"stops after {hours:0.##} hours on, within its minimum run time");
            }

            (wasOn, hours) = (on[t], 0);
        }

        void Add(int t, string what) => findings.Add(FaultKind.Commitment, t, $"unit {unit.Name} {what}");
    }

    private Commitment Offered(int t) => unit.Periods[t].Commitment;
}
