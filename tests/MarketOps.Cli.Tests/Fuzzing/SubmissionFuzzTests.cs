using System.IO.Compression;
using MarketOps.Cli.Submit;
using MarketOps.Cli.Tests.Submit;

namespace MarketOps.Cli.Tests.Fuzzing;

/// <summary>The readers of <c>submit</c>, from its own templates.</summary>
public sealed class SubmissionFuzzTests
{
    [Theory]
    [InlineData("csv", 300)]
    [InlineData("json", 100)]
    [InlineData("xml", 100)]
    [InlineData("xlsx", 30)]
    public Task EachFormat(string format, int inputs)
    {
        // On the day when the clocks go back.
        byte[][] seeds = [.. Layout.All.Select(layout => Templates.Of(layout, format, new(2026, 11, 1))).OfType<byte[]>()];
        return Fuzzer.RunAsync(inputs, mutator =>
        {
            var seed = mutator.OneOf(seeds);
            var bytes = format == "xlsx" && mutator.Below(4) > 0 ? WithADamagedPart(seed, mutator) : mutator.Mutate(seed);
            Assert.NotEmpty(Files.Json(Files.Read(bytes)));
        });
    }

    private static byte[] WithADamagedPart(byte[] book, Mutator mutator)
    {
        using var copy = new MemoryStream();
        copy.Write(book);
        using (var zip = new ZipArchive(copy, ZipArchiveMode.Update, leaveOpen: true))
        using (var part = zip.GetEntry(mutator.OneOf("xl/worksheets/sheet1.xml", "xl/sharedStrings.xml"))!.Open())
        {
            var content = new byte[part.Length];
            part.ReadExactly(content);
            part.SetLength(0);
            part.Write(mutator.Mutate(content));
        }

        return copy.ToArray();
    }
}
