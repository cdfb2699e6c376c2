using MarketOps.Engine;

namespace MarketOps.Market.DayAhead;

/// <summary>Where a running unit is in its run, as an hour begins.</summary>
/// <param name="HoursOff">How long it had been off when it started; zero if that was before the day.</param>
internal readonly record struct UnitAge(double HoursOff, double HoursOn, bool Starts)
{
    /// <summary>Null in an hour in which it is off.</summary>
    public static UnitAge?[] ByHour(InitialState initial, bool[] on)
    {
        var ages = new UnitAge?[on.Length];
        var (wasOn, heldHours, hoursOff) = (initial.On, initial.Hours, 0.0);
        for (var t = 0; t < on.Length; wasOn = on[t++], heldHours++)
        {
            if (on[t] != wasOn)
                (hoursOff, heldHours) = (heldHours, 0);
            ages[t] = on[t] ? new(hoursOff, heldHours, Starts: !wasOn) : null;
        }

        return ages;
    }
}
