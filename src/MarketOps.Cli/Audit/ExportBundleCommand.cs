using System.CommandLine;
using MarketOps.Cli.Commands;
using MarketOps.Cli.Export;
using MarketOps.Cli.Terminal;
using MarketOps.Market.Audit;

namespace MarketOps.Cli.Audit;

internal static class ExportBundleCommand
{
    public static Command Create()
    {
        var day = CommonOptions.Day("The operating day.", required: true);
        var output = CommonOptions.Path("--out", "FILE", "The bundle to write, a zip file.", required: true);
        var command = new Command("export", "Write a day's events, with the earlier ones that they need, as a bundle that verifies with no database.") { day, output };
        var storeOptions = new StoreOptions(command);
        command.SetAction(async (parsed, cancellationToken) =>
        {
            var (date, path) = (parsed.GetValue(day)!.Value, parsed.GetRequiredValue(output));
            if (Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
                throw new UsageException($"--out: {path} is a folder. Name a file, such as {date:O}.zip.");
            await using var store = await MarketStore.OpenToAuditAsync(storeOptions.Read(parsed), cancellationToken);
            OutputFolder.Prepare(Path.GetDirectoryName(Path.GetFullPath(path))!);
            await using var archive = await store.SnapshotAsync(cancellationToken);
            var (bundle, unsealed, findings) = await BundleExport.OfAsync(date, archive)
                ?? throw new UsageException($"The market has no sealed event for {date:O}, so there is nothing to export.");
            Write(bundle, path);
            if (unsealed > 0)
                Messages.Warning($"The day's newest events, {unsealed} in all, are not sealed yet and are left out.");
            if (findings is [var first, ..])
                Messages.Warning($"The day does not verify, and nor will its bundle. {first.Message}");
            Messages.Note($"Wrote {bundle.Events.Count} events of {date:O} and before, as of checkpoint {bundle.Seals[^1].Header.Number}, to {path}.");
        });
        return command.WithExample("--data march-data --day 2026-03-08 --out march-8.zip");
    }

    private static void Write(Bundle bundle, string path)
    {
        var unfinished = $"{path}.{Path.GetRandomFileName()}";
        try
        {
            // It holds every participant's offers.
            var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
            if (!OperatingSystem.IsWindows())
                options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
            using (var file = new FileStream(unfinished, options))
                BundleFile.Write(bundle, file);
            File.Move(unfinished, path, overwrite: true);
        }
        finally
        {
            File.Delete(unfinished);
        }
    }
}
