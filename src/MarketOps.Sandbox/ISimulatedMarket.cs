using MarketOps.Client;

namespace MarketOps.Sandbox;

/// <summary>A market whose clock the simulation moves.</summary>
internal interface ISimulatedMarket
{
    IMarketClient Operator { get; }

    IMarketClient Participant(string id);

    /// <summary>Runs the market's steps that are due strictly before a time, and moves its clock there.</summary>
    Task AdvanceToAsync(DateTimeOffset time, CancellationToken cancellationToken);
}
