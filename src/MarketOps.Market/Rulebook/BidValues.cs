namespace MarketOps.Market.Rulebook;

/// <summary>The bounds on a rulebook's values for bids.</summary>
internal sealed class BidValues : IRulebookCheck
{
    public void Check(MarketRules rules, Faults faults)
    {
        // A bid priced beyond the imbalance penalty would be served by shedding load.
        faults.Between("rules.transactionBidCap", rules.TransactionBidCap, 0, rules.ImbalancePenalty);
        faults.Between("rules.upToCongestionCap", rules.UpToCongestionCap, 0, rules.ImbalancePenalty);
        faults.Between("rules.upToCongestionFloor", rules.UpToCongestionFloor, -rules.ImbalancePenalty, 0);
        faults.Between("rules.pseudoTieBidCap", rules.PseudoTieBidCap, 0, rules.ImbalancePenalty);
        faults.Between("rules.maxVirtualSegments", rules.MaxVirtualSegments, 1, 1_000_000);
        faults.Between("rules.maxUpToCongestionTransactions", rules.MaxUpToCongestionTransactions, 1, 1_000_000);
        faults.Between("rules.demandBidLimitFactor", rules.DemandBidLimitFactor, 1, 100);
        faults.Mw("rules.demandBidLimitMarginMw", rules.DemandBidLimitMarginMw);
    }
}
