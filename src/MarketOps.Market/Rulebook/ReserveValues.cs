namespace MarketOps.Market.Rulebook;

/// <summary>The bounds on a rulebook's values for real-time reserves.</summary>
internal sealed class ReserveValues : IRulebookCheck
{
    public void Check(MarketRules rules, Faults faults)
    {
        faults.Mw("rules.primaryReserveMw", rules.PrimaryReserveMw);
        faults.Between("rules.extendedReservePenalty", rules.ExtendedReservePenalty, 0, rules.ImbalancePenalty);
        faults.Between("rules.offPeakContingencyPercent", rules.OffPeakContingencyPercent, 0, 100);
        faults.Between("rules.reserveOfferMargin", rules.ReserveOfferMargin, 0, rules.ImbalancePenalty);
        faults.Mw("rules.minReserveOfferMw", rules.MinReserveOfferMw);
        faults.Between("rules.reserveMustOfferPercent", rules.ReserveMustOfferPercent, 0, 100);
        faults.Between("rules.demandReservePercent", rules.DemandReservePercent, 0, 100);
        faults.Between("rules.batchLoadReservePercent", rules.BatchLoadReservePercent, 0, 100);
        faults.Between("rules.reserveResponseMinutes", rules.ReserveResponseMinutes, 3, 30);
        faults.Between("rules.reserveSustainMinutes", rules.ReserveSustainMinutes, rules.ReserveResponseMinutes, 120);
        faults.Between("rules.reserveTelemetryWaitMinutes", rules.ReserveTelemetryWaitMinutes, 1, 120);
        faults.Between("rules.reserveLoadDataBusinessDays", rules.ReserveLoadDataBusinessDays, 1, 30);

        // The first ASO of a day needs the offers.
        var latest = TimeOnly.MaxValue.AddMinutes(-rules.AsoLeadMinutes);
        faults.Require(rules.ReserveOfferClose <= latest, FaultCodes.LimitsOutOfOrder, "rules.reserveOfferClose", "It must be before the day's first ASO.", value: rules.ReserveOfferClose);
    }
}
