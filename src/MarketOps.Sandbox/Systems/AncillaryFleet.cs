using MarketOps.Contracts;

namespace MarketOps.Sandbox;

/// <summary>A resource that is qualified to regulate.</summary>
/// <param name="LagSeconds">How late it follows the signal.</param>
/// <param name="Gain">The part of each move that it makes.</param>
internal sealed record Regulator(string Resource, string Owner, RegulationSignal Signal, decimal Mw, int LagSeconds, double Gain);

/// <summary>Gives a system the regulation and the primary reserve that no case describes, scaled to its fleet.</summary>
internal static class AncillaryFleet
{
    /// <summary>Regulation in ramp hours and in the others, as parts of the thermal capacity.</summary>
    private const decimal HighPart = 0.008m, LowPart = 0.005m;

    /// <summary>What is qualified, as multiples of the high requirement. Many of the generators are off in any hour.</summary>
    private const decimal GeneratorsMultiple = 5, OneGeneratorMultiple = 0.5m, BatteryMultiple = 0.25m, DemandMultiple = 0.1m;

    private const decimal PrimaryMultiple = 1.5m, RampMinutes = 4, LeastMw = 0.1m;

    public static PowerSystem AddTo(PowerSystem system, Draws draws)
    {
        var thermalMw = system.Generators.Where(unit => unit.Available is null).Sum(unit => unit.MaxMw);
        var highMw = Math.Ceiling(HighPart * thermalMw);
        var demand = DemandResource(system, Math.Max(LeastMw, DemandMultiple * highMw));
        return system with
        {
            Rules = system.Rules with
            {
                RegulationHighMw = highMw,
                RegulationLowMw = Math.Ceiling(LowPart * thermalMw),
                PrimaryReserveMw = Math.Round(PrimaryMultiple * system.Rules.SynchronizedReserveMw),
            },
            RegulatingLoads = [demand],
            Regulators = [.. Units(system, highMw, draws), new(demand.Id, demand.Provider, RegulationSignal.RegD, demand.Mw / 2, LagSeconds: 10, Gain: 0.85)],
        };
    }

    /// <summary>Batteries follow RegD. Where there is none, the first generator does.</summary>
    private static List<Regulator> Units(PowerSystem system, decimal requirementMw, Draws draws)
    {
        List<Regulator> regulators =
        [
            .. from unit in system.Storage
               where unit.Pumps is null
               select new Regulator(unit.Id, unit.Owner, RegulationSignal.RegD, Math.Min(unit.MaxMw, BatteryMultiple * requirementMw), LagSeconds: 2, Gain: 0.99),
        ];
        var candidates = system.Generators.Where(unit => unit.IsFlexible)
            .OrderBy(unit => unit.Technology switch { Technology.CombinedCycle => 0, Technology.CombustionTurbine => 2, _ => 1 })
            .ThenBy(MeritOrder.FullLoadCost);
        foreach (var unit in candidates.TakeWhile(_ => regulators.Sum(regulator => regulator.Mw) < GeneratorsMultiple * requirementMw))
        {
            var mw = Math.Min(OneGeneratorMultiple * requirementMw, Math.Min(RampMinutes * unit.RampMwPerMinute, (unit.MaxMw - unit.MinMw) / 4));
            if (mw < LeastMw)
                continue;

            var sloth = unit.FollowsPoorly ? 2 : draws.Uniform($"regulation-skill/{unit.Id}", DateTimeOffset.UnixEpoch);
            var (signal, mostLagSeconds) = regulators.Count == 0 ? (RegulationSignal.RegD, 10) : (RegulationSignal.RegA, 50);
            regulators.Add(new(unit.Id, unit.Owner, signal, Math.Round(mw, 1, MidpointRounding.ToZero), 10 + (int)(mostLagSeconds * sloth), 1 - (0.2 * sloth)));
        }

        return regulators;
    }

    /// <summary>A load server's own, at its zone's largest load.</summary>
    private static FlexibleLoad DemandResource(PowerSystem system, decimal regulationMw)
    {
        var bus = system.Network.Buses.MaxBy(bus => bus.LoadWeight)!;
        var server = system.Companies.First(company => company.Serves.Any(load => load.Zone.Name == bus.Zone));
        var ids = new Identifiers();
        foreach (var unit in system.Resources)
            ids.For(unit.Id);
        return new(ids.For("water-heaters"), server.Id, bus.PnodeId, 2 * regulationMw);
    }
}
