using System.Security.Cryptography;
using MarketOps.Market.Tests.Settlement;
using MarketOps.Tests;

namespace MarketOps.Market.Tests.Reporting;

/// <summary>
/// A day of 60 MW at $24, served over HTTP, in three versions. The first estimates 66 MW of load in the first interval. The second has a late
/// reading of 70 MW and that interval's price corrected to $48. The third changes nothing.
/// </summary>
public sealed class ResettledDay(TestDatabase database) : IAsyncLifetime
{
    public const string Reason = "=HYPERLINK(A1)";

    internal TestMarket Market { get; private set; } = null!;

    public async ValueTask InitializeAsync()
    {
        Market = await TestMarket.OpenAsync(database, rules: Lossless with { ScedLoadBiasPercent = 0 }, configure: options => options with { Urls = ["http://127.0.0.1:0"] });
        foreach (var (name, role) in new[] { ("lse", Role.Participant), ("books", Role.Settlement) })
            await Market.OrderAsync(new IssueCredential { CredentialId = name, SecretHash = Convert.ToHexString(SHA256.HashData("secret"u8)), Role = role, Name = name });
        await Market.AddUnitAsync("unit", West, Flat(100, 24));
        await Market.DemandAsync(_ => 60);
        await Market.DispatchAsync(At(0), 66);
        await Market.AdvanceToAsync(Settled);
        await Market.SendAsync("lse", new OpenDispute { OperatingDay = Day, Dispute = "d", Version = 1, LineItem = LineItems.BalancingEnergy, ClaimedAmount = 20, Reason = "Estimated" });
        await Market.SendAsync("lse", new SubmitMeterReadings { Start = At(0), Revision = 1, Loads = [new(Zone, [70])] });
        await Market.OrderAsync(new CorrectPrices { OperatingDay = Day, Market = MarketKind.RealTime, Start = At(0), Version = 2, Reason = "Bad data", Nodes = [new(West, 48), new(East, 48)] });
        await Market.AdvanceToAsync(At(38));
        await Market.SettlingAsync(new AnswerDispute { OperatingDay = Day, Participant = "lse", Dispute = "d", Uphold = true, Answer = "Read", ResolvedInVersion = 2 });
        await Market.SettlingAsync(new ResettleDay { OperatingDay = Day, Reason = Reason });
        await Market.AdvanceToAsync(At(39));
    }

    public ValueTask DisposeAsync() => Market.DisposeAsync();
}
