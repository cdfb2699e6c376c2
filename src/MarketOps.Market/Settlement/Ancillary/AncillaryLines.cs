namespace MarketOps.Market.Settlement;

/// <summary>Regulation and the three reserves. Each service's credits are charged to load in the hour in which they were earned.</summary>
internal sealed class AncillaryLines : ILineRule
{
    /// <summary>The working, in each sheet of credits, of what the resource earned beyond its costs. It is in dollars, and never negative.</summary>
    public const string Profit = "ancillaryProfit";

    public const string ProfitMeaning = "What the credit leaves after the resource's costs, $";

    /// <summary>The working of what the credits paid for margin on energy. That is revenue to a make-whole credit, which sees the same margin missing.</summary>
    public const string Opportunity = "opportunityPaid";

    public const string OpportunityMeaning = "What the credits pay for margin on energy, $";

    public Stage Stage => Stage.Ancillary;

    public async Task SettleAsync(DayRecord record, Ledger ledger)
    {
        var reserves = await ReserveDay.ReadAsync(record.Day, record.History);
        var (events, loads) = (await MeasuredEvent.ReadAsync(record.Day.Date, record.History), await ReserveZoneLoads.ReadAsync(record, reserves));
        var charges = await LoadCharges.ReadAsync(record, ledger, loads);

        charges.Charge(RegulationCredits.Settle(await RegulationDay.ReadAsync(record), record, ledger));
        charges.Charge(await SynchronizedCredits.SettleAsync(reserves, events, record, ledger), reserves.AreasBy(row => row.SynchronizedPrice, loads.Zones));
        charges.Charge(NonSynchronizedCredits.Settle(reserves, record, ledger), reserves.AreasBy(row => row.NonSynchronizedPrice, loads.Zones));
        charges.Charge(await SchedulingReserveCredits.SettleAsync(record, ledger));

        ResponseCredits.Settle(events, record, ledger, loads);
        await ReserveRefunds.SettleAsync(events, record, ledger, loads);
    }
}
