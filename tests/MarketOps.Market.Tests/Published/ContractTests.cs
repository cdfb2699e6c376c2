using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Json.Schema;
using MarketOps.Market.Platform;
using Microsoft.OpenApi;

namespace MarketOps.Market.Tests.Published;

public sealed partial class ContractTests
{
    private static readonly Dictionary<string, string> Generated = ContractFiles.Generate();

    [Fact]
    public void TheFilesAreWhatTheCodeGenerates()
    {
        if (Environment.GetEnvironmentVariable("MARKETOPS_WRITE_CONTRACTS") == "1")
        {
            foreach (var stray in ContractFiles.Strays().ToArray())
                File.Delete(Path.Combine(ContractFiles.Root, stray));
            Directory.CreateDirectory(Path.Combine(ContractFiles.Root, "contracts", "schemas"));
            foreach (var (path, text) in Generated)
                File.WriteAllText(Path.Combine(ContractFiles.Root, path), text);
        }

        AssertNone(
            "These differ from the code. Run contracts/regenerate",
            Generated.Where(file => ContractFiles.Read(file.Key) != file.Value).Select(file => file.Key).Concat(ContractFiles.Strays()));
    }

    [Fact]
    public void EveryMessageHasAnExampleThatItsSchemaAndTheDecoderAccept()
    {
        Assert.Distinct(ContractFiles.Messages.Select(message => message.Name));
        AssertNone("Write or mend these examples", ContractFiles.Messages.SelectMany(message => FaultsOf(message).Select(fault => $"{message.ExamplePath}: {fault}")));

        static IEnumerable<string> FaultsOf(Message message) =>
            (message.IsWrittenByHand ? ContractFiles.Read(message.ExamplePath) : Generated[message.ExamplePath]) is { } example
                ? [.. SchemaFaults(message, example).Take(3), .. DecoderFaults(message, example)]
                : ["it is missing"];
    }

    [Theory]
    [InlineData("revoke-credential", """{}""")]
    [InlineData("revoke-credential", """{"credentialId": null}""")]
    [InlineData("revoke-credential", """{"credentialId": "a", "more": 1}""")]
    [InlineData("report-telemetry", """{"at": "yesterday"}""")]
    [InlineData("issue-credential", """{"credentialId": "a", "secretHash": "a", "name": "a", "role": "king"}""")]
    [InlineData("batch", """{"commands": []}""")]
    [InlineData("batch", """{"commands": [{"credentialId": "a"}]}""")]
    [InlineData("batch", """{"commands": [{"command": "open-market", "credentialId": "a"}]}""")]
    public void ASchemaRefusesWhatTheDecoderRefuses(string name, string body)
    {
        var message = ContractFiles.Messages.Single(message => message.Name == name);

        Assert.NotEmpty(SchemaFaults(message, body));
        Assert.NotEmpty(DecoderFaults(message, body));
    }

    [Fact]
    public void TheOpenApiDocumentIsValidAndHasDescriptionsAndDefaults()
    {
        var (document, diagnostic) = OpenApiDocument.Parse(Generated["contracts/openapi.json"], "json");

        AssertNone("OpenAPI", diagnostic!.Errors.Concat(diagnostic.Warnings).Select(error => error.ToString()));
        var baseMva = document!.Components!.Schemas![nameof(NetworkModel)].Properties!["baseMva"];
        Assert.Equal(("The base of the per-unit impedances.", "100"), (baseMva.Description, baseMva.Default?.ToJsonString()));
    }

    [Fact]
    public void EveryCodeHasItsRuleAndATestThatNamesIt()
    {
        var named = Directory.EnumerateFiles(Path.Combine(ContractFiles.Root, "tests"), "*Tests.cs", SearchOption.AllDirectories)
            .SelectMany(file => CodeName().Matches(File.ReadAllText(file)).Select(match => match.Groups[1].Value));

        Assert.Distinct(ContractFiles.Codes.Select(code => code.GetValue(null)));
        AssertNone("These codes need a <summary> that states the rule", ContractFiles.Codes.Where(code => XmlDocs.Of(code) is null).Select(code => code.Name));
        AssertNone("These codes need a boundary test that names them", ContractFiles.Codes.Select(code => code.Name).Except(named));
    }

    private static IEnumerable<string> SchemaFaults(Message message, string json)
    {
        var schema = JsonSchema.FromText(Generated[message.SchemaPath], new BuildOptions { SchemaRegistry = new() });
        var result = schema.Evaluate(JsonElement.Parse(json), new() { OutputFormat = OutputFormat.List, RequireFormatValidation = true });
        return result.IsValid ? [] : (result.Details ?? []).SelectMany(part => part.Errors?.Values.Select(error => $"{part.InstanceLocation} {error}") ?? []).DefaultIfEmpty("invalid");
    }

    private static IEnumerable<string> DecoderFaults(Message message, string json)
    {
        if (!message.Type.IsAssignableTo(typeof(ICommand)) && !message.Type.IsAssignableTo(typeof(Query)))
            return JsonSerializer.Deserialize(json, message.Type, MarketJson.Options) is null ? ["it is null"] : [];
        var faults = new Faults();
        var (decoded, _) = MessageDecoder.Decode(message.Name, Encoding.UTF8.GetBytes(json), message.Type, faults);
        return faults.All.Concat((decoded as Batch)?.Commands.OfType<UnreadableCommand>().SelectMany(entry => entry.Faults) ?? []).Select(fault => $"{fault.Field} {fault.Message}");
    }

    private static void AssertNone(string advice, IEnumerable<string> found)
    {
        string[] all = [.. found];
        Assert.True(all.Length == 0, $"{advice}:\n{string.Join('\n', all)}");
    }

    [GeneratedRegex(@"\bFaultCodes\.(\w+)")]
    private static partial Regex CodeName();
}
