using MarketOps.Tests;

namespace MarketOps.Market.Tests.Trade;

/// <summary>The two buses with a neighbour at each, and the participant <c>trader</c> who deals with them.</summary>
internal static class TwoNeighbours
{
    /// <summary>The interfaces at the west bus and at the east bus.</summary>
    public const long Hills = 31, Coast = 32;

    public static readonly InterchangePath Import = new() { SourcePnodeId = Coast }, Export = new() { SinkPnodeId = Hills }, Wheel = new() { SourcePnodeId = Hills, SinkPnodeId = Coast };

    public static NetworkModel Model(decimal? limitMw = null) =>
        TwoBuses(Line(limitMw: limitMw)) with { Interfaces = [new(Hills, "Hills", [new(West, 1)]), new(Coast, "Coast", [new(East, 1)])] };

    /// <summary>The trader holds the reservations <c>export</c> and <c>wheel</c>.</summary>
    public static async Task<TestMarket> OpenAsync(TestDatabase database, decimal? limitMw = null, MarketRules? rules = null)
    {
        var market = await TestMarket.OpenAsync(database, Model(limitMw), rules);
        await market.AdmitAsync("trader");
        await market.OrderAsync(new RegisterNeighbour { Neighbour = "hills", Name = "Hills", InterfacePnodeIds = [Hills] });
        await market.OrderAsync(new RegisterNeighbour { Neighbour = "coast", Name = "Coast", InterfacePnodeIds = [Coast] });
        await market.OrderAsync(Reservation("export", Export));
        await market.OrderAsync(Reservation("wheel", Wheel));
        return market;
    }

    /// <summary>100 MW for the day, not firm, and willing to pay congestion.</summary>
    public static RecordTransmissionReservation Reservation(string id, InterchangePath path) => new()
    {
        Participant = "trader",
        Reservation = id,
        Service = TransmissionService.NonFirm,
        Path = path,
        Start = At(0),
        End = At(24),
        Mw = 100,
        TimeBlock = TimeBlock.Daily,
        WillingToPayCongestion = true,
    };

    public static SubmitExternalTransaction Bid(string id, ExternalPricing pricing, InterchangePath path, params ExternalHour[] hours) => new()
    {
        OperatingDay = Day,
        Transaction = id,
        Revision = 1,
        Pricing = pricing,
        SourcePnodeId = path.SourcePnodeId,
        SinkPnodeId = path.SinkPnodeId,
        TransmissionReservation = ReservationOn(path),
        Hours = hours,
    };

    public static SubmitTag Tagged(string id, InterchangePath path, params EnergyBlock[] profile) => new()
    {
        OperatingDay = Day,
        Tag = id,
        Path = path,
        Profile = [.. profile.Select(block => block with { Price = null })],
        TransmissionReservations = ReservationOn(path) is { } reservation ? [reservation] : [],
    };

    /// <summary>Submits a tag, and checks it out with each neighbour on its path.</summary>
    public static async Task FlowAsync(this TestMarket market, SubmitTag tag)
    {
        await market.SendAsync("trader", tag);
        foreach (var node in new[] { tag.Path.SourcePnodeId, tag.Path.SinkPnodeId }.OfType<long>())
            await market.OrderAsync(new CheckOutTag { OperatingDay = Day, Participant = "trader", Tag = tag.Tag, Neighbour = node == Hills ? "hills" : "coast", Agreed = true });
    }

    private static string? ReservationOn(InterchangePath path) => path == Export ? "export" : path == Wheel ? "wheel" : null;
}
