using System.Buffers.Text;
using System.Globalization;
using System.Text;

namespace MarketOps.Market.Platform;

/// <summary>Where a page begins: at a document's key, and a row within it. Callers see it as an opaque token.</summary>
internal readonly record struct Cursor(string Key, long Row)
{
    public static Cursor Parse(string? token, Faults faults)
    {
        if (token is null)
            return new("", 0);
        var parts = Base64Url.IsValid(token) ? Encoding.UTF8.GetString(Base64Url.DecodeFromChars(token)).Split(' ', 2) : [];
        if (parts is [var row, var key] && !key.Contains('\0') && long.TryParse(row, NumberStyles.None, CultureInfo.InvariantCulture, out var number))
            return new(key, number);
        faults.Add(FaultCodes.WrongType, "after", "It must be the `next` of an earlier page.", value: token);
        return new("", 0);
    }

    public override string ToString() => Base64Url.EncodeToString(Encoding.UTF8.GetBytes($"{Row} {Key}"));
}
