namespace MarketOps.Market.Settlement;

/// <summary>The order in which lines are settled. A stage may read what those before it put in the ledger.</summary>
internal enum Stage
{
    Energy,
    Ancillary,
    OperatingReserve,
    Surplus,
}

/// <summary>The rule of one or more line items. Every class that implements it takes part in each settlement.</summary>
internal interface ILineRule
{
    Stage Stage { get; }

    /// <summary>Fills in worksheets. It reads nothing but the day's record and its history, so a settlement can be repeated.</summary>
    Task SettleAsync(DayRecord record, Ledger ledger);
}
