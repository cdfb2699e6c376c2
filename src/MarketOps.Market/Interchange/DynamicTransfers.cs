using System.Collections.Immutable;

namespace MarketOps.Market.Interchange;

/// <param name="Since">The first day of the transfer, before any change of its terms.</param>
[StoredAs("dynamic_transfer_registered_v1")]
internal sealed record DynamicTransferRegistered(string Participant, bool IsImport, DateOnly Since, RegisterDynamicTransfer Terms)
{
    /// <summary>The part of an output that is transferred. A transfer flows one way, so what a unit draws stays in its own area.</summary>
    public decimal TransferredMw(decimal outputMw) => Math.Max(0, Terms.Method switch
    {
        TransferMethod.AboveThreshold => outputMw - Terms.ThresholdMw!.Value,
        TransferMethod.BelowThreshold => Math.Min(outputMw, Terms.ThresholdMw!.Value),
        TransferMethod.Percentage => outputMw * Terms.Percent!.Value / 100,
        _ => outputMw,
    });
}

/// <summary>Every version of the terms of dynamic transfers, in the order of their registration.</summary>
internal sealed record DynamicTransfers(ImmutableList<DynamicTransferRegistered> Versions) : IStreamState<DynamicTransfers>
{
    public static readonly StreamId<DynamicTransfers> Stream = new("dynamic-transfers");

    public static DynamicTransfers Empty { get; } = new([]);

    /// <summary>Those that hold on a day, in the order of their resources.</summary>
    public IEnumerable<DynamicTransferRegistered> On(DateOnly day) =>
        Versions.Select(version => version.Terms.Resource).Distinct().Order(StringComparer.Ordinal).Select(resource => Of(resource, day)).OfType<DynamicTransferRegistered>();

    public DynamicTransferRegistered? Of(string resource, DateOnly day) =>
        Versions.FindLast(version => version.Terms.Resource == resource && version.Terms.FirstDay <= day) is { } last && !(last.Terms.LastDay < day) ? last : null;

    /// <summary>How much of a unit's capacity is a neighbour's on a day. The market dispatches and settles only the rest.</summary>
    public decimal TransferredOutMw(RegisterResource resource, DateOnly day) =>
        Versions.IsEmpty || Of(resource.Resource, day) is not { IsImport: false } transfer ? 0 : transfer.TransferredMw(resource.CapacityMw);

    public DynamicTransfers Evolve(object @event) => @event is DynamicTransferRegistered transfer ? new(Versions.Add(transfer)) : this;
}
