namespace MarketOps.Market.Regulation;

/// <summary>
/// Assigns regulation from the cheapest up, and takes it off from the dearest down. Equal ranks share pro rata.
/// Manual 11 (2015), sections 3.2.4, 3.2.7 and 3.2.9, and Manual 12, section 4.34.4.
/// </summary>
internal sealed class MeritOrder
{
    private const decimal NegligibleMw = 0.000001m;

    private readonly MarketRules _rules;
    private readonly Dictionary<string, decimal> _mw;
    private readonly Supply[][] _tiers;
    private decimal _demandRoomMw;

    /// <param name="supplies">One for each resource.</param>
    /// <param name="standingMw">What each was assigned before.</param>
    public MeritOrder(Supply[] supplies, decimal requirementMw, MarketRules rules, Func<Supply, decimal>? standingMw = null)
    {
        (Supplies, _rules) = (supplies, rules);
        _mw = supplies.ToDictionary(supply => supply.Resource, supply => Math.Min(supply.FixedMw ?? standingMw?.Invoke(supply) ?? 0, supply.Mw));
        _tiers = [.. supplies.Where(supply => supply.FixedMw is null).GroupBy(supply => supply.Rank).OrderBy(tier => tier.Key).Select(tier => tier.ToArray())];
        _demandRoomMw = (requirementMw * rules.RegulationDemandResourcePercent / 100) - EffectiveMw(supply => supply.IsDemand);

        Lower(supply => supply.IsDemand, -_demandRoomMw);
        Raise(supply => supply.SelfScheduled, requirementMw - EffectiveMw(supply => supply.SelfScheduled || supply.FixedMw is not null));
        Raise(_ => true, requirementMw - EffectiveMw(_ => true));
        var excessMw = EffectiveMw(_ => true) - requirementMw;
        if (excessMw >= Math.Max(rules.RegulationExcessMw, requirementMw * rules.RegulationExcessPercent / 100))
            Lower(_ => true, excessMw);
    }

    public Supply[] Supplies { get; }

    public IEnumerable<Supply> Assigned => Supplies.Where(supply => MwOf(supply) > 0);

    public decimal TotalEffectiveMw => Math.Round(EffectiveMw(_ => true), 3);

    public decimal MwOf(Supply supply) => _mw[supply.Resource];

    public RegulationAssignment AssignmentOf(Supply supply, DateTimeOffset notifiedAt) =>
        new(supply.Regulator.Participant, supply.Resource, supply.Signal, MwOf(supply), supply.SelfScheduled, notifiedAt) { BenefitsFactor = supply.BenefitsFactor, HistoricScore = supply.Score };

    // Up to the kW, or a sliver of the requirement would be left for a dearer offer to price.
    private static decimal RoundedUp(decimal mw) => Math.Round(Math.Round(mw, 9), 3, MidpointRounding.ToPositiveInfinity);

    private static decimal Share(decimal wantedMw, decimal ofMw) => wantedMw <= NegligibleMw ? 0 : wantedMw >= ofMw ? 1 : wantedMw / ofMw;

    private void Raise(Func<Supply, bool> may, decimal needMw)
    {
        foreach (var tier in _tiers.TakeWhile(_ => needMw > NegligibleMw))
        {
            // What rounding leaves of the demand resources' room is not worth a reassignment.
            var hasDemandRoom = _demandRoomMw >= _rules.MinRegulationOfferMw;
            var open = tier.Where(supply => may(supply) && MwOf(supply) < supply.Mw && (hasDemandRoom || !supply.IsDemand)).ToLookup(supply => supply.IsDemand);
            var demandShare = Math.Min(Share(needMw, SpareMw(open[true]) + SpareMw(open[false])), Share(_demandRoomMw, SpareMw(open[true])));
            foreach (var supply in open[true])
            {
                var mostMw = MwOf(supply) + Math.Round(Math.Max(_demandRoomMw, 0) / supply.EffectivePerMw, 3, MidpointRounding.ToZero);
                if (mostMw >= _rules.MinRegulationOfferMw)
                    needMw -= Set(supply, Math.Min(Raised(supply, demandShare), mostMw));
            }

            var share = Share(needMw, SpareMw(open[false]));
            foreach (var supply in open[false])
                needMw -= Set(supply, Raised(supply, share));
        }
    }

    private void Lower(Func<Supply, bool> may, decimal excessMw)
    {
        foreach (var tier in Enumerable.Reverse(_tiers))
        {
            var assigned = tier.Where(supply => may(supply) && MwOf(supply) > 0).ToArray();
            var heldMw = assigned.Sum(supply => MwOf(supply) * supply.EffectivePerMw);
            var share = Share(excessMw, heldMw);
            foreach (var supply in assigned)
                Set(supply, Assignable(supply, MwOf(supply) * (1 - share)));
            excessMw -= heldMw;
        }
    }

    private decimal EffectiveMw(Func<Supply, bool> counts) => Supplies.Where(counts).Sum(supply => MwOf(supply) * supply.EffectivePerMw);

    private decimal SpareMw(IEnumerable<Supply> supplies) => supplies.Sum(supply => (supply.Mw - MwOf(supply)) * supply.EffectivePerMw);

    private decimal Raised(Supply supply, decimal share) => Assignable(supply, MwOf(supply) + ((supply.Mw - MwOf(supply)) * share));

    private decimal Assignable(Supply supply, decimal mw) => mw == 0 ? 0 : Math.Min(Math.Max(RoundedUp(mw), _rules.MinRegulationOfferMw), supply.Mw);

    /// <returns>The effective MW that it adds.</returns>
    private decimal Set(Supply supply, decimal mw)
    {
        var addedMw = (mw - MwOf(supply)) * supply.EffectivePerMw;
        _mw[supply.Resource] = mw;
        _demandRoomMw -= supply.IsDemand ? addedMw : 0;
        return addedMw;
    }
}
