namespace MarketOps.Engine.Checking;

/// <summary>The checker's own reading of a unit's limits. Hourly limits win over ramps.</summary>
internal readonly struct OfferedLimits(ClearingProblem problem, Unit unit)
{
    public double MaxMw(int t) => unit.Periods[t].MaxMw;

    public double MinMw(int t) => Math.Min(unit.Periods[t].MinMw, MaxMw(t));

    public double RiseMw(int t) => Math.Max(unit.RampUpMwPerHour * problem.PeriodHours[t], MinMw(t) - (t > 0 ? MinMw(t - 1) : unit.Initial.Mw ?? 0));

    public double FallMw(int t) => Math.Max(unit.RampDownMwPerHour * problem.PeriodHours[t], (t > 0 ? MaxMw(t - 1) : unit.Initial.Mw ?? 0) - MaxMw(t));

    /// <summary>Its offer of a product; one of no MW where it made none.</summary>
    public ReserveOffer Reserve(int product, int t)
    {
        foreach (var offer in unit.Periods[t].Reserves)
        {
            if (offer.Product == product)
                return offer;
        }

        return default;
    }
}
