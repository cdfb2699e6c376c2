using MarketOps.Contracts;

namespace MarketOps.Client;

/// <summary>The market would not answer a query.</summary>
public sealed class QueryRefusedException(IReadOnlyList<Fault> faults) : Exception(string.Join(" ", faults.Select(fault => fault.Message)))
{
    public IReadOnlyList<Fault> Faults { get; } = faults;
}
