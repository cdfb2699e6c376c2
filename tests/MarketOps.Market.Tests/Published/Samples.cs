using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;
using MarketOps.Market.Platform;

namespace MarketOps.Market.Tests.Published;

/// <summary>Makes up examples of queries, pages and notices. They borrow what they can from the commands' examples, so that they tell of the same market.</summary>
internal sealed class Samples
{
    private readonly Dictionary<(string Field, Type Type), JsonNode> _known = new()
    {
        [("lmp", typeof(decimal))] = 31.5m,
        [("energy", typeof(decimal))] = 28,
        [("congestion", typeof(decimal))] = 3,
        [("loss", typeof(decimal))] = 0.5m,
        [("participant", typeof(string))] = "gen",
        [("account", typeof(string))] = "gen",
        [("day", typeof(DateOnly))] = "2026-07-15",
        [("operatingDay", typeof(DateOnly))] = "2026-07-15",
        [("start", typeof(DateTimeOffset))] = "2026-07-15T18:00:00Z",
        [("end", typeof(DateTimeOffset))] = "2026-07-15T19:00:00Z",
        [("mw", typeof(decimal))] = 100,
    };

    public Samples(IEnumerable<(Type Type, JsonNode Example)> written)
    {
        foreach (var (type, example) in written)
            Learn("", type, example);
    }

    public JsonNode Of(Type message) => Make("", message)!;

    private void Learn(string name, Type type, JsonNode? value)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        var info = MarketJson.Options.GetTypeInfo(type);
        if (value is JsonArray items && info.ElementType is { } element)
        {
            foreach (var item in items)
                Learn(name, element, item);
        }
        else if (value is not null)
        {
            // A record or a choice means the same under any field's name.
            _known.TryAdd((type.IsEnum || value is JsonObject ? "" : name, type), value);
            foreach (var field in info.Properties)
                Learn(field.Name, field.PropertyType, (value as JsonObject)?[field.Name]);
        }
    }

    private JsonNode? Make(string name, Type type)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        var info = MarketJson.Options.GetTypeInfo(type);
        if ((_known.GetValueOrDefault((name, type)) ?? _known.GetValueOrDefault(("", type))) is { } known)
            return known.DeepClone();
        if (info.Kind == JsonTypeInfoKind.Enumerable)
            return new JsonArray(Make(name, info.ElementType!));
        if (info.Kind == JsonTypeInfoKind.Object)
        {
            var fields = JsonSchemas.FieldsOf(type).Where(field => field.IsRequired || !type.IsAssignableTo(typeof(Query)));
            return new JsonObject(fields.Select(field => KeyValuePair.Create(field.Name, field.IsGetNullable ? null : Make(field.Name, field.PropertyType))));
        }

        return type.IsEnum ? Text.Of(Enum.GetValues(type).GetValue(0)) : type.Name switch
        {
            nameof(String) => $"example-{JsonNamingPolicy.KebabCaseLower.ConvertName(name)}",
            nameof(Boolean) => true,
            nameof(DateOnly) => "2026-07-15",
            nameof(DateTimeOffset) => "2026-07-14T14:00:00Z",
            nameof(TimeOnly) => "11:00:00",
            nameof(JsonElement) => new JsonObject(),
            _ => (JsonNode)(name.EndsWith("Mw", StringComparison.Ordinal) ? 100 : 1),
        };
    }
}
