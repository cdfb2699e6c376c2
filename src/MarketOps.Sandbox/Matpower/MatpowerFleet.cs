using MarketOps.Contracts;
using MarketOps.Engine;
using MarketOps.Sandbox.BuiltIn;

namespace MarketOps.Sandbox.Matpower;

/// <summary>Gives a case's generators what a power flow lacks: the limits, times and costs that are usual for their fuel.</summary>
internal sealed class MatpowerFleet(Weather weather, Draws draws, MarketRules rules)
{
    private const int Steps = 4;

    /// <summary>The size from which a gas unit is taken for a combined cycle.</summary>
    private const double CombinedCycleMw = 100;

    private static readonly Design Nuclear = new(Technology.Nuclear, MinPart: 0.9, RampPart: 0.003, 400, LeadHours: 24, MinRunHours: 48, MinDownHours: 48, 1, 8);
    private static readonly Design Steam = new(Technology.Steam, MinPart: 0.38, RampPart: 0.012, 60, LeadHours: 4, MinRunHours: 12, MinDownHours: 8, 1, 20);
    private static readonly Design Combined = new(Technology.CombinedCycle, MinPart: 0.42, RampPart: 0.025, 25, LeadHours: 1, MinRunHours: 5, MinDownHours: 4, 1.2, 25);
    private static readonly Design Turbine = new(Technology.CombustionTurbine, MinPart: 0.4, RampPart: 0.12, 12, LeadHours: 0.1, MinRunHours: 1.5, MinDownHours: 1, 1.7, 35);

    private static readonly Reliability Thermal = new(MeanHoursToFailure: 1_500, MeanHoursToRepair: 10);

    /// <param name="ownerOf">The owner of a kind of plant at this generator's bus.</param>
    public Generator Create(MatpowerGenerator source, long bus, Func<Technology, string> ownerOf)
    {
        var (id, maxMw) = ($"gen-{source.Row.Number}", Math.Round(source.MaxMw, 1));
        var curve = source.Cost is null ? null : GeneratorCost.Of(source).Curve;
        var fuel = source.Fuel?.ToLowerInvariant() is { } named and not ("unknown" or "other") ? named : LikelyFuel(curve, maxMw);
        var design = fuel switch
        {
            "wind" or "solar" or "hydro" => null,
            "nuclear" => Nuclear,
            "coal" or "biomass" or "wood" or "refuse" or "geothermal" => Steam,
            _ => maxMw >= CombinedCycleMw ? Combined : Turbine,
        };
        var technology = design?.Technology ?? Enum.Parse<Technology>(fuel, ignoreCase: true);
        var unit = new Generator
        {
            Id = id,
            Owner = ownerOf(technology),
            Bus = bus,
            Technology = technology,
            Fuel = fuel,
            MaxMw = (decimal)maxMw,
            RampMwPerMinute = (decimal)maxMw,
            SelfScheduled = design is null || design == Nuclear,
        };
        return technology switch
        {
            Technology.Wind => unit with { Available = weather.Wind(id, maxMw) },
            Technology.Solar => unit with { Available = weather.Sun(id, maxMw) },
            Technology.Hydro => unit with { Available = weather.Water(id, maxMw) },
            _ => WithThermalTerms(unit, design!, curve),
        };
    }

    private static string LikelyFuel(CostCurve? curve, double maxMw) => (curve?.CostAt(maxMw) / maxMw) switch
    {
        <= 0 => "hydro",
        < 12 when maxMw >= 800 => "nuclear",
        < 25 or null when maxMw >= 200 => "coal",
        _ => "ng",
    };

    private Generator WithThermalTerms(Generator unit, Design design, CostCurve? curve)
    {
        double Spread(string what, double part) => 1 + (part * draws.Signed($"{what}/{unit.Id}", DateTimeOffset.UnixEpoch));
        decimal Hours(string what, double usual) => (decimal)Math.Max(1, Math.Round(usual * Spread(what, 0.35)));

        var maxMw = (double)unit.MaxMw;
        var minMw = Math.Round(maxMw * design.MinPart * Spread("minimum", design == Nuclear ? 0.05 : 0.2), 2);
        var (fuelCost, rise) = (Spread("fuel", 0.15), 0.05 * Spread("rise", 0.5));
        var points = new List<OfferPoint>();
        for (var (step, fromMw) = (0, 0.0); step < Steps; step++)
        {
            var toMw = Math.Round(double.Lerp(minMw, maxMw, step / (Steps - 1.0)), 3);
            var marginal = curve is not null && curve.CostAt(maxMw) > 0
                ? design.HeatRatePremium * (curve.CostAt(toMw) - curve.CostAt(fromMw)) / (toMw - fromMw)
                : design.UsualPrice;
            points.Add(new((decimal)toMw, Math.Clamp(Cents(marginal * fuelCost * (1 + (rise * step))), points.LastOrDefault()?.Price ?? 0, rules.OfferCap)));
            fromMw = toMw;
        }

        var (hotCost, minDownHours) = (design.StartCostPerMw * maxMw * Spread("start", 0.3), Hours("down", design.MinDownHours));
        StartTerms Start(double scale) => new(Cents(scale * hotCost), StartupHours: (decimal)(scale * design.LeadHours));
        return unit with
        {
            MinMw = (decimal)minMw,
            RampMwPerMinute = (decimal)Math.Max(0.01, Math.Round(design.RampPart * maxMw * Spread("ramp", 0.3), 2)),
            Reliability = Thermal,
            Costs = new OfferSchedule
            {
                Curve = points,
                NoLoadCost = Cents(0.1 * Spread("no-load", 0.4) * (double)points[0].Price * maxMw),
                HotStart = Start(1),
                WarmStart = Start(1.3),
                ColdStart = Start(1.7),
                HotToWarmHours = 2 * minDownHours,
                HotToColdHours = 6 * minDownHours,
                MinRunHours = Hours("run", design.MinRunHours),
                MinDownHours = minDownHours,
            },
        };
    }

    private static decimal Cents(double dollars) => Math.Round((decimal)dollars, 2);

    /// <param name="MinPart">The minimum output, as a part of the maximum.</param>
    /// <param name="RampPart">The ramp in a minute, as a part of the maximum.</param>
    /// <param name="HeatRatePremium">Scales the case's marginal cost, which seldom tells a peaker from a base-load unit.</param>
    /// <param name="UsualPrice">$/MWh where the case gives no cost.</param>
    private sealed record Design(
        Technology Technology, double MinPart, double RampPart, double StartCostPerMw, double LeadHours, double MinRunHours, double MinDownHours,
        double HeatRatePremium, double UsualPrice);
}
