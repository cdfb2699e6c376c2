using System.Reflection;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using MarketOps.Market.Platform;

namespace MarketOps.Market.Tests.Published;

/// <param name="IsWrittenByHand">Whether its example is, rather than generated.</param>
internal sealed record Message(string Name, Type Type, bool IsWrittenByHand = false)
{
    public string SchemaPath => $"contracts/schemas/{Name}.schema.json";

    public string ExamplePath => $"contracts/examples/{Name}.json";
}

/// <summary>What the code says that <c>contracts/</c> and <c>docs/refusals.md</c> should hold.</summary>
internal static class ContractFiles
{
    public static readonly string Root = FindRoot();

    private static readonly Catalog Catalog = new();

    private static readonly JsonSerializerOptions Readable = new() { WriteIndented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static Message[] Messages { get; } =
    [
        .. Catalog.Commands.Values.Select(kind => new Message(kind.Name, kind.Type, IsWrittenByHand: true)),
        new("reply", typeof(Reply), IsWrittenByHand: true),
        new("problem", typeof(Problem), IsWrittenByHand: true),
        .. Catalog.Queries.Values.SelectMany(kind => new Message[] { new($"{kind.Name}-query", kind.Type), new($"{kind.Name}-page", kind.PageType) }),
        .. typeof(INotice).Assembly.GetExportedTypes().Where(type => !type.IsAbstract && type.IsAssignableTo(typeof(INotice))).Select(type => new Message(MarketJson.NameOf(type), type, IsWrittenByHand: true)),
    ];

    public static FieldInfo[] Codes { get; } = [.. typeof(FaultCodes).GetFields().Where(field => field.IsLiteral).OrderBy(field => (string?)field.GetValue(null), StringComparer.Ordinal)];

    /// <summary>The text of each generated file, by its path in the repository.</summary>
    public static Dictionary<string, string> Generate()
    {
        Dictionary<string, string> files = new()
        {
            ["contracts/openapi.json"] = Write(ApiDocument.Of(Catalog)),
            ["contracts/asyncapi.json"] = Write(AsyncApiDocument.Of(Catalog)),
            ["docs/refusals.md"] = Refusals(),
        };
        var samples = new Samples(
            from message in Messages.OrderBy(message => message.Name, StringComparer.Ordinal)
            let example = message.IsWrittenByHand ? Read(message.ExamplePath) : null
            where example is not null
            select (message.Type, JsonNode.Parse(example)!));
        foreach (var message in Messages)
        {
            files[message.SchemaPath] = Write(JsonSchemas.SelfContained(message.Name, message.Type));
            if (!message.IsWrittenByHand)
                files[message.ExamplePath] = Write(samples.Of(message.Type));
        }

        return files;
    }

    /// <summary>Schemas and examples of messages that no longer exist.</summary>
    public static IEnumerable<string> Strays() => Directory.EnumerateDirectories(Path.Combine(Root, "contracts")).SelectMany(Directory.EnumerateFiles)
        .Select(file => Path.GetRelativePath(Root, file).Replace('\\', '/'))
        .Except(Messages.SelectMany(message => new[] { message.SchemaPath, message.ExamplePath }));

    public static string? Read(string path) => File.Exists(Path.Combine(Root, path)) ? File.ReadAllText(Path.Combine(Root, path)) : null;

    private static string Write(JsonNode json) => json.ToJsonString(Readable) + "\n";

    private static string Refusals() => $"""
        <!-- Generated from the summaries of FaultCodes: see development.md. -->
        # Refusals

        A refusal lists every fault of a message, each with one of these codes, the field, the limit and the value that was sent. A warning
        on an accepted reply has the same form. A code never changes its meaning. [Commands and queries](api.md) shows a reply.

        | Code | Rule |
        |---|---|
        {string.Join('\n', Codes.Select(code => $"| `{code.GetValue(null)}` | {XmlDocs.Of(code)?.Replace("|", "\\|", StringComparison.Ordinal)} |"))}

        """;

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "MarketOps.sln")))
            folder = folder.Parent ?? throw new DirectoryNotFoundException("These tests must run inside the repository.");
        return folder.FullName;
    }
}
