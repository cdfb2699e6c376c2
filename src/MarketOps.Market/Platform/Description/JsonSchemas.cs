using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;

namespace MarketOps.Market.Platform;

/// <summary>
/// The JSON Schemas of one document, made from the serializer's own view of the contracts. Each record and enumeration is defined
/// once under its name, so that code generators make one type of it; .NET's exporter would write them inline.
/// </summary>
/// <param name="home">Where the document keeps <see cref="Definitions"/>, such as <c>#/components/schemas/</c>.</param>
/// <param name="closed">Whether unknown fields are refused, as they are in what the market is sent. What it sends may grow.</param>
internal sealed class JsonSchemas(string home, bool closed = false)
{
    private readonly SortedDictionary<string, JsonObject> _definitions = new(StringComparer.Ordinal);

    public JsonObject Definitions => new(_definitions.Select(entry => KeyValuePair.Create(entry.Key, (JsonNode?)entry.Value.DeepClone())));

    /// <summary>A schema that refers to nothing outside itself.</summary>
    public static JsonObject SelfContained(string title, Type message)
    {
        var schemas = new JsonSchemas("#/$defs/", closed: message.IsAssignableTo(typeof(ICommand)) || message.IsAssignableTo(typeof(Query)));
        var schema = schemas.Record(message);
        schema.Insert(0, "$schema", "https://json-schema.org/draft/2020-12/schema");
        schema.Insert(1, "title", title);
        if (schemas._definitions.Count > 0)
            schema["$defs"] = schemas.Definitions;
        return schema;
    }

    /// <summary>The fields that are written on the wire.</summary>
    public static IEnumerable<JsonPropertyInfo> FieldsOf(Type record) => MarketJson.Options.GetTypeInfo(record).Properties.Where(field => field.Get is not null);

    /// <summary>A record with nothing set, whose optional fields therefore hold their defaults.</summary>
    public static object Blank(Type record)
    {
        var constructor = (ConstructorInfo)MarketJson.Options.GetTypeInfo(record).ConstructorAttributeProvider!;
        return constructor.Invoke([.. constructor.GetParameters().Select(parameter => parameter.HasDefaultValue ? Type.Missing : null)]);
    }

    public JsonObject Of(Type type)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        var info = MarketJson.Options.GetTypeInfo(type);
        return type == typeof(ICommand) ? Defined("BatchEntry", () => new() { ["oneOf"] = new JsonArray([.. info.PolymorphismOptions!.DerivedTypes.OrderBy(derived => derived.DerivedType.Name, StringComparer.Ordinal).Select(BatchEntry)]) })
            : type.IsEnum ? Defined(type.Name, () => Choice(type))
            : info.Kind == JsonTypeInfoKind.Object ? Defined(type.GenericTypeArguments.FirstOrDefault()?.Name + type.Name.Split('`')[0], () => Record(type))
            : info.Kind == JsonTypeInfoKind.Enumerable ? new() { ["type"] = "array", ["items"] = Of(info.ElementType!) }
            : Scalar(type);
    }

    private static JsonObject Scalar(Type type) => type.Name switch
    {
        nameof(Decimal) or nameof(Double) => new() { ["type"] = "number" },
        nameof(Int32) => new() { ["type"] = "integer", ["format"] = "int32" },
        nameof(Int64) => new() { ["type"] = "integer", ["format"] = "int64" },
        nameof(Boolean) => new() { ["type"] = "boolean" },
        nameof(String) => new() { ["type"] = "string" },
        nameof(DateTimeOffset) => new() { ["type"] = "string", ["format"] = "date-time" },
        nameof(DateOnly) => new() { ["type"] = "string", ["format"] = "date" },
        nameof(TimeOnly) => new() { ["type"] = "string", ["pattern"] = "^([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9])?$" },
        nameof(JsonElement) => [],
        _ => throw new NotSupportedException($"The contracts have no JSON Schema for {type}. Use a record or a list."),
    };

    private static JsonObject Choice(Type type)
    {
        var members = type.GetFields(BindingFlags.Public | BindingFlags.Static).Select(member => (Name: Text.Of(member.GetValue(null)), Meaning: XmlDocs.Of(member))).ToArray();
        var meanings = members.Where(member => member.Meaning is not null).Select(member => $"- `{member.Name}`: {member.Meaning}");
        return Described(
            new() { ["type"] = "string", ["enum"] = new JsonArray([.. members.Select(member => (JsonNode?)member.Name)]) },
            string.Join('\n', meanings.Prepend(XmlDocs.Of(type))).Trim());
    }

    private static JsonObject Described(JsonObject schema, string? description)
    {
        if (!string.IsNullOrEmpty(description))
            schema.Insert(0, "description", description);
        return schema;
    }

    private static JsonObject OrNull(JsonObject schema)
    {
        if (schema["type"] is not { } type)
            return new() { ["anyOf"] = new JsonArray(schema, new JsonObject { ["type"] = "null" }) };
        schema["type"] = new JsonArray(type.DeepClone(), "null");
        return schema;
    }

    private JsonObject Defined(string name, Func<JsonObject> define)
    {
        if (_definitions.TryAdd(name, []))
            _definitions[name] = define();
        return new() { ["$ref"] = home + name };
    }

    private JsonObject BatchEntry(JsonDerivedType command) => Defined($"{command.DerivedType.Name}Entry", () =>
    {
        var schema = Record(command.DerivedType);
        schema["properties"]!.AsObject().Insert(0, Batch.NameField, new JsonObject { ["const"] = (string?)command.TypeDiscriminator });
        schema["required"]!.AsArray().Insert(0, Batch.NameField);
        return schema;
    });

    private JsonObject Record(Type type)
    {
        var blank = Blank(type);
        JsonObject properties = [];
        JsonArray required = [];
        foreach (var field in FieldsOf(type))
        {
            var schema = Of(field.PropertyType);
            schema = Described(field.IsGetNullable ? OrNull(schema) : schema, XmlDocs.Of((MemberInfo)field.AttributeProvider!));
            if (field.IsRequired)
                required.Add((JsonNode)field.Name);
            else if (field.Set is null && field.AssociatedParameter is null)
                schema["readOnly"] = true;
            else if (field.Get!(blank) is { } standard)
                schema["default"] = JsonSerializer.SerializeToNode(standard, field.PropertyType, MarketJson.Options);
            properties[field.Name] = schema;
        }

        if (type == typeof(Batch))
            (properties["commands"]!["minItems"], properties["commands"]!["maxItems"]) = (1, Batch.MaxCommands);
        JsonObject record = new() { ["type"] = "object", ["properties"] = properties, ["required"] = required };
        if (closed)
            record["additionalProperties"] = false;
        return Described(record, XmlDocs.Of(type));
    }
}
