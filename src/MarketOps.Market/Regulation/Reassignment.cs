using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.Regulation;

/// <summary>Mends an hour's assignments for one interval. Manual 11 (2015), section 3.2.9, and Manual 12, section 4.34.4.</summary>
internal static class Reassignment
{
    public static MeritOrder Of(RegulationOutlook outlook, DateTimeOffset start, ResourcePeriod[] fleet, IReadOnlyList<RegulationAssignment> standing)
    {
        var held = standing.ToDictionary(assignment => assignment.Resource);
        var signals = outlook.Sets.SelectMany(set => set.Assignments).DistinctBy(first => first.Resource).ToDictionary(first => first.Resource, first => first.Signal);
        var supplies = outlook.Supplies(start, OperatingDay.Interval, fleet.Where(CanRegulate).Select(unit => new ReadyUnit(unit)), outlook.LastLmp)
            .Where(supply => supply.Signal == (held.GetValueOrDefault(supply.Resource)?.Signal ?? signals.GetValueOrDefault(supply.Resource, supply.Signal)))
            .Select(supply => supply with { Capped = outlook.Cleared?.Uncapped.Contains(supply.Regulator.Participant) != true })
            .ToLookup(supply => held.ContainsKey(supply.Resource));
        Supply[] kept = [.. supplies[true].Select(supply => supply with { BenefitsFactor = held[supply.Resource].BenefitsFactor, Score = held[supply.Resource].HistoricScore })];

        // More RegD goes on top of what is assigned.
        var stackedMw = kept.Where(supply => supply.Signal == RegulationSignal.RegD).Sum(supply => Math.Min(supply.FixedMw ?? held[supply.Resource].Mw, supply.Mw) * supply.Score);
        var spare = BenefitsFactors.Apply([.. supplies[false]], outlook.RequirementMw, outlook.Rules, stackedMw);
        return new([.. kept.Concat(spare).OrderBy(supply => supply.Resource, StringComparer.Ordinal)], outlook.RequirementMw, outlook.Rules, supply => held.GetValueOrDefault(supply.Resource)?.Mw ?? 0);
    }

    // One that is on, but still climbing to its minimum, is on a fixed path.
    private static bool CanRegulate(ResourcePeriod unit) =>
        unit is { IsAvailable: true, State.On: true, ManualMw: null, Outlook.LastInstruction: not { State.On: true, Basis: InstructionBasis.Ramping } };
}
