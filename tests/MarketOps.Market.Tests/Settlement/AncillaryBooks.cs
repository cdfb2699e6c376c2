namespace MarketOps.Market.Tests.Settlement;

/// <summary>What the tests of regulation and reserve money send and ask.</summary>
internal static class AncillaryBooks
{
    /// <summary>The same load in every interval of a day.</summary>
    public static Task MeterLoadAsync(this TestMarket market, string participant, long pnodeId, decimal mw, int daysLater = 0) =>
        market.SendAsync(participant, new SubmitMeterReadings { Start = At(24 * daysLater), Revision = 1, Loads = [new(pnodeId, [.. Enumerable.Repeat(mw, 288)])] });

    /// <summary>Reports and confirms a bilateral for one hour.</summary>
    public static async Task BuyAsync(
        this TestMarket market, string buyer, string seller, AncillaryService service, int hour, decimal? mw = null, decimal? percent = null, string? zone = null)
    {
        var name = $"deal-{(int)service}-{hour}";
        await market.SendAsync(buyer, new ReportAncillaryBilateral
        {
            OperatingDay = Day,
            Bilateral = name,
            Service = service,
            Seller = seller,
            Start = At(hour),
            End = At(hour + 1),
            Mw = mw,
            Percent = percent,
            ReserveZone = zone,
        });
        await market.SendAsync(seller, new ConfirmBilateral { OperatingDay = Day, ReportedBy = buyer, Bilateral = name });
    }

    /// <summary>An account's amounts and profits on a line in an hour that are not zero, such as <c>steam clearingCredit -120, loadCharge 80</c>.</summary>
    public static async Task<string> HourAsync(this TestMarket market, string account, string lineItem, int hour) => string.Join(", ",
        from row in await market.AskAsync(new ExplanationsQuery { Day = Day, Account = account, LineItem = lineItem, Workings = true })
        where (row.IsAmount || row.Part == "ancillaryProfit") && row.Start >= At(hour) && row.Start < At(hour + 1)
        group row.Value by $"{row.Resource} {row.Part}".Trim() into part
        where part.Sum() != 0
        orderby part.Key
        select FormattableString.Invariant($"{part.Key} {part.Sum():0.######}"));

    public static async Task<string[]> ReasonsAsync(this TestMarket market, DateOnly day) =>
        [.. (await market.AskAsync(new SettlementsQuery { Day = day })).Select(row => string.Join(' ', row.Reasons))];
}
