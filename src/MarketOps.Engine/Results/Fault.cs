namespace MarketOps.Engine;

/// <summary>Something that the checker found wrong with a result. The message names the place, and counts periods from 1.</summary>
internal readonly record struct Fault(FaultKind Kind, string Message)
{
    public override string ToString() => Message;
}

internal enum FaultKind
{
    /// <summary>The result does not fit the problem, or holds something that is not a number. Nothing else is then tested.</summary>
    Shape,
    Commitment,

    /// <summary>A unit, bid or DC line is outside its limits or its ramp.</summary>
    Limit,
    Reserve,
    Balance,
    Flow,
    Price,
    Cost,
}
