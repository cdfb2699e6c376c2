namespace MarketOps.Market.Regulation;

/// <summary>The caps on a regulation offer's prices. Manual 11 (2015), section 3.2.1.</summary>
internal static class RegulationPriceChecks
{
    private const decimal MostHeatRate = 100_000, MostCost = 10_000;

    /// <summary>A heat rate in Btu/kWh, times this, is in MMBtu/MWh.</summary>
    private const decimal MmbtuPerMwh = 0.001m;

    public static bool CheckBasis(RegulationCostBasis? basis, Regulator regulator, Faults faults)
    {
        const string Path = "offer.costBasis";
        return basis is null || new[]
        {
            faults.Require(regulator.Generator is not null, FaultCodes.NotForResource, Path, "Only a generator has a cost basis."),
            faults.Between($"{Path}.heatRateAtEconomicMax", basis.HeatRateAtEconomicMax, 0, MostHeatRate),
            faults.Between($"{Path}.heatRateAtRegulationMin", basis.HeatRateAtRegulationMin, 0, MostHeatRate),
            faults.Between($"{Path}.variableOmCost", basis.VariableOmCost, 0, MostCost),
            faults.Between($"{Path}.fuelCost", basis.FuelCost, 0, MostCost),
        }.All(holds => holds);
    }

    public static void Check(IReadOnlyList<SignalOffer> signals, string list, RegulationOffer offer, Regulator regulator, RegulationOfferContext context, Faults faults)
    {
        var rules = context.Gate.Day.Rules;
        faults.Require(signals.Count > 0, FaultCodes.MissingField, list, "Give a cost-based offer for at least one signal.");
        faults.Distinct(signals.Select(signal => signal.Signal), i => $"{list}[{i}].signal");
        foreach (var (i, signal) in signals.Index())
        {
            var mileage = context.Mileage(signal.Signal);
            if (CheckParts(signal.CostBased, $"{list}[{i}].costBased", faults))
                CheckCost(signal.CostBased, $"{list}[{i}].costBased", mileage, Supported(offer, regulator, rules), rules, faults);
            if (signal.PriceBased is { } price && CheckParts(price, $"{list}[{i}].priceBased", faults))
            {
                faults.Require(
                    price.At(mileage) <= rules.RegulationOfferCap, FaultCodes.PriceOutOfRange, $"{list}[{i}].priceBased",
                    $"At a mileage of {mileage} it comes to more than the cap.", rules.RegulationOfferCap, price.At(mileage));
            }
        }
    }

    /// <summary>What an offer comes to for each MW in an hour with so much movement.</summary>
    public static decimal At(this RegulationPrice price, decimal mileage) => price.Capability + (price.Performance * mileage);

    private static bool CheckParts(RegulationPrice price, string path, Faults faults) => new[]
    {
        faults.Between($"{path}.capability", price.Capability, 0, MostCost, FaultCodes.PriceOutOfRange),
        faults.Between($"{path}.performance", price.Performance, 0, MostCost, FaultCodes.PriceOutOfRange),
    }.All(holds => holds);

    private static void CheckCost(RegulationPrice price, string path, decimal mileage, (decimal Holding, decimal Moving)? supported, MarketRules rules, Faults faults)
    {
        const string Code = FaultCodes.AboveRegulationCost;
        var margin = rules.RegulationMarginAdder;
        if (supported is not var (holding, moving))
        {
            faults.Require(price.At(mileage) <= margin, Code, path, $"With no cost basis it may come to the margin at most, at a mileage of {mileage}.", margin, price.At(mileage));
            return;
        }

        faults.Require(price.Capability <= holding + margin, Code, $"{path}.capability", "It is above the cost of running at a lower load, plus the margin.", holding + margin, price.Capability);
        if (price.Performance * mileage > moving)
            faults.Add(Code, $"{path}.performance", $"At a mileage of {mileage} it is above the cost of moving.", Math.Round(moving / mileage, 6, MidpointRounding.ToZero), price.Performance);
    }

    /// <summary>The added fuel and upkeep for each MW of the unit's range, in $/MWh: of running at its regulation minimum, and of moving.</summary>
    private static (decimal Holding, decimal Moving)? Supported(RegulationOffer offer, Regulator regulator, MarketRules rules)
    {
        if (offer.CostBasis is not { } basis)
            return null;

        // A narrow range must not make each of its MW dear, so it counts as at least what the offer needs.
        var minMw = Math.Max(offer.RegulationMinMw ?? 0, 0);
        var rangeMw = Math.Max(regulator.CapacityMw - minMw, 2 * Math.Max(offer.CapabilityMw, rules.MinRegulationOfferMw));
        var lowLoadMmbtu = Math.Max(basis.HeatRateAtRegulationMin - basis.HeatRateAtEconomicMax, 0) * MmbtuPerMwh * minMw;
        var movingMmbtu = basis.HeatRateAtEconomicMax * MmbtuPerMwh * regulator.CapacityMw * rules.RegulationHeatLossPercent / 100;
        return (Math.Round(lowLoadMmbtu * basis.FuelCost / rangeMw, 6), Math.Round(movingMmbtu * basis.FuelCost / rangeMw, 6) + basis.VariableOmCost);
    }
}
