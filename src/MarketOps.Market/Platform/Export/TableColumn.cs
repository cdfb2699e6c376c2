using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace MarketOps.Market.Platform;

/// <summary>One field of a query's rows. A record inside a row gives a column for each of its fields, and a list gives one of JSON.</summary>
/// <param name="Type">Of its values: text, a number, a flag, a day or an instant.</param>
internal sealed record TableColumn(string Name, Type Type, Func<object, object?> ValueIn)
{
    private static readonly Type[] Plain = [typeof(string), typeof(bool), typeof(int), typeof(long), typeof(decimal), typeof(double), typeof(DateOnly), typeof(DateTimeOffset)];

    /// <summary>For files and terminals, never for a page: it leaves such signs as <c>+</c> and <c>&lt;</c> as they are.</summary>
    public static JsonSerializerOptions ReadableJson { get; } = new(MarketJson.Options) { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static TableColumn[] Of(Type row) => [.. Within(row, "", whole => whole)];

    private static IEnumerable<TableColumn> Within(Type record, string prefix, Func<object, object?> recordIn) => JsonSchemas.FieldsOf(record).SelectMany(field =>
    {
        var (name, type) = (prefix + field.Name, Nullable.GetUnderlyingType(field.PropertyType) ?? field.PropertyType);
        return Plain.Contains(type) ? [new(name, type, FieldIn)]
            : type.IsEnum || type == typeof(TimeOnly) ? [new(name, typeof(string), row => Text.Of(FieldIn(row)))]
            : MarketJson.Options.GetTypeInfo(type).Kind == JsonTypeInfoKind.Object && !type.IsAbstract ? Within(type, name + ".", FieldIn)
            : [new(name, typeof(string), row => FieldIn(row) is { } value ? JsonSerializer.Serialize(value, type, ReadableJson) : null)];

        object? FieldIn(object row) => recordIn(row) is { } holder ? field.Get!(holder) : null;
    });
}
