using System.Globalization;
using System.Text;
using MarketOps.Market.Platform;

namespace MarketOps.Cli.Export;

/// <summary>A CSV file that is written under another name, and takes its own only when it is whole.</summary>
internal sealed class CsvFile : IDisposable
{
    private readonly string _path;
    private readonly FileStream _stream;
    private readonly StreamWriter _writer;

    public CsvFile(string path, string header)
    {
        _path = path;

        // The name is fixed, so that the next run reuses what a killed one left.
        _stream = new FileStream(path + ".partial", FileMode.Create, FileAccess.Write, FileShare.None, bufferSize: 1 << 16);
        _writer = new StreamWriter(_stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false));
        Row(header.Split(','));
    }

    /// <inheritdoc cref="Csv.Inert"/>
    public static string Text(string? text) => Csv.Inert(text);

    /// <summary>A number with at least so many decimals. It is never rounded, so the files add up as the books do.</summary>
    public static string Number(decimal value, int decimals) => decimal.Round(value, decimals) == value
        ? value.ToString($"F{decimals}", CultureInfo.InvariantCulture)
        : value.ToString(CultureInfo.InvariantCulture).TrimEnd('0');

    public void Row(params ReadOnlySpan<string> fields)
    {
        for (var index = 0; index < fields.Length; index++)
        {
            _writer.Write(Csv.Quoted(fields[index]));
            _writer.Write(index < fields.Length - 1 ? ',' : '\n');
        }
    }

    public void Publish()
    {
        _writer.Flush();
        _stream.Flush(flushToDisk: true);
        _writer.Dispose();
        File.Move(_stream.Name, _path, overwrite: true);
    }

    public void Dispose()
    {
        try
        {
            _writer.Dispose();
        }
        finally
        {
            File.Delete(_stream.Name);
        }
    }
}
