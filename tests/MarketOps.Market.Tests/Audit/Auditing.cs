using MarketOps.Market.Audit;
using MarketOps.Tests;

namespace MarketOps.Market.Tests.Audit;

/// <summary>A market to audit, and what its auditor can do.</summary>
internal static class Auditing
{
    /// <summary>150 MW of load in every hour, and three units of 100 MW: <c>gen</c>'s at $20 and $40, and <c>rival</c>'s at $50.</summary>
    public static async Task<SealedMarket> ThreeUnitsAsync(TestDatabase database, Func<MarketOptions, MarketOptions>? configure = null)
    {
        var market = await TestMarket.OpenAsync(database, configure: configure);
        await market.AdmitAsync("rival");
        await market.AddUnitAsync("cheap", West, Flat(100, 20));
        await market.AddUnitAsync("mid", West, Flat(100, 40));
        await market.AddUnitAsync("dear", East, Flat(100, 50), owner: "rival");
        await market.DemandAsync(_ => 150);
        return new(market);
    }

    /// <summary>Seals what is new first, so that whatever was altered since the last time is in an intact chain.</summary>
    public static async Task<AuditReport> VerifyAsync(this SealedMarket audited, DayRange? days = null)
    {
        await audited.SealAsync();
        await using var archive = await DatabaseArchive.OpenAsync(audited.Market.ConnectionString, Cancellation);
        return await Auditor.VerifyAsync(archive, audited.Trust, days);
    }

    public static async Task<WhatIfReport> WhatIfAsync(this TestMarket market, Func<Excerpt, Task<Change>>? change = null)
    {
        await using var archive = await DatabaseArchive.OpenAsync(market.ConnectionString, Cancellation);
        var day = await Excerpt.OfAsync(Day, archive);
        return await WhatIf.RunAsync(day, change is null ? [] : [await change(day)], reached: null, Cancellation);
    }

    public static Task<WhatIfReport> WhatIfAsync(this TestMarket market, Func<Excerpt, Change> change) => market.WhatIfAsync(day => Task.FromResult(change(day)));

    public static void AssertFinds(this AuditReport report, AuditCheck check, long? sequence, string words) =>
        Assert.Contains(report.Findings, finding => finding.Check == check && finding.Sequence == sequence && finding.Message.Contains(words, StringComparison.Ordinal));
}
