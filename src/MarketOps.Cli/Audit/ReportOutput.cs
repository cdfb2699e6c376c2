using System.CommandLine;
using System.Text.Json;
using MarketOps.Cli.Terminal;
using MarketOps.Contracts;

namespace MarketOps.Cli.Audit;

/// <summary>An audit command's report, as text or with <c>--json</c>.</summary>
internal sealed class ReportOutput
{
    private static readonly JsonSerializerOptions Indented = new(MarketJson.Options) { WriteIndented = true };

    private readonly Option<bool> _json = new("--json") { Description = "Write the whole report as JSON." };

    public ReportOutput(Command command) => command.Add(_json);

    public void Write<TReport>(ParseResult parsed, TReport report, Func<TReport, IEnumerable<string>> lines)
    {
        foreach (var line in parsed.GetValue(_json) ? [JsonSerializer.Serialize(report, Indented)] : lines(report).Select(Messages.Printable))
            Console.Out.WriteLine(line);
    }
}
