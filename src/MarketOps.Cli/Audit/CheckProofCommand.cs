using System.CommandLine;
using MarketOps.Cli.Commands;
using MarketOps.Cli.Terminal;
using MarketOps.Contracts;
using MarketOps.Market.Audit;

namespace MarketOps.Cli.Audit;

internal static class CheckProofCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("FILE") { Description = "A saved answer of the inclusion-proofs query." };
        var command = new Command("check-proof", "Check, with no market at hand, that a command's events are in a signed checkpoint. Exits with 1 if any is not.") { file };
        var (trustOptions, output) = (new TrustOptions(command, hasFolder: false), new ReportOutput(command));
        command.SetAction(parsed =>
        {
            var (path, trust) = (parsed.GetRequiredValue(file), trustOptions.Read(parsed, sealFolder: null));
            var rows = SavedJson.Rows<InclusionProofRow>(path, "an event with its proof");
            if (rows.Count == 0)
                throw new UsageException($"{path} holds no event. The market answers so when it has had no command of that id from that sender.");
            var report = new Report([.. rows.Select(row => new Checked(
                row.Sequence, row.Stream, row.Type, row.At, row.Actor, row.Cause, row.Proof?.Checkpoint, trust.Checkpoints.Contains(row.Proof?.Checkpoint), ProofCheck.FaultOf(row, trust)))]);
            output.Write(parsed, report, Lines);
            if (report.Events.FirstOrDefault(row => row.Fault is not null) is { } first)
                Messages.Error($"{path}: {first.Fault}");
            return report.Passed ? 0 : ExitCode.Failed;
        });
        return command.WithExample("proof.json --public-key key.pem");
    }

    private static IEnumerable<string> Lines(Report report) => report.Events
        .Select(row => row.Fault
            ?? $"Event {row.Sequence}, {row.Type} in {row.Stream} by {row.Actor} at {MarketJson.Format(row.At)}, is in checkpoint {row.Checkpoint!.Seal}{(row.IsHeld ? ", which you hold" : "")}.")
        .Append(report.Passed ? "PASSED" : "FAILED");

    private sealed record Checked(long Sequence, string Stream, string Type, DateTimeOffset At, string Actor, string Cause, Checkpoint? Checkpoint, bool IsHeld, string? Fault);

    private sealed record Report(IReadOnlyList<Checked> Events)
    {
        public bool Passed => Events.All(row => row.Fault is null);
    }
}
