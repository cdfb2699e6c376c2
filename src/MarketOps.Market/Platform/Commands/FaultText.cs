using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace MarketOps.Market.Platform;

/// <summary>A fault's field or message, which is put together only if its check fails. A large command passes tens of thousands of checks.</summary>
[InterpolatedStringHandler]
internal readonly struct FaultText
{
    private readonly string? _plain;
    private readonly StringBuilder? _built;

    public FaultText(int literalLength, int formattedCount, bool holds, out bool isNeeded) =>
        _built = (isNeeded = !holds) ? new(literalLength + (8 * formattedCount)) : null;

    private FaultText(string plain) => _plain = plain;

    public static implicit operator FaultText(string plain) => new(plain);

    public void AppendLiteral(string text) => _built!.Append(text);

    public void AppendFormatted<T>(T value, string? format = null) => _built!.Append(value is IFormattable number ? number.ToString(format, CultureInfo.InvariantCulture) : value?.ToString());

    public override string ToString() => _plain ?? _built?.ToString() ?? "";
}
