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

    /// <summary>That a market in which nobody cheated raises no alarm: as a whole, by its first day, and as that day's bundle.</summary>
    public static async Task AssertVerifiesAsync(this TestMarket market)
    {
        var scratch = Directory.CreateTempSubdirectory("marketops-test-");
        try
        {
            var folder = new SealFolder(scratch.FullName);
            await new Sealer(market.ConnectionString, folder).SealAsync(Cancellation);
            var trust = Trust.Read(null, null, folder);
            await using var archive = await DatabaseArchive.OpenAsync(market.ConnectionString, Cancellation);
            Assert.Empty((await Auditor.VerifyAsync(archive, trust, days: null)).Findings);
            Assert.Empty((await Auditor.VerifyAsync(archive, trust, new(Day, Day))).Findings);
            Assert.Empty((await BundleAudit.VerifyAsync((await BundleExport.OfAsync(Day, archive))!.Bundle, trust)).Findings);
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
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
