using MarketOps.Market.Platform;
using MarketOps.Market.Regulation;
using Microsoft.Extensions.DependencyInjection;

namespace MarketOps.Market.Tests.Performance;

/// <summary>Signals, and the steps that put a resource on regulation.</summary>
internal static class Regulating
{
    public const decimal AssignedMw = 10;

    /// <summary>A triangle from −1 to 1 and back every 200 seconds, by two-second sample. It moves 0.04 a step.</summary>
    public static decimal Triangle(int sample) => (Math.Abs((sample % 100) - 50) * 0.04m) - 1;

    public static decimal[] Samples(int count, decimal scale = 1, int first = 0) => [.. Enumerable.Range(first, count).Select(i => scale * Triangle(i))];

    public static Journal Journal(this TestMarket market) => market.Host.Services.GetRequiredService<Journal>();

    public static Task AppendAsync(this TestMarket market, params PendingEvent[] events) => market.Journal().TransactAsync(
        transaction =>
        {
            transaction.Append(events, Actor.Market, "test");
            return Task.FromResult(0);
        },
        Cancellation);

    public static async Task QualifyAsync(this TestMarket market, string resource, long bus = West, decimal score = 0.9m)
    {
        await market.ConnectAsync(resource, bus, 100);
        await market.OrderAsync(new QualifyForRegulation { Resource = resource, Signal = RegulationSignal.RegA, Mw = AssignedMw, Score = score, Reason = "Tested before" });
    }

    /// <summary>Records assignments as the regulation market does, so that these tests do not depend on how it clears.</summary>
    public static PendingEvent Assigned(DateTimeOffset hour, DateTimeOffset from, params (string Resource, DateTimeOffset NotifiedAt)[] resources)
    {
        var day = Day.AddDays((int)(hour - At(0)).TotalDays);
        return RegulationAssigned.Stream(day).Append(new RegulationAssigned(
            day, hour, from, [.. resources.Select(each => new RegulationAssignment("gen", each.Resource, RegulationSignal.RegA, AssignedMw, false, each.NotifiedAt))]));
    }

    public static Task AssignAsync(this TestMarket market, DateTimeOffset hour, params string[] resources) =>
        market.AppendAsync(Assigned(hour, hour, [.. resources.Select(resource => (resource, hour.AddMinutes(-30)))]));

    public static Task SignalAsync(this TestMarket market, DateTimeOffset hour) => market.OrderAsync(new ReportRegulationSignals { Start = hour, RegA = Samples(1_800) });

    /// <summary>Sends a share of what was asked, for some minutes of an hour.</summary>
    public static Task RespondAsync(this TestMarket market, string resource, DateTimeOffset hour, decimal share, int fromMinute = 0, int toMinute = 60) => market.SendAsync(
        "gen",
        new ReportRegulationResponses { Start = hour.AddMinutes(fromMinute), Resources = [new(resource, Samples(30 * (toMinute - fromMinute), share * AssignedMw, 30 * fromMinute))] });

    public static async Task<RegulationQualificationRow> StandingAsync(this TestMarket market, string resource) =>
        Assert.Single(await market.AskAsync(new RegulationQualificationsQuery { Resource = resource }, "gen"));
}
