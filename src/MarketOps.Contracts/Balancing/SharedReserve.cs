namespace MarketOps.Contracts;

/// <summary>Operator: gives reserve to a neighbour or takes it from one, from now and with no ramp (Manual 12, section 4.2).</summary>
public sealed record ActivateSharedReserve : ICommand
{
    /// <summary>Its id, new for the day, of the same form as a participant's.</summary>
    public required string Activation { get; init; }

    public required string Neighbour { get; init; }

    /// <summary>Positive when the area assists. To be assisted, it must have a reserve event for 100% under way.</summary>
    public required decimal Mw { get; init; }

    /// <summary>The losses of supply that call for it, at most 20: one that is large, or two within an hour.</summary>
    public IReadOnlyList<SupplyLoss> Losses { get; init; } = [];

    /// <summary>Whether it is for a significant mismatch of load and generation, which needs no loss.</summary>
    public bool ForMismatch { get; init; }

    public required string Reason { get; init; }
}

public sealed record SupplyLoss(DateTimeOffset At, decimal Mw);

/// <summary>Operator: releases shared reserve now, and it ramps out.</summary>
public sealed record ReleaseSharedReserve : ICommand
{
    /// <summary>The day of its start.</summary>
    public required DateOnly OperatingDay { get; init; }

    public required string Activation { get; init; }
}

/// <summary>Staff: the activations of shared reserve that start on a day.</summary>
public sealed record SharedReservesQuery : Query<SharedReserveRow>
{
    public required DateOnly Day { get; init; }
}

/// <param name="Mw">Positive when the area assists.</param>
/// <param name="ReleasedAt">When it begins to ramp out. Until the operator releases it, this is the latest that the rulebook allows.</param>
/// <param name="End">When it has ramped out.</param>
public sealed record SharedReserveRow(string Activation, string Neighbour, decimal Mw, DateTimeOffset Start, DateTimeOffset ReleasedAt, DateTimeOffset End);

public static partial class FaultCodes
{
    /// <summary>
    /// Shared reserve is for a loss of 500 MW, two losses within an hour, or a mismatch. An area that asks for it has loaded all of its own
    /// synchronized reserve (Manual 12, section 4.2).
    /// </summary>
    public const string SharingNotWarranted = "sharing-not-warranted";
}
