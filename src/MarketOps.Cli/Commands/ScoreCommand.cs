using System.CommandLine;
using System.Globalization;
using MarketOps.Cli.Score;
using MarketOps.Cli.Terminal;
using MarketOps.Contracts;
using MarketOps.Market.Performance;

namespace MarketOps.Cli.Commands;

internal static class ScoreCommand
{
    private const double LeastMw = 0.001;
    private static readonly MarketRules Rules = new();

    public static Command Create()
    {
        var file = new Argument<string>("FILE") { Description = "A CSV file of time,signal_mw,response_mw, sampled every two or ten seconds." };
        var assigned = new Option<double?>("--assigned-mw")
        {
            Description = "The regulation that was assigned, by which a flat signal is judged. [default: the file's largest signal]",
            HelpName = "MW",
            CustomParser = result => double.TryParse(CommonOptions.Text(result), NumberStyles.Float, CultureInfo.InvariantCulture, out var mw) && mw is >= LeastMw and <= 1e6
                ? mw
                : CommonOptions.Refuse<double?>(result, "a number from 0.001 to 1000000"),
        };
        var command = new Command("score", "Score a regulating resource hour by hour, as the market does, with no database.") { file, assigned };
        command.SetAction(parsed =>
        {
            List<string> warnings = [];
            var samples = SampleFile.Read(parsed.GetRequiredValue(file), warnings);
            warnings.ForEach(Messages.Warning);
            Print(samples, parsed.GetValue(assigned) ?? Math.Max(LeastMw, samples.Max(sample => (double)Math.Abs(sample.SignalMw!.Value))));
        });
        return command.WithExample("battery.csv");
    }

    private static void Print(Sample[] samples, double assignedMw)
    {
        // A file that runs from one hour's stroke to the next has no second hour.
        if (samples is [.., var before, var last] && last.Time == HourOf(last) && before.Time < last.Time)
            samples = samples[..^1];

        Console.Out.Write("hour,delay,correlation,precision,score\n");
        foreach (var hour in samples.GroupBy(HourOf))
        {
            var intervals = new Following?[PerformanceScore.IntervalsPerHour];
            foreach (var sample in hour)
                intervals[(int)(sample.Time - hour.Key).TotalSeconds / PerformanceScore.IntervalSeconds] ??= new((double)sample.SignalMw!, (double)sample.ResponseMw!, assignedMw);

            var (name, parts) = (NameOf(hour.Key, hour.First().Form), PerformanceScore.Of(intervals, Rules));
            if (parts is null)
                Messages.Warning(hour.First().Row.Note($"hour {name} has no {Rules.RegulationSufficientMinutes} minutes of unbroken data, so it has no score"));
            Console.Out.Write(FormattableString.Invariant($"{name},{parts?.Delay:F6},{parts?.Correlation:F6},{parts?.Precision:F6},{parts?.Composite():F6}\n"));
        }
    }

    private static DateTime HourOf(Sample sample) => new(sample.Time.Ticks - (sample.Time.Ticks % TimeSpan.TicksPerHour));

    private static string NameOf(DateTime hour, TimeForm form) => form switch
    {
        TimeForm.Instant => hour.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture),
        TimeForm.WallClock => hour.ToString("s", CultureInfo.InvariantCulture),
        _ => (hour.Ticks / TimeSpan.TicksPerHour).ToString(CultureInfo.InvariantCulture),
    };
}
