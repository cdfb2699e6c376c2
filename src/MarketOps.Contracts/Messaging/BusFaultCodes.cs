namespace MarketOps.Contracts;

public static partial class FaultCodes
{
    /// <summary>On the bus, the market failed while it handled the request, which may or may not have taken effect. Send it again under the same id.</summary>
    public const string Unavailable = "unavailable";
}
