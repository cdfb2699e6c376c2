using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;
using MarketOps.Contracts;
using MarketOps.Market.Platform;
using MarketOps.Sandbox;
using MarketOps.Sandbox.Sheets;

namespace MarketOps.Cli.Submit;

/// <summary>A file of the API's own commands: a batch, a list, or one. Names may be in any letter case, and numbers may be quoted.</summary>
internal static class JsonCommands
{
    private static readonly Dictionary<string, Type> Types = MarketJson.Options.GetTypeInfo(typeof(ICommand)).PolymorphismOptions!.DerivedTypes
        .ToDictionary(derived => Sheet.Letters((string)derived.TypeDiscriminator!), derived => derived.DerivedType);

    public static List<Entry> Read(string path, string text)
    {
        var root = Parse(path, text);
        var listed = root.ValueKind == JsonValueKind.Array ? root : root.ValueKind == JsonValueKind.Object && root.GetPropertyCount() == 1 ? Find(root, "commands") : null;
        List<string> errors = [];
        List<Entry> entries = [];
        foreach (var (i, element) in (listed is { ValueKind: JsonValueKind.Array } list ? list.EnumerateArray().ToArray() : [root]).Index().TakeWhile(_ => errors.Count < SubmissionSheet.MostErrors))
        {
            var (place, faults) = (listed is null ? path : $"{path}, command {i + 1}", new Faults());
            if (Decode(element, listed is null ? Path.GetFileNameWithoutExtension(path) : "", place, faults) is { } command)
                entries.Add(new(place, _ => command, Revision: 0));
            errors.AddRange(faults.All.Take(SubmissionSheet.MostErrors).Select(fault => Submission.Describe(place, fault)));
        }

        return errors.Count == 0 ? entries : throw new CaseException(string.Join('\n', errors));
    }

    private static JsonElement Parse(string path, string text)
    {
        try
        {
            var root = JsonElement.Parse(text, new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip, AllowDuplicateProperties = false, MaxDepth = MessageDecoder.MostDepth });

            // The parser lets half of a surrogate pair through, and fails only when that text is read.
            using var everyText = new Utf8JsonWriter(Stream.Null);
            root.WriteTo(everyText);
            return root;
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException)
        {
            throw new CaseException($"{path}{((failure as JsonException)?.LineNumber is { } line ? $", line {line + 1}" : "")}: this is not JSON. {failure.Message.Split(" LineNumber:")[0]}");
        }
    }

    private static JsonElement? Find(JsonElement holder, string name) =>
        holder.EnumerateObject().Where(member => Sheet.Letters(member.Name) == Sheet.Letters(name)).Select(member => (JsonElement?)member.Value).FirstOrDefault();

    /// <param name="fileName">Names a lone command that does not name itself, as the examples' files do.</param>
    private static ICommand? Decode(JsonElement element, string fileName, string place, Faults faults)
    {
        var name = element.ValueKind == JsonValueKind.Object ? Find(element, Batch.NameField)?.ToString() : throw new CaseException($"{place}: it must be an object.");
        var type = Types.GetValueOrDefault(Sheet.Letters(name ?? fileName)) ?? throw new CaseException(name is null
            ? $"{place}: it needs its name in \"{Batch.NameField}\", such as \"submit-offer\"."
            : $"{place}: there is no command '{SheetRow.Excerpt(name)}'.");
        var fields = Spelt(element, type, place)!.AsObject();
        if (fields.Select(field => field.Key).FirstOrDefault(key => Sheet.Letters(key) == Sheet.Letters(Batch.NameField)) is { } nameField)
            fields.Remove(nameField);
        return (ICommand?)MessageDecoder.Decode(MarketJson.NameOf(type), Encoding.UTF8.GetBytes(fields.ToJsonString()), type, faults).Message;
    }

    /// <summary>A value in the API's own spelling. What cannot be matched is left for the decoder to refuse.</summary>
    private static JsonNode? Spelt(JsonElement value, Type type, string place)
    {
        var info = MarketJson.Options.GetTypeInfo(type = Nullable.GetUnderlyingType(type) ?? type);
        switch (info.Kind, value.ValueKind)
        {
            case (JsonTypeInfoKind.Enumerable, JsonValueKind.Array):
                return new JsonArray([.. value.EnumerateArray().Select(item => Spelt(item, info.ElementType!, place))]);
            case (JsonTypeInfoKind.Object, JsonValueKind.Object):
                JsonObject fields = [];
                foreach (var member in value.EnumerateObject())
                {
                    var known = info.Properties.FirstOrDefault(field => field.Name == member.Name) ?? info.Properties.FirstOrDefault(field => Sheet.Letters(field.Name) == Sheet.Letters(member.Name));
                    if (!fields.TryAdd(known?.Name ?? member.Name, Spelt(member.Value, known?.PropertyType ?? typeof(JsonElement), place)))
                        throw new CaseException($"{place}: '{known?.Name}' is given twice.");
                }

                return fields;
            case (_, JsonValueKind.String) when type.IsEnum:
                return Enum.GetNames(type).Where(choice => Sheet.Letters(choice) == Sheet.Letters(value.GetString()!)).Select(JsonNamingPolicy.CamelCase.ConvertName).FirstOrDefault(value.GetString());
            case (_, JsonValueKind.String or JsonValueKind.Number) when (type == typeof(decimal) || type == typeof(long) || type == typeof(int)) && Numerals.Read(value.ToString().Trim(), '.', isCertain: false) is (var number, null):
                return type != typeof(decimal) && decimal.IsInteger(number) ? decimal.Truncate(number) : number;
            case (_, JsonValueKind.String) when type == typeof(DateTimeOffset):
                return value.GetString()!.Replace(' ', 'T');
            default:
                return JsonNode.Parse(JsonSerializer.Serialize(value));
        }
    }
}
