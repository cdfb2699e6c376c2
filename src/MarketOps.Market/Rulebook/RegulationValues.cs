namespace MarketOps.Market.Rulebook;

/// <summary>The bounds on a rulebook's values for regulation.</summary>
internal sealed class RegulationValues : IRulebookCheck
{
    private const decimal MostPrice = 10_000, MostFactor = 100;
    private const int MostPoints = 100;

    public void Check(MarketRules rules, Faults faults)
    {
        faults.Between("rules.regulationCloseMinutes", rules.RegulationCloseMinutes, 0, 240);
        faults.Between("rules.minRegulationOfferMw", rules.MinRegulationOfferMw, 0.001m, Faults.MostMw);
        faults.Between("rules.regulationMarginAdder", rules.RegulationMarginAdder, 0, MostPrice);
        faults.Between("rules.regulationOfferCap", rules.RegulationOfferCap, 0, MostPrice);
        faults.Between("rules.minRegulationBenefitsFactor", rules.MinRegulationBenefitsFactor, 0.001m, MostFactor);
        faults.Between("rules.regulationEligibleMultiple", rules.RegulationEligibleMultiple, 1, MostFactor);
        faults.Require(rules.HydroOnPeakEnd > rules.HydroOnPeakStart, FaultCodes.LimitsOutOfOrder, "rules.hydroOnPeakEnd", "It must be after the start.", rules.HydroOnPeakStart, rules.HydroOnPeakEnd);
        foreach (var (name, mw) in new[] { ("High", rules.RegulationHighMw), ("Low", rules.RegulationLowMw), ("Excess", rules.RegulationExcessMw) })
            faults.Mw($"rules.regulation{name}Mw", mw);
        foreach (var (name, percent) in new[]
        {
            ("HeatLoss", rules.RegulationHeatLossPercent), ("Forecast", rules.RegulationForecastPercent), ("DemandResource", rules.RegulationDemandResourcePercent),
            ("Excess", rules.RegulationExcessPercent),
        })
        {
            faults.Between($"rules.regulation{name}Percent", percent, 0, 100);
        }

        CheckSeasons(rules.RegulationRampSeasons, faults);
        CheckCurve(rules.RegulationBenefitsCurve, faults);
    }

    private static void CheckSeasons(IReadOnlyList<RampSeason> seasons, Faults faults)
    {
        HashSet<int> named = [];
        foreach (var (i, season) in seasons.Index())
        {
            var path = $"rules.regulationRampSeasons[{i}]";
            faults.Require(season.Months.Count > 0, FaultCodes.MissingField, $"{path}.months", "Name at least one month.");
            foreach (var (j, month) in season.Months.Index())
            {
                faults.Between($"{path}.months[{j}]", month, 1, 12);
                faults.Require(named.Add(month), FaultCodes.Duplicate, $"{path}.months[{j}]", "A month is in one season at most.", value: month);
            }

            faults.Distinct(season.Hours, j => $"{path}.hours[{j}]");
            foreach (var (j, hour) in season.Hours.Index())
                faults.Between($"{path}.hours[{j}]", hour, 0, 23);
        }
    }

    private static void CheckCurve(IReadOnlyList<BenefitsPoint> curve, Faults faults)
    {
        const string Path = "rules.regulationBenefitsCurve";
        faults.Require(curve.Count is > 0 and <= MostPoints, FaultCodes.OutOfRange, Path, $"It must have from 1 to {MostPoints} points.", value: curve.Count);
        foreach (var (i, point) in curve.Index())
        {
            faults.Between($"{Path}[{i}].regDPercent", point.RegDPercent, i > 0 ? curve[i - 1].RegDPercent + 0.001m : 0, 1_000);
            faults.Between($"{Path}[{i}].factor", point.Factor, 0, i > 0 ? curve[i - 1].Factor : MostFactor);
        }
    }
}
