using MarketOps.Contracts;
using MarketOps.Sandbox.Sheets;

namespace MarketOps.Sandbox.RtsGmlc;

/// <summary>Turns the heat rates and start heats of a row of gen.csv into an offer at cost.</summary>
internal sealed class RtsCosts(SheetRow row, MarketRules rules, ICollection<string> warnings)
{
    private const decimal MostHours = 8_760;
    private const decimal MostDollars = 100_000_000;
    private const int MostPoints = 100;
    private const decimal SmallestStepMw = 0.001m;

    /// <summary>Outputs are given as rounded parts of the maximum, so they miss the minimum by a little.</summary>
    private const decimal RoundingMw = 0.1m;

    private readonly decimal _fuelPrice = row.OptionalNumber("Fuel Price $/MMBTU") ?? 0;
    private readonly decimal _variableCost = row.OptionalNumber("VOM", rules.EnergyPriceFloor, rules.OfferCap) ?? 0;

    public OfferSchedule Read(Technology technology, decimal minMw, decimal maxMw)
    {
        var (curve, noLoadCost) = Curve(minMw, maxMw);
        if (technology is not (Technology.Wind or Technology.Solar or Technology.Hydro) && noLoadCost == 0 && curve.All(point => point.Price == 0))
            warnings.Add(row.Note("no fuel price, heat rate or VOM gives the unit a cost, so it is offered at $0"));
        var hot = Start("Hot", technology, 0);
        var warm = Start("Warm", technology, hot.Cost);
        var hotToWarm = Hours("Start Time Warm Hr");
        return new()
        {
            Curve = curve,
            NoLoadCost = Dollars(noLoadCost, "no-load cost"),
            HotStart = hot,
            WarmStart = warm,
            ColdStart = Start("Cold", technology, warm.Cost),
            HotToWarmHours = hotToWarm,
            HotToColdHours = Math.Max(hotToWarm, Hours("Start Time Cold Hr")),
            MinRunHours = Hours("Min Up Time Hr"),
            MinDownHours = Hours("Min Down Time Hr"),
        };
    }

    private (List<OfferPoint> Curve, decimal NoLoadCost) Curve(decimal minMw, decimal maxMw)
    {
        var outputs = Outputs(maxMw);
        if (outputs.Count == 0 || _fuelPrice == 0)
            return ([new(maxMw, _variableCost)], 0);

        List<OfferPoint> curve = [];
        for (var i = 1; i < outputs.Count; i++)
        {
            if (outputs[i] == outputs[i - 1])
                continue;
            var price = Offerable(PriceOf($"HR_incr_{i}"), $"HR_incr_{i}");
            if (curve.Count > 0 && price < curve[^1].Price)
                throw row.Error($"'HR_incr_{i}' is below the heat rate before it, and an offer's prices cannot fall");
            curve.Add(new(outputs[i], price));
        }

        if (curve.Count == 0)
            return ([new(maxMw, Offerable(PriceOf("HR_avg_0"), "HR_avg_0"))], 0);
        if (outputs[0] > minMw + RoundingMw)
            warnings.Add(row.Note($"the cost curve starts at {outputs[0]:0.###} MW, above the minimum of {minMw} MW; its first segment is extended down"));

        // The first segment's line, followed down to 0 MW, gives the no-load cost. Where that would be negative, a cheaper step stands for it.
        var noLoadCost = outputs[0] == 0 ? 0 : (PriceOf("HR_avg_0") - curve[0].Price) * outputs[0];
        if (noLoadCost >= 0)
            return (curve, noLoadCost);
        var stepMw = minMw >= SmallestStepMw ? Math.Min(minMw, outputs[0]) : outputs[0];
        return ([new(stepMw, Offerable(curve[0].Price + (noLoadCost / stepMw), "HR_avg_0")), .. curve], 0);
    }

    private List<decimal> Outputs(decimal maxMw)
    {
        List<decimal> outputs = [];
        for (var i = 0; i < MostPoints; i++)
        {
            if (row.OptionalNumber($"Output_pct_{i}", 0, 1.001m) is not { } part)
                continue;
            if (i > outputs.Count)
                throw row.Error($"'Output_pct_{outputs.Count}' has no value, but 'Output_pct_{i}' has");

            // Some files pad a short curve with zeros.
            if (part == 0 && outputs.Count > 0)
                part = outputs[^1] / maxMw;
            outputs.Add(Math.Round(Math.Min(part, 1) * maxMw, 3));
            if (i > 0 && outputs[i] < outputs[i - 1])
                throw row.Error($"'Output_pct_{i}' is below the output before it");
        }

        return outputs;
    }

    /// <summary>A heat rate is in Btu/kWh, which is a thousandth of an MMBtu/MWh.</summary>
    private decimal PriceOf(string heatRate) => (row.Number(heatRate) * _fuelPrice / 1_000) + _variableCost;

    private decimal Offerable(decimal price, string heatRate) => price >= rules.EnergyPriceFloor && price <= rules.OfferCap
        ? Math.Round(price, 2)
        : throw row.Error($"'{heatRate}' gives ${price:0.00}/MWh, but an offer must be from {rules.EnergyPriceFloor} to {rules.OfferCap}");

    private StartTerms Start(string state, Technology technology, decimal warmerCost)
    {
        // Despite the column's name, the heat is in MMBtu.
        var heat = row.OptionalNumber($"Start Heat {state} MBTU");
        var cost = Dollars(((heat ?? 0) * _fuelPrice) + (row.OptionalNumber("Non Fuel Start Cost $", 0, MostDollars) ?? 0), "start cost");
        if (heat is not null && cost < warmerCost)
            warnings.Add(row.Note($"'Start Heat {state} MBTU' is below that of a warmer start, whose cost is used"));

        // The layout's start times are times off line. It has none from the call to the breaker's closing, so these are typical ones.
        return new(Math.Max(cost, warmerCost), StartupHours: technology switch
        {
            Technology.Nuclear => 24,
            Technology.Steam => 4,
            Technology.CombinedCycle or Technology.Other => 1,
            Technology.CombustionTurbine => 0.15m,
            _ => 0,
        });
    }

    private decimal Dollars(decimal amount, string what) =>
        amount <= MostDollars ? Math.Round(amount, 2) : throw row.Error($"its {what} comes to ${amount:N0}, above the limit of ${MostDollars:N0}");

    private decimal Hours(string column) => Math.Min(MostHours, row.OptionalNumber(column) ?? 0);
}
