using System.Threading.RateLimiting;

namespace MarketOps.Market.Platform;

/// <summary>What one sender may ask of one node.</summary>
internal sealed record SenderLimits
{
    public int Burst { get; init; } = 20_000;

    /// <summary>How often the sender earns another 100 messages.</summary>
    public TimeSpan Refill { get; init; } = TimeSpan.FromMilliseconds(100);

    public int MostWaiting { get; init; } = 1_024;

    public int MostBytesWaiting { get; init; } = 64 * 1024 * 1024;
}

/// <summary>
/// Lets a few of each sender's requests through at a time. The others wait here, where they hold no connection and no lock,
/// so a flood delays only its own sender.
/// </summary>
internal sealed class Turnstile(SenderLimits limits, int atOnce) : IDisposable
{
    public static readonly Fault Refusal = new(FaultCodes.RateLimited, "", "You are sending too fast. This message was not looked at: wait a second and send it again.");

    private readonly PartitionedRateLimiter<string> _rate = PartitionedRateLimiter.Create<string, string>(sender =>
        RateLimitPartition.GetTokenBucketLimiter(sender, _ => new() { TokenLimit = limits.Burst, TokensPerPeriod = 100, ReplenishmentPeriod = limits.Refill }));

    private readonly PartitionedRateLimiter<string> _bytes = PartitionedRateLimiter.Create<string, string>(sender =>
        RateLimitPartition.GetConcurrencyLimiter(sender, _ => new() { PermitLimit = limits.MostBytesWaiting }));

    private readonly PartitionedRateLimiter<string> _turns = PartitionedRateLimiter.Create<string, string>(sender =>
        RateLimitPartition.GetConcurrencyLimiter(sender, _ => new() { PermitLimit = atOnce, QueueLimit = limits.MostWaiting }));

    /// <summary>Does the work in the sender's turn, or refuses at once if the sender is beyond a limit.</summary>
    public async Task<T> PassAsync<T>(string sender, int bytes, Func<Task<T>> work, Func<T> refuse, CancellationToken cancellation)
    {
        using var token = _rate.AttemptAcquire(sender);
        using var room = _bytes.AttemptAcquire(sender, Math.Clamp(bytes, 1, limits.MostBytesWaiting));
        if (!token.IsAcquired || !room.IsAcquired)
            return refuse();
        using var turn = await _turns.AcquireAsync(sender, 1, cancellation);
        return turn.IsAcquired ? await work() : refuse();
    }

    public void Dispose()
    {
        _rate.Dispose();
        _bytes.Dispose();
        _turns.Dispose();
    }
}
