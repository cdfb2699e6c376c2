using MarketOps.Contracts;

namespace MarketOps.Sandbox.BuiltIn;

internal static class BuiltInFleet
{
    private const decimal EasternMarkup = 0.2m;

    private static readonly Design Nuclear = new(Technology.Nuclear, MinPart: 0.9m, RampPart: 0.003m, 400, LeadHours: 24, MinRunHours: 48, MinDownHours: 48);
    private static readonly Design Steam = new(Technology.Steam, MinPart: 0.35m, RampPart: 0.015m, 60, LeadHours: 4, MinRunHours: 12, MinDownHours: 8);
    private static readonly Design Combined = new(Technology.CombinedCycle, MinPart: 0.4m, RampPart: 0.03m, 25, LeadHours: 1, MinRunHours: 5, MinDownHours: 4);
    private static readonly Design Turbine = new(Technology.CombustionTurbine, MinPart: 0.3m, RampPart: 0.2m, 8, LeadHours: 0.1m, MinRunHours: 1, MinDownHours: 0.5m);

    private static readonly Reliability Thermal = new(MeanHoursToFailure: 1_500, MeanHoursToRepair: 10);
    private static readonly CondenserTerms Condenser = new() { EnergyUseMw = 1.5m, StartupCost = 100, HourlyCost = 20, ToGenerateCost = 50 };

    public static Generator[] Create(Weather weather) =>
    [
        Unit("bluff-1", "bluff-coal", 1, Steam, "Coal", 400, price: 18),
        Unit("bluff-2", "bluff-coal", 1, Steam, "Coal", 400, price: 19.5m),
        Unit("prairie-1", "bluff-coal", 3, Steam, "Coal", 250, price: 23) with { FollowsPoorly = true },
        Unit("mesa-cc", "mesa-gas", 2, Combined, "Gas", 300, price: 25),
        Unit("flint-ct", "swift-peak", 9, Turbine, "Gas", 80, price: 47),
        Variable("prairie-wind", "prairie-wind", 3, Technology.Wind, 300, weather.Wind),
        Variable("canyon-wind", "prairie-wind", 6, Technology.Wind, 200, weather.Wind),

        Unit("lake-1", "lake-nuclear", 11, Nuclear, "Uranium", 350, price: 7) with { SelfScheduled = true },
        Unit("river-cc", "mesa-gas", 12, Combined, "Gas", 400, price: 28),
        Unit("summit-cc", "harbor-gen", 13, Combined, "Gas", 300, price: 31),
        Unit("knoll-ct", "swift-peak", 17, Turbine, "Gas", 120, price: 49),
        Unit("ivy-ct", "swift-peak", 15, Turbine, "Gas", 100, price: 54),
        Variable("laurel-solar", "sunfield", 18, Technology.Solar, 150, weather.Sun),

        Unit("harbor-cc", "harbor-gen", 22, Combined, "Gas", 380, price: 35) with { LocalMarkup = EasternMarkup },
        Unit("sound-1", "harbor-gen", 23, Steam, "Gas", 200, price: 43) with { LocalMarkup = EasternMarkup },
        Unit("reef-ct", "swift-peak", 27, Turbine, "Gas", 140, price: 57) with { LocalMarkup = EasternMarkup, Condenser = Condenser },
        Unit("tide-ct", "swift-peak", 29, Turbine, "Gas", 120, price: 64) with { LocalMarkup = EasternMarkup, Condenser = Condenser },
        Unit("pier-ct", "harbor-gen", 25, Turbine, "Gas", 100, price: 73) with { LocalMarkup = EasternMarkup },
        Unit("wharf-ct", "harbor-gen", 30, Turbine, "Oil", 100, price: 140),
        Variable("quay-solar", "sunfield", 26, Technology.Solar, 120, weather.Sun),
    ];

    public static Generator[] Storage(DateTimeOffset start) =>
    [
        new()
        {
            Id = "oyster-battery",
            Owner = "stillwater",
            Bus = 24,
            Technology = Technology.Storage,
            MinMw = -20,
            MaxMw = 20,
            RampMwPerMinute = 40,
            Initial = new(Online: true, start.AddDays(-1)),
        },
        new()
        {
            Id = "summit-pumped",
            Owner = "stillwater",
            Bus = 13,
            Technology = Technology.PumpedStorage,
            MaxMw = 80,
            RampMwPerMinute = 20,
            Pumps = new() { PumpMaxMw = 80, Efficiency = 0.8m, MaxMwh = 480, InitialMwh = 120, FinalMwh = 120 },
        },
    ];

    /// <param name="price">$/MWh up to its minimum. Three steps follow, each 7% of that dearer.</param>
    private static Generator Unit(string id, string owner, long bus, Design design, string fuel, decimal maxMw, decimal price)
    {
        var minMw = design.MinPart * maxMw;
        StartTerms Start(decimal scale) => new(scale * design.StartCostPerMw * maxMw, StartupHours: scale * design.LeadHours);
        return new()
        {
            Id = id,
            Owner = owner,
            Bus = bus,
            Technology = design.Technology,
            Fuel = fuel,
            MaxMw = maxMw,
            MinMw = minMw,
            RampMwPerMinute = design.RampPart * maxMw,
            Reliability = Thermal,
            Costs = new OfferSchedule
            {
                Curve = [.. Enumerable.Range(0, 4).Select(step =>
                    new OfferPoint(Math.Round(minMw + ((maxMw - minMw) * step / 3)), price * (1 + (0.07m * step))))],
                NoLoadCost = 0.06m * price * maxMw,
                HotStart = Start(1),
                WarmStart = Start(1.25m),
                ColdStart = Start(1.5m),
                HotToWarmHours = 2 * design.MinDownHours,
                HotToColdHours = 6 * design.MinDownHours,
                MinRunHours = design.MinRunHours,
                MinDownHours = design.MinDownHours,
            },
        };
    }

    private static Generator Variable(string id, string owner, long bus, Technology technology, int maxMw, Func<string, double, Profile> weather) => new()
    {
        Id = id,
        Owner = owner,
        Bus = bus,
        Technology = technology,
        MaxMw = maxMw,
        RampMwPerMinute = maxMw,
        SelfScheduled = true,
        Available = weather(id, maxMw),
    };

    /// <param name="MinPart">The minimum output, as a part of the maximum.</param>
    /// <param name="RampPart">The ramp in a minute, as a part of the maximum.</param>
    private sealed record Design(
        Technology Technology, decimal MinPart, decimal RampPart, decimal StartCostPerMw, decimal LeadHours, decimal MinRunHours, decimal MinDownHours);
}
