namespace MarketOps.Market.Regulation;

/// <summary>All but the LMP that a generator's lost opportunity depends on. It is recorded, so that the cost can be worked out again at other prices.</summary>
/// <param name="RegulationMinMw">The tighter of its economic and its regulation minimum, and so for the maximum.</param>
/// <param name="Curve">Its lost opportunity schedule; null if it offers no energy curve.</param>
/// <param name="Water">For hydro that is not spilling, in place of the curve.</param>
internal sealed record OpportunityTerms(
    decimal EconomicMinMw, decimal EconomicMaxMw, decimal RegulationMinMw, decimal RegulationMaxMw, decimal RampMwPerMinute, EnergyCurve? Curve, WaterTerms? Water = null);

/// <param name="ScheduledMw">The unit's day-ahead award for the hour.</param>
/// <param name="AverageLmp">What its water is worth: the mean LMP at its bus over <paramref name="ValuedHours"/>. The market uses day-ahead prices.</param>
/// <param name="ValuedHours">The hours of the on-peak or off-peak period in which its plant had a unit to spare.</param>
internal sealed record WaterTerms(decimal ScheduledMw, decimal AverageLmp, IReadOnlyList<DateTimeOffset> ValuedHours);

/// <summary>What a generator gives up in the energy market to regulate, in dollars. Manual 11 (2015), sections 3.2.7 and 3.2.8.</summary>
internal static class LostOpportunity
{
    /// <summary>For an hour of regulating: the area between the LMP and the curve, from its economic output to the nearest one that leaves room for the MW.</summary>
    public static decimal PerHour(OpportunityTerms? terms, decimal mw, decimal lmp) => terms is null ? 0 : Math.Round(Displaced(terms, mw, lmp).PerHour, 6);

    /// <summary>For the hour before an assignment or the hour after: the same at that hour's LMP, for as long as the move takes, to the cent.</summary>
    public static decimal InShoulderHour(OpportunityTerms? terms, decimal mw, decimal shoulderLmp)
    {
        if (terms is null)
            return 0;
        var (offMw, perHour) = Displaced(terms, mw, shoulderLmp);
        var hourlyRampMw = 60 * terms.RampMwPerMinute;
        return Math.Round(offMw >= hourlyRampMw ? perHour : perHour * offMw / hourlyRampMw, 2, MidpointRounding.AwayFromZero);
    }

    private static (decimal OffMw, decimal PerHour) Displaced(OpportunityTerms terms, decimal mw, decimal lmp)
    {
        var lowMw = terms.RegulationMinMw + mw;
        var highMw = Math.Max(terms.RegulationMaxMw - mw, lowMw);
        if (terms.Water is var (scheduledMw, averageLmp, _))
        {
            // A scheduled unit saves its water for the average price; one that is brought on spends it.
            var offMw = Math.Abs(scheduledMw - Math.Clamp(scheduledMw, lowMw, highMw));
            return (offMw, offMw * Math.Max(scheduledMw > 0 ? lmp - averageLmp : averageLmp - lmp, 0));
        }

        if (terms.Curve is not { } curve)
            return (0, 0);
        var (leastMw, mostMw) = curve.BestAt(lmp, terms.EconomicMinMw, terms.EconomicMaxMw);
        var economicMw = Math.Clamp(lowMw, leastMw, mostMw);
        var setPointMw = Math.Clamp(economicMw, lowMw, highMw);
        return (Math.Abs(economicMw - setPointMw), Math.Max((lmp * (economicMw - setPointMw)) - curve.Cost(setPointMw, economicMw), 0));
    }
}
