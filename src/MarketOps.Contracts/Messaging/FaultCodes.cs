namespace MarketOps.Contracts;

/// <summary>The codes of refusals. A code never changes its meaning.</summary>
public static partial class FaultCodes
{
    public const string MalformedJson = "malformed-json";
    public const string UnknownCommand = "unknown-command";
    public const string UnknownField = "unknown-field";
    public const string MissingField = "missing-field";
    public const string WrongType = "wrong-type";
    public const string TooLarge = "too-large";
    public const string BadCommandId = "bad-command-id";
    public const string CommandIdReused = "command-id-reused";
    public const string Unauthenticated = "unauthenticated";
    public const string Forbidden = "forbidden";

    public const string OutOfRange = "out-of-range";
    public const string BadName = "bad-name";
    public const string Duplicate = "duplicate";
    public const string NotFound = "not-found";
    public const string StaleRevision = "stale-revision";
    public const string WrongState = "wrong-state";
    public const string BadPeriod = "bad-period";

    public const string GateClosed = "gate-closed";
    public const string GateNotOpen = "gate-not-open";

    public const string CurveNotRising = "curve-not-rising";
    public const string TooManySegments = "too-many-segments";
    public const string PriceOutOfRange = "price-out-of-range";
    public const string LimitsOutOfOrder = "limits-out-of-order";
    public const string SelfScheduleLocked = "self-schedule-locked";
    public const string IneligibleLocation = "ineligible-location";
}
