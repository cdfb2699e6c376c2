using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace MarketOps.Contracts;

/// <summary>How messages are named and written, on every transport.</summary>
public static class MarketJson
{
    /// <summary>Camel-case fields and enumerations, and instants in UTC. Unknown fields are passed over, so that replies can grow.</summary>
    public static JsonSerializerOptions Options { get; } = CreateOptions();

    /// <summary>A message's name on the wire: <c>submit-offer</c> for <see cref="SubmitOffer"/>, <c>prices</c> for <see cref="PricesQuery"/>.</summary>
    public static string NameOf(Type message)
    {
        var name = typeof(Query).IsAssignableFrom(message) ? message.Name[..^nameof(Query).Length] : message.Name;
        return JsonNamingPolicy.KebabCaseLower.ConvertName(name);
    }

    /// <summary>An instant as ISO 8601 in UTC, such as <c>2026-03-08T05:00:00Z</c>.</summary>
    public static string Format(DateTimeOffset instant) =>
        instant.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFFF'Z'", CultureInfo.InvariantCulture);

    private static JsonSerializerOptions CreateOptions()
    {
        var options = new JsonSerializerOptions
        {
            PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
            RespectNullableAnnotations = true,
            RespectRequiredConstructorParameters = true,
            TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { NameBatchEntries } },
            AllowOutOfOrderMetadataProperties = true,
            Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false), new UtcConverter() },
        };
        options.MakeReadOnly();
        return options;
    }

    private static void NameBatchEntries(JsonTypeInfo info)
    {
        if (info.Type != typeof(ICommand))
            return;
        info.PolymorphismOptions = new() { TypeDiscriminatorPropertyName = Batch.NameField };
        foreach (var type in info.Type.Assembly.GetExportedTypes().Where(type => !type.IsAbstract && type.IsAssignableTo(info.Type) && type != typeof(Batch)))
            info.PolymorphismOptions.DerivedTypes.Add(new(type, NameOf(type)));
    }

    private sealed class UtcConverter : JsonConverter<DateTimeOffset>
    {
        public override DateTimeOffset Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.GetDateTimeOffset().ToUniversalTime();

        public override void Write(Utf8JsonWriter writer, DateTimeOffset value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.UtcDateTime);
    }
}
