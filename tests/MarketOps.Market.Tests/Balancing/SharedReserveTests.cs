using MarketOps.Market.Balancing;
using MarketOps.Market.Platform;
using static MarketOps.Market.Tests.Balancing.AreaGiven;

namespace MarketOps.Market.Tests.Balancing;

public sealed class SharedReserveTests
{
    private const string NoCause = $"{FaultCodes.SharingNotWarranted} losses";

    private static readonly ActivateSharedReserve Assist = new() { Activation = "help", Neighbour = "north", Mw = 100, ForMismatch = true, Reason = "Test" };

    [Theory]
    [InlineData(500, null, "")]
    [InlineData(499.999, null, NoCause)]
    [InlineData(100, 3_600, "")]
    [InlineData(100, 3_601, NoCause)]
    [InlineData(100, -1, "bad-period losses[1].at")]
    public void ItTakesOneLargeLossOrTwoWithinAnHour(decimal lostMw, int? secondsSinceAnother, string refusals)
    {
        SupplyLoss[] others = secondsSinceAnother is { } seconds ? [new(At(2).AddSeconds(-seconds), 100)] : [];

        Assert.Equal(refusals, Decide(Assist with { ForMismatch = false, Losses = [new(At(2), lostMw), .. others] }).Refusals());
    }

    [Fact]
    public void AnOldLossIsNoGround() => Assert.Equal(NoCause, Decide(Assist with { ForMismatch = false, Losses = [new(At(1).AddSeconds(-1), 500)] }).Refusals());

    [Theory]
    [InlineData(100, false, "")]
    [InlineData(-100, true, "")]
    [InlineData(-100, false, $"{FaultCodes.SharingNotWarranted} mw")]
    [InlineData(0, true, "out-of-range mw")]
    public void AnAreaLoadsItsOwnReserveBeforeItIsAssisted(decimal mw, bool isLoaded, string refusals) => Assert.Equal(refusals, Decide(Assist with { Mw = mw }, isLoaded).Refusals());

    [Fact]
    public void ItIsHeldForThirtyMinutesAtMostAndRampsOutInTen()
    {
        var (end, held) = (new ReleaseSharedReserve { OperatingDay = Day, Activation = "help" }, Decide(Assist).Stored<SharedReserveActivated>().Order);

        Assert.Equal(new("help", "north", 100, At(2), At(2, 30), At(2, 40)), held);
        Assert.Equal(held with { ReleasedAt = At(2, 29), End = At(2, 39) }, SharedReserves.Decide(end, held, At(2, 29)).Stored<SharedReserveReleased>().Order);
        Assert.Equal("wrong-state activation", SharedReserves.Decide(end, held, At(2, 30)).Refusals());
    }

    private static Decision Decide(ActivateSharedReserve command, bool isLoaded = false) => SharedReserves.Decide(command, [], Around, isLoaded, Opened, At(2));
}
