using MarketOps.Market.Audit;
using MarketOps.Tests;
using Npgsql;

namespace MarketOps.Market.Tests.Audit;

/// <summary>A market to audit, and what its auditor and its database's owner can do.</summary>
internal static class Auditing
{
    /// <summary>150 MW of load in every hour, and three units of 100 MW: <c>gen</c>'s at $20 and $40, and <c>rival</c>'s at $50.</summary>
    public static async Task<TestMarket> ThreeUnitsAsync(TestDatabase database, Func<MarketOptions, MarketOptions>? configure = null)
    {
        var market = await TestMarket.OpenAsync(database, configure: configure);
        await market.AdmitAsync("rival");
        await market.AddUnitAsync("cheap", West, Flat(100, 20));
        await market.AddUnitAsync("mid", West, Flat(100, 40));
        await market.AddUnitAsync("dear", East, Flat(100, 50), owner: "rival");
        await market.DemandAsync(_ => 150);
        return market;
    }

    public static async Task<AuditReport> VerifyAsync(this TestMarket market, DayRange? days = null)
    {
        await using var archive = await DatabaseArchive.OpenAsync(market.ConnectionString, Cancellation);
        return await Auditor.VerifyAsync(archive, days);
    }

    public static async Task<WhatIfReport> WhatIfAsync(this TestMarket market, Func<Excerpt, Task<Change>>? change = null)
    {
        await using var archive = await DatabaseArchive.OpenAsync(market.ConnectionString, Cancellation);
        var day = await Excerpt.OfAsync(Day, archive);
        return await WhatIf.RunAsync(day, change is null ? [] : [await change(day)], reached: null, Cancellation);
    }

    public static Task<WhatIfReport> WhatIfAsync(this TestMarket market, Func<Excerpt, Change> change) => market.WhatIfAsync(day => Task.FromResult(change(day)));

    /// <summary>Runs SQL with the guard on events switched off, and returns its first value, such as the sequence of the event that it changed.</summary>
    public static async Task<object?> AsOwnerAsync(this TestMarket market, string sql)
    {
        await using var connection = new NpgsqlConnection(new NpgsqlConnectionStringBuilder(market.ConnectionString) { Pooling = false }.ConnectionString);
        await connection.OpenAsync(Cancellation);
        await using var command = new NpgsqlCommand($"set session_replication_role = replica; set search_path = market; {sql}", connection);
        return await command.ExecuteScalarAsync(Cancellation);
    }

    public static void AssertFinds(this AuditReport report, AuditCheck check, object? sequence, string words) =>
        Assert.Contains(report.Findings, finding => finding.Check == check && finding.Sequence == (long?)sequence && finding.Message.Contains(words, StringComparison.Ordinal));
}
