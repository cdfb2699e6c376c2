using System.Text.Json;
using MarketOps.Sandbox.Sheets;

namespace MarketOps.Sandbox.PglibUc;

/// <summary>A JSON value that knows where it stands, so that a fault can name the place.</summary>
internal readonly record struct JsonPlace(string File, string Place, JsonElement Value)
{
    public JsonPlace this[string name] => Find(name) ?? throw Fault($"'{name}' is missing");

    public static JsonPlace Read(string path)
    {
        var text = TextFile.Read(path);
        try
        {
            var root = JsonElement.Parse(text, new JsonDocumentOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });

            // The parser lets half of a surrogate pair through, and fails only when that text is read.
            using (var everyText = new Utf8JsonWriter(Stream.Null))
                root.WriteTo(everyText);
            return new(path, "", root);
        }
        catch (InvalidOperationException)
        {
            throw new CaseException($@"{path}: a \u escape in it is half of a character.");
        }
        catch (JsonException failure)
        {
            throw new CaseException($"{path}, line {failure.LineNumber + 1}: this is not JSON. {failure.Message.Split(" LineNumber:")[0]}");
        }
    }

    /// <summary>A member whose name is spelt so, or else in another letter case.</summary>
    public JsonPlace? Find(string name) => Of(JsonValueKind.Object, "an object").TryGetProperty(name, out var member)
        ? Member(name, member)
        : Value.EnumerateObject().Where(other => other.Name.Equals(name, StringComparison.OrdinalIgnoreCase)).Select(other => other.Value).ToArray() is [var only] ? Member(name, only) : null;

    public List<(string Name, JsonPlace Value)> Members()
    {
        var (members, names) = (new List<(string, JsonPlace)>(), new HashSet<string>());
        foreach (var member in Of(JsonValueKind.Object, "an object").EnumerateObject())
            members.Add(names.Add(member.Name) ? (member.Name, Member(member.Name, member.Value)) : throw Fault($"'{member.Name}' is listed twice"));
        return members;
    }

    public JsonPlace[] Items()
    {
        var (file, place) = (File, Place);
        return [.. Of(JsonValueKind.Array, "a list").EnumerateArray().Select((item, index) => new JsonPlace(file, $"{place}[{index}]", item))];
    }

    public double Number() =>
        Of(JsonValueKind.Number, "a number").TryGetDouble(out var number) && Math.Abs(number) <= 1e9 ? number : throw Fault($"{Value} is beyond 1e9");

    public double Amount() => Number() is >= 0 and var amount ? amount : throw Fault($"{Value} is negative");

    public int Count() => Amount() is var count && double.IsInteger(count) ? (int)count : throw Fault($"{Value} is not a whole number");

    public bool Flag() => Value.ValueKind is JsonValueKind.True or JsonValueKind.False
        ? Value.GetBoolean()
        : Number() switch { 0 => false, 1 => true, _ => throw Fault($"{Value} is neither 0 nor 1") };

    public CaseException Fault(string cause) => new($"{File}{(Place == "" ? "" : ", ")}{Place}: {cause}.");

    private JsonPlace Member(string name, JsonElement value) => new(File, Place == "" ? name : $"{Place}.{name}", value);

    private JsonElement Of(JsonValueKind kind, string expected)
    {
        if (Value.ValueKind == kind)
            return Value;
        throw Fault($"it must be {expected}, not {Value.ValueKind switch { JsonValueKind.Object => "an object", JsonValueKind.Array => "a list", _ => Value.GetRawText() }}");
    }
}
