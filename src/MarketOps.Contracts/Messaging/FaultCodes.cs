namespace MarketOps.Contracts;

/// <summary>The codes of refusals. A code never changes its meaning.</summary>
public static partial class FaultCodes
{
    /// <summary>The body must be one JSON value in UTF-8, with no field given twice.</summary>
    public const string MalformedJson = "malformed-json";

    /// <summary>The name must be that of a command in the contracts. A batch cannot hold a batch.</summary>
    public const string UnknownCommand = "unknown-command";

    /// <summary>A message may have only the fields of its schema, spelled as they are there.</summary>
    public const string UnknownField = "unknown-field";

    /// <summary>A field that the schema requires must be given.</summary>
    public const string MissingField = "missing-field";

    /// <summary>A value must be of its field's type: an instant has an offset, a number is within ±1e12, and text has at most 2,000 characters.</summary>
    public const string WrongType = "wrong-type";

    /// <summary>A message may have 16 MiB and be nested 16 deep. A batch may have 10,000 commands, which may lock 1,000 separate records such as tickets or days.</summary>
    public const string TooLarge = "too-large";

    /// <summary>
    /// A sender may send 1,000 commands a second after a burst of 20,000, and have 1,024 messages or 64 MiB waiting; queries are counted apart, by the
    /// same limits. This refusal is not recorded and does not use up the id: wait, and send the same message again.
    /// </summary>
    public const string RateLimited = "rate-limited";

    /// <summary>A command needs an id of 1 to 128 printable ASCII characters, without spaces.</summary>
    public const string BadCommandId = "bad-command-id";

    /// <summary>An id stands for one command for ever, accepted or refused. A corrected command needs a new id.</summary>
    public const string CommandIdReused = "command-id-reused";

    /// <summary>A request needs a credential that was issued and has not been revoked.</summary>
    public const string Unauthenticated = "unauthenticated";

    /// <summary>Each command and query is for certain roles, and a participant acts and asks only for itself.</summary>
    public const string Forbidden = "forbidden";

    /// <summary>A number must be within the bounds of its field. The fault gives the bound that it broke.</summary>
    public const string OutOfRange = "out-of-range";

    /// <summary>An id is 1 to 64 letters, digits, hyphens and underscores, and begins with a letter or digit. A name is 1 to 200 characters on one line.</summary>
    public const string BadName = "bad-name";

    /// <summary>An id is registered once, and a list names each thing once.</summary>
    public const string Duplicate = "duplicate";

    /// <summary>What a request names must exist.</summary>
    public const string NotFound = "not-found";

    /// <summary>A revision must be above the last one accepted, so that a late message cannot undo a newer one.</summary>
    public const string StaleRevision = "stale-revision";

    /// <summary>The step must be possible from the present state: a market opens once, for example, and a credential is revoked once.</summary>
    public const string WrongState = "wrong-state";

    /// <summary>A time must begin an hour or interval of its operating day, a period must end after it begins, and a reading cannot be of the future.</summary>
    public const string BadPeriod = "bad-period";

    /// <summary>A submission must be decided before its window's deadline. At the deadline itself it is late (Manual 11, section 2.3.1).</summary>
    public const string GateClosed = "gate-closed";

    /// <summary>The market must operate on the day, and the window for that day must have opened (Manual 11, section 2.3.1).</summary>
    public const string GateNotOpen = "gate-not-open";

    /// <summary>Along an offer curve the MW must rise and the price must not fall (Manual 11, section 2.3.7).</summary>
    public const string CurveNotRising = "curve-not-rising";

    /// <summary>A curve may have no more segments than the rulebook allows (Manual 11, section 2.3.7).</summary>
    public const string TooManySegments = "too-many-segments";

    /// <summary>A price must be between the rulebook's floor and the cap for its kind of offer or bid (Manual 11, sections 2.3.2 and 2.3.3).</summary>
    public const string PriceOutOfRange = "price-out-of-range";

    /// <summary>A lower limit cannot be above its upper limit, nor a first day after the last.</summary>
    public const string LimitsOutOfOrder = "limits-out-of-order";

    /// <summary>A unit that was self-scheduled day-ahead cannot change that in the rebid window (Manual 11, section 2.3.1).</summary>
    public const string SelfScheduleLocked = "self-schedule-locked";

    /// <summary>A bid or a load reading must be at a pricing node that is open to its kind and to its sender (Manual 11, section 2.3.2).</summary>
    public const string IneligibleLocation = "ineligible-location";
}
