using MarketOps.Market;
using Spectre.Console;

namespace MarketOps.Cli.Terminal;

/// <summary>Shows a simulated clock on its way: a bar on a terminal, and otherwise a line for each tenth.</summary>
internal static class ClockProgress
{
    /// <param name="work">Does the work, and reports each time that it reaches.</param>
    public static Task ShowAsync(DateTimeOffset start, DateTimeOffset end, Func<Action<DateTimeOffset>, Task> work)
    {
        double Percent(DateTimeOffset now) => Math.Clamp(100 * ((now - start) / (end - start)), 0, 100);

        var console = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error) });
        if (Console.IsErrorRedirected || !console.Profile.Capabilities.Ansi)
        {
            var lastTenth = -1;
            return work(now =>
            {
                var tenth = (int)Percent(now) / 10;
                if (tenth > lastTenth)
                    Messages.Note($"{(int)Percent(now),3}%  {Label(now)}");
                lastTenth = tenth;
            });
        }

        // The display reads no keys, so it does not matter where the input and the results are connected.
        console.Profile.Capabilities.Interactive = true;
        return console.Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new ElapsedTimeColumn())
            .StartAsync(display =>
            {
                var bar = display.AddTask(Label(start));
                return work(now => (bar.Description, bar.Value) = (Label(now), Percent(now)));
            });
    }

    private static string Label(DateTimeOffset now) => $"{EasternTime.Of(now):yyyy-MM-dd HH:mm} Eastern";
}
