using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace MarketOps.Market.Platform;

/// <summary>Turns a sender's bytes into a message, or into faults. Nothing that it is given makes it throw.</summary>
internal static class MessageDecoder
{
    public const int MostBytes = 16 * 1024 * 1024;
    public const int MostDepth = 16;

    /// <param name="type">Null when the message is refused already, and only its digest is wanted.</param>
    /// <returns>The message, if it has no fault, and a digest that spacing and the order of fields do not change.</returns>
    public static (object? Message, string Digest) Decode(string name, ReadOnlyMemory<byte> body, Type? type, Faults faults)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(Encoding.UTF8.GetBytes(name + "\n"));
        using var document = Parse(body, hash, faults);
        if (document is null)
            hash.AppendData(body.Span);
        else if (type is not null)
            MessageShape.Check(document.RootElement, type, faults);
        var message = document is null || type is null || faults.Any ? null
            : type == typeof(Batch) ? BatchDecoder.Decode(document.RootElement, faults)
            : document.Deserialize(type, MarketJson.Options);
        return (message, Convert.ToHexStringLower(hash.GetHashAndReset()));
    }

    private static JsonDocument? Parse(ReadOnlyMemory<byte> body, IncrementalHash hash, Faults faults)
    {
        if (!faults.Require(body.Length <= MostBytes, FaultCodes.TooLarge, "", $"A message may have {MostBytes} bytes.", MostBytes))
            return null;
        var json = body.Span.StartsWith(Encoding.UTF8.Preamble) ? body[Encoding.UTF8.Preamble.Length..] : body;
        JsonDocument? document = null;
        try
        {
            document = JsonDocument.Parse(json, new() { MaxDepth = MostDepth, AllowDuplicateProperties = false });
            var canonical = new System.Buffers.ArrayBufferWriter<byte>(body.Length + 1);
            using (var writer = new Utf8JsonWriter(canonical, new() { SkipValidation = true }))
                WriteSorted(document.RootElement, writer);
            hash.AppendData(canonical.WrittenSpan);
            return document;
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException or ArgumentException)
        {
            document?.Dispose();
            if (IsTooDeep(json.Span))
                faults.Add(FaultCodes.TooLarge, "", $"A message may be nested {MostDepth} deep.", MostDepth);
            else
                faults.Add(FaultCodes.MalformedJson, "", $"The body is not JSON in UTF-8: {Text.Storable(failure.Message, 300)}");
            return null;
        }
    }

    private static bool IsTooDeep(ReadOnlySpan<byte> json)
    {
        var reader = new Utf8JsonReader(json);
        try
        {
            while (reader.Read())
            {
                if (reader is { CurrentDepth: >= MostDepth, TokenType: JsonTokenType.StartObject or JsonTokenType.StartArray })
                    return true;
            }

            return false;
        }
        catch (JsonException)
        {
            return false;
        }
    }

    private static (string Name, JsonElement Value)[] SortedFields(JsonElement element)
    {
        var fields = new (string Name, JsonElement Value)[element.GetPropertyCount()];
        var count = 0;
        foreach (var property in element.EnumerateObject())
            fields[count++] = (property.Name, property.Value);
        Array.Sort(fields, static (one, other) => string.CompareOrdinal(one.Name, other.Name));
        return fields;
    }

    // Reading each string here also finds broken UTF-8, which the parser lets through.
    private static void WriteSorted(JsonElement element, Utf8JsonWriter writer)
    {
        switch (element.ValueKind)
        {
            case JsonValueKind.Object:
                writer.WriteStartObject();
                foreach (var (name, value) in SortedFields(element))
                {
                    writer.WritePropertyName(name);
                    WriteSorted(value, writer);
                }

                writer.WriteEndObject();
                break;
            case JsonValueKind.Array:
                writer.WriteStartArray();
                foreach (var item in element.EnumerateArray())
                    WriteSorted(item, writer);
                writer.WriteEndArray();
                break;
            case JsonValueKind.String:
                writer.WriteStringValue(element.GetString());
                break;
            default:
                element.WriteTo(writer);
                break;
        }
    }
}
