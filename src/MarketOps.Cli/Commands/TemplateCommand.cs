using System.CommandLine;
using System.Text;
using MarketOps.Cli.Submit;
using MarketOps.Cli.Terminal;
using MarketOps.Market;

namespace MarketOps.Cli.Commands;

internal static class TemplateCommand
{
    public static Command Create()
    {
        var kinds = $"{Layout.Choices}, or {Templates.PracticeMarket}";
        var kind = new Argument<string>("KIND") { Description = $"One of {kinds}, which opens a market that takes the others." };
        var day = CommonOptions.Day("The operating day in it. [default: the day after tomorrow]");
        var output = CommonOptions.Path("--out", "FILE", "A new file, whose extension chooses csv, xlsx, json or xml. [default: CSV on standard output]");
        var command = new Command("template", "Write a file to fill in and send with `submit`.") { kind, day, output };
        command.SetAction(parsed =>
        {
            var (name, path) = (parsed.GetRequiredValue(kind), parsed.GetValue(output));
            var date = parsed.GetValue(day) ?? DateOnly.FromDateTime(EasternTime.Of(DateTimeOffset.UtcNow).DateTime).AddDays(2);
            var format = path is null ? null : Path.GetExtension(path).TrimStart('.').ToLowerInvariant();
            var content = name == Templates.PracticeMarket
                ? format is null or "json" ? Encoding.UTF8.GetBytes(Templates.MarketJsonFrom(date)) : throw new UsageException($"--out: {name} is JSON, so its file must end in .json.")
                : Templates.Of(Layout.Named(name) ?? throw new UsageException($"'{name}' is not one of {kinds}."), format ?? "csv", date)
                    ?? throw new UsageException("--out: the file must end in .csv, .xlsx or .json, or for demand and virtual bids in .xml.");
            using var file = path is null ? Console.OpenStandardOutput() : CreateNew(path);
            file.Write(content);
            if (path is not null)
                Messages.Note($"Wrote {path}, for {date:O}.");
        });
        return command.WithExample("offers --day 2026-07-15 --out offers.xlsx");
    }

    // One that is there may have been filled in.
    private static FileStream CreateNew(string path)
    {
        try
        {
            return new(path, FileMode.CreateNew);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new UsageException($"--out: {(Path.Exists(path) ? $"{path} is there already, and is not replaced." : failure.Message)}");
        }
    }
}
