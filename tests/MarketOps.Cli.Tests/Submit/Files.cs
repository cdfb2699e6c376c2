using System.Text;
using MarketOps.Cli.Submit;
using MarketOps.Contracts;
using MarketOps.Sandbox;

namespace MarketOps.Cli.Tests.Submit;

internal static class Files
{
    public static DateTimeOffset Utc(int month, int day, int hour, int minute = 0) => new(2026, month, day, hour, minute, 0, TimeSpan.Zero);

    public static List<Entry> Entries(byte[] bytes, List<string>? warnings = null, DateOrder? order = null, string? sheet = null) =>
        SubmissionFile.Read("f", bytes, new(new("America/New_York", order), Day: null, warnings ?? []), sheetName: sheet);

    public static IReadOnlyList<ICommand> Read(byte[] bytes, List<string>? warnings = null, DateOrder? order = null, string? sheet = null) =>
        new Submission("f", Entries(bytes, warnings, order, sheet)).Batch.Commands;

    public static IReadOnlyList<ICommand> Read(string text, List<string>? warnings = null, DateOrder? order = null) => Read(Encoding.UTF8.GetBytes(text), warnings, order);

    public static string ErrorIn(string text) => Assert.Throws<CaseException>(() => Read(text)).Message;

    /// <summary>Commands hold lists, so they are compared as JSON.</summary>
    public static string Json(params IEnumerable<ICommand> commands) => Templates.Json(new() { Commands = [.. commands] });
}
