using System.CommandLine;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using MarketOps.Client;
using MarketOps.Contracts;
using MarketOps.Market.Platform;

namespace MarketOps.Cli.Commands;

/// <summary>An option for each of a query's filters: <c>--line-item</c> for <c>lineItem</c>.</summary>
internal sealed class QueryOptions
{
    private readonly Type _query;
    private readonly (string Field, Option<string> Option)[] _filters;

    public QueryOptions(Command command, Type query)
    {
        _query = query;
        _filters = [.. JsonSchemas.FieldsOf(query).Where(field => field.DeclaringType != typeof(Query)).Select(field => (field.Name, OptionFor(field)))];
        foreach (var (_, option) in _filters)
            command.Add(option);
    }

    /// <summary>The options that must be given, each with a value of its kind.</summary>
    public string Example => string.Join(' ', _filters.Select(filter => filter.Option).Where(option => option.Required).Select(option => $"{option.Name} " + option.HelpName switch
    {
        "YYYY-MM-DD" => "2026-07-15",
        "INSTANT" => "2026-07-15T17:00-04:00",
        "TEXT" => "NAME",
        "N" => "1",
        var choices => choices!.Split('|')[0],
    }));

    /// <summary>Each fault on a line of its own, under the name of its option.</summary>
    public static string Describe(QueryRefusedException refusal) => string.Join('\n', refusal.Faults.Select(fault =>
        (fault.Field.Length == 0 ? "" : $"{NameOf(fault.Field)}{(fault.Value is null ? "" : $" {fault.Value}")}: ") + fault.Message + (fault.Limit is null ? "" : $" ({fault.Limit})")));

    /// <exception cref="QueryRefusedException">A value is of the wrong type.</exception>
    public Query Read(ParseResult parsed) => QueryParameters.Parse(
        _query,
        from filter in _filters
        let given = parsed.GetResult(filter.Option)
        where given is not null
        select (filter.Field, given.Tokens is [.., var last] ? last.Value : "true"));

    private static string NameOf(string field) => $"--{JsonNamingPolicy.KebabCaseLower.ConvertName(field)}";

    private static Option<string> OptionFor(JsonPropertyInfo field)
    {
        var type = Nullable.GetUnderlyingType(field.PropertyType) ?? field.PropertyType;
        return new(NameOf(field.Name))
        {
            Description = XmlDocs.Of((MemberInfo)field.AttributeProvider!),
            Required = field.IsRequired,
            Arity = type == typeof(bool) ? ArgumentArity.ZeroOrOne : ArgumentArity.ExactlyOne,
            HelpName = type.IsEnum ? string.Join('|', Enum.GetValues(type).Cast<object>().Select(Text.Of)) : type.Name switch
            {
                nameof(DateOnly) => "YYYY-MM-DD",
                nameof(DateTimeOffset) => "INSTANT",
                nameof(Boolean) => "true|false",
                nameof(String) => "TEXT",
                _ => "N",
            },
        };
    }
}
