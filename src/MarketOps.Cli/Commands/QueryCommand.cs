using System.CommandLine;
using MarketOps.Cli.Terminal;
using MarketOps.Contracts;
using MarketOps.Market;
using MarketOps.Market.Platform;

namespace MarketOps.Cli.Commands;

internal static class QueryCommand
{
    public const string Name = "query";

    /// <param name="isCalled">Describing every query takes time, which the other commands are spared.</param>
    public static Command Create(bool isCalled)
    {
        var command = new Command(Name, "Write the whole answer to any query as CSV, XLSX, Parquet or JSON. It only reads, even while the market is being served.");
        var queries = isCalled ? typeof(Query).Assembly.GetExportedTypes().Where(type => !type.IsAbstract && type.IsAssignableTo(typeof(Query))) : [];
        foreach (var query in queries.OrderBy(MarketJson.NameOf, StringComparer.Ordinal))
            command.Add(For(query));
        return command.WithExample("ledger --day 2026-07-01 --last-day 2026-07-31 --out july.xlsx");
    }

    private static Command For(Type queryType)
    {
        var command = new Command(MarketJson.NameOf(queryType), XmlDocs.Of(queryType));
        var filters = new QueryOptions(command, queryType);
        var format = new Option<ExportFormat>("--format")
        {
            Description = "The kind of file. [default: that of the extension of --out, or else csv]",
            HelpName = string.Join('|', ExportFormat.All.Select(known => known.Name)),
            CustomParser = result => ExportFormat.Named(CommonOptions.Text(result)) ?? CommonOptions.Refuse<ExportFormat>(result, $"one of {ExportFormat.Choices}"),
        };
        var output = CommonOptions.Path("--out", "FILE", "The file to write. [default: standard output]");
        var participant = new Option<string>("--as") { Description = "Write only what this participant may see. [default: everything]", HelpName = "PARTICIPANT" };
        command.Add(format);
        command.Add(output);
        command.Add(participant);
        var storeOptions = new StoreOptions(command);
        command.SetAction(async (parsed, cancellationToken) =>
        {
            var (query, path) = (filters.Read(parsed), parsed.GetValue(output));
            var chosen = parsed.GetValue(format) ?? FormatOf(path);
            if (path is null && !chosen.IsText && !Console.IsOutputRedirected)
                throw new UsageException($"--format {chosen.Name} is not text. Name a file with --out.");

            await using var store = await MarketStore.OpenToReadAsync(storeOptions.Read(parsed), cancellationToken);
            var actor = await ActorAsync(parsed.GetValue(participant), store.Archive, cancellationToken);
            if (await WriteAsync(path, file => store.Archive.Queries.ExportAsync(actor, query, chosen, file, cancellationToken)) is { } mark)
                Messages.Note($"Caught up to {mark.Step}, at {mark.At.Iso()}.");
        });
        return command.WithExample($"{filters.Example} --out {command.Name}.xlsx".TrimStart());
    }

    private static ExportFormat FormatOf(string? path) => Path.GetExtension(path) is ['.', .. var extension]
        ? ExportFormat.Named(extension) ?? throw new UsageException($"--out: '.{extension}' is not one of {ExportFormat.Choices}. Choose one with --format.")
        : ExportFormat.All[0];

    /// <summary>A misspelt participant would otherwise look like one with nothing to see.</summary>
    private static async Task<Actor> ActorAsync(string? participant, MarketArchive archive, CancellationToken cancellationToken) =>
        participant is null ? MarketStore.ConsoleUser
        : await archive.HasParticipantAsync(participant, cancellationToken) ? new(Role.Participant, participant)
        : throw new UsageException($"--as: there is no participant '{participant}'.");

    /// <summary>A file takes its name only when it is whole, so a failure leaves an earlier one as it was.</summary>
    private static async Task<Watermark?> WriteAsync(string? path, Func<Stream, Task<Watermark?>> write)
    {
        if (path is null)
        {
            await using var standard = Console.OpenStandardOutput();
            return await write(standard);
        }

        await using var file = Open(path);
        try
        {
            var mark = await write(file);
            file.Flush(flushToDisk: true);
            file.Close();
            File.Move(file.Name, path, overwrite: true);
            return mark;
        }
        finally
        {
            file.Close();
            File.Delete(file.Name);
        }
    }

    private static FileStream Open(string path)
    {
        try
        {
            return Directory.Exists(path) ? throw new IOException("It is a folder.") : new(path + ".partial", FileMode.Create, FileAccess.ReadWrite, FileShare.None, 1 << 16);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new UsageException($"--out: {path} cannot be written to: {failure.Message}");
        }
    }
}
