using MarketOps.Contracts;
using Polly;
using Polly.Timeout;
using RabbitMQ.Client.Exceptions;

namespace MarketOps.Client;

/// <summary>How a client repeats a request that got no answer. A command keeps its id, so it takes effect once however often it is sent.</summary>
public sealed record Retries
{
    /// <summary>How many times a request is repeated after the first.</summary>
    public int Count { get; init; } = 5;

    /// <summary>The pause before the first repeat. It doubles each time, with jitter.</summary>
    public TimeSpan FirstPause { get; init; } = TimeSpan.FromMilliseconds(250);

    /// <summary>How long each attempt waits for its answer.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(30);

    internal ResiliencePipeline Build()
    {
        var builder = new ResiliencePipelineBuilder();
        if (Count > 0)
        {
            builder.AddRetry(new()
            {
                ShouldHandle = attempt => ValueTask.FromResult(attempt.Outcome.Exception is { } failure ? IsPassing(failure) : IsThrottled(attempt.Outcome.Result)),
                MaxRetryAttempts = Count,
                Delay = FirstPause,
                BackoffType = DelayBackoffType.Exponential,
                UseJitter = true,
            });
        }

        return builder.AddTimeout(Timeout).Build();
    }

    internal static async Task<T> RunAsync<T>(ResiliencePipeline pipeline, Func<CancellationToken, Task<T>> attempt, CancellationToken cancellation)
    {
        try
        {
            return await pipeline.ExecuteAsync(token => new ValueTask<T>(attempt(token)), cancellation).ConfigureAwait(false);
        }
        catch (Exception failure) when (IsPassing(failure) && failure is not MarketUnavailableException)
        {
            throw new MarketUnavailableException($"The market did not answer: {failure.Message}", failure);
        }
    }

    /// <summary>What to throw for a request that the market did not take up.</summary>
    internal static Exception Failure(Problem problem) => problem.Faults switch
    {
        [{ Code: FaultCodes.Unauthenticated } fault, ..] => new UnauthorizedAccessException(fault.Message),
        [{ Code: FaultCodes.Unavailable or FaultCodes.RateLimited } fault, ..] => new MarketUnavailableException(fault.Message),
        _ => new QueryRefusedException(problem.Faults),
    };

    private static bool IsThrottled(object? answer) => answer is Reply { Faults: [{ Code: FaultCodes.RateLimited }, ..] };

    private static bool IsPassing(Exception failure) =>
        failure is IOException or HttpRequestException or TimeoutRejectedException or RabbitMQClientException or PublishException or OperationCanceledException { CancellationToken.IsCancellationRequested: false };
}
