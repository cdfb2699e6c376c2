using System.Collections.Frozen;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using Marten;

namespace MarketOps.Market.Platform;

/// <summary>How events and documents are written, whether in the database or in an auditor's bundle.</summary>
internal static class StoredJson
{
    public static FrozenDictionary<string, Type> Types { get; } = Catalog.Events.ToFrozenDictionary(stored => stored.Name, stored => stored.Type);

    public static FrozenDictionary<Type, string> Names { get; } = Types.ToFrozenDictionary(stored => stored.Value, stored => stored.Key);

    public static ISerializer Serializer { get; } = Make();

    public static byte[] Write(object value) => Encoding.UTF8.GetBytes(Serializer.ToJson(value));

    public static object Read(Type type, byte[] json)
    {
        using var stream = new MemoryStream(json, writable: false);
        return Serializer.FromJson(type, stream);
    }

    private static ISerializer Make()
    {
        var options = new StoreOptions();
        options.UseSystemTextJsonForSerialization(
            // A stored event is read as it was written, whatever a later contract requires of new messages.
            new JsonSerializerOptions(MarketJson.Options) { RespectRequiredConstructorParameters = false, RespectNullableAnnotations = false },
            Weasel.Core.EnumStorage.AsString,
            Weasel.Core.Casing.CamelCase,
            json => json.DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull);
        return options.Serializer();
    }
}
