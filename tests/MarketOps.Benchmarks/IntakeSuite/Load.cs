using System.Diagnostics;

namespace MarketOps.Benchmarks.IntakeSuite;

/// <summary>One kind of message, sent by every sender as fast as it is answered.</summary>
/// <param name="send">Sends a sender's next message, and returns when it is stored.</param>
internal sealed class Load(string name, int bidsInMessage, Func<int, Task> send)
{
    public const int Senders = 32;

    private readonly List<double> _milliseconds = [];
    private double _seconds;

    public string Name => name;

    public double BidsPerSecond => _milliseconds.Count * bidsInMessage / _seconds;

    public double Percentile(int percent) => _milliseconds.Order().ElementAt((int)Math.Ceiling(_milliseconds.Count * percent / 100.0) - 1);

    /// <summary>Adds a round to the figures. Its time runs until the last message that was begun has been answered.</summary>
    public async Task RunAsync(TimeSpan length)
    {
        var round = Stopwatch.StartNew();
        var times = await Task.WhenAll(Enumerable.Range(0, Senders).Select(sender => Task.Run(async () =>
        {
            List<double> own = [];
            while (round.Elapsed < length)
            {
                var sent = Stopwatch.GetTimestamp();
                await send(sender);
                own.Add(Stopwatch.GetElapsedTime(sent).TotalMilliseconds);
            }

            return own;
        })));
        _seconds += round.Elapsed.TotalSeconds;
        _milliseconds.AddRange(times.SelectMany(own => own));
    }

    public void Forget()
    {
        _milliseconds.Clear();
        _seconds = 0;
    }
}
