using System.CommandLine;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json.Serialization.Metadata;
using MarketOps.Cli.Commands;
using MarketOps.Cli.Submit;
using MarketOps.Market.Feeds;
using MarketOps.Market.Platform;

namespace MarketOps.Market.Tests.Published;

/// <summary>
/// All that a user's program or stored history may rest on, as facts about owners. Adding to the product adds facts, and a break takes one away:
/// so what must be given is one fact, which a new requirement changes.
/// </summary>
internal static class PublicInterface
{
    private const BindingFlags Own = BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;

    public static IEnumerable<(string Owner, string Fact)> Now()
    {
        var catalog = new Catalog();
        return
        [
            .. new[] { typeof(ICommand), typeof(IMarketClient) }.SelectMany(type => type.Assembly.GetExportedTypes()).SelectMany(type => Of($"type {NameOf(type)}", FactsOf(type))),
            .. catalog.Commands.Values.SelectMany(kind => Of($"command {kind.Name}", Roles(kind.Roles))),
            .. catalog.Queries.Values.SelectMany(kind => Of($"query {kind.Name}", Roles(kind.Roles))),
            .. catalog.All<Feed>().SelectMany(feed => Of($"feed {feed.Name}", feed.Keys.Select(key => $"filter {key.Name}").Concat(feed.Columns.Select((name, i) => $"column {i + 1:00} {name}")))),
            .. catalog.All<ReportingView>().SelectMany(view => Of("sql", [$"view {ReportingView.Schema}.{view.Name}"])),
            .. Layout.All.SelectMany(layout => Of($"sheet {layout.Name}", layout.Columns.Except(Layout.Blocks[2..^2]))),
            .. FactsOf(CommandTree.Create(isCalled: name => name != QueryCommand.Name), "marketops"),
            .. Catalog.Events.SelectMany(stored => Of($"event {stored.Name}", FieldsOf(stored.Type, "", []).DefaultIfEmpty("no fields"))),
        ];

        static IEnumerable<string> Roles(Role[] roles) => roles.Select(role => $"for {Text.Of(role)}");
    }

    private static IEnumerable<(string, string)> Of(string owner, IEnumerable<string> facts) => facts.Select(fact => (owner, fact));

    private static string NameOf(Type type) =>
        Nullable.GetUnderlyingType(type) is { } plain ? $"{NameOf(plain)}?"
        : type.IsGenericType ? $"{type.Name.Split('`')[0]}<{string.Join(", ", type.GetGenericArguments().Select(NameOf))}>"
        : type.Name;

    private static IEnumerable<string> FactsOf(Type type) =>
    [
        $"in {type.Namespace}",
        .. type.GetInterfaces().Append(type.BaseType).OfType<Type>().Where(basis => basis.Namespace != "System" || basis.Name.EndsWith("Disposable", StringComparison.Ordinal)).Select(basis => $"is {NameOf(basis)}"),
        .. type.IsEnum || type is { IsAbstract: true, IsSealed: true } ? [] : new[]
        {
            $"requires {string.Join(", ", type.GetMembers(Own).Where(IsRequired).Select(member => member.Name).Order(StringComparer.Ordinal).DefaultIfEmpty("nothing"))}",
        },
        .. type.GetMembers(Own).Where(member => !member.IsDefined(typeof(CompilerGeneratedAttribute))).Select(member => member switch
        {
            FieldInfo { IsLiteral: true } constant => $"{constant.Name} = {constant.GetRawConstantValue()}",
            FieldInfo { IsSpecialName: false } field => $"{field.Name}: {NameOf(field.FieldType)}",
            PropertyInfo property => $"{property.Name}: {NameOf(property.PropertyType)}",
            ConstructorInfo constructor => $"new({Parameters(constructor)})",
            MethodInfo { IsSpecialName: false } method => $"{method.Name}({Parameters(method)}): {NameOf(method.ReturnType)}",
            _ => null,
        }).OfType<string>(),
    ];

    // Whoever implements an interface must give each of its members.
    private static bool IsRequired(MemberInfo member) =>
        member is PropertyInfo && member.IsDefined(typeof(RequiredMemberAttribute)) || (member.DeclaringType!.IsInterface && member is MethodInfo { IsAbstract: true });

    private static string Parameters(MethodBase method) =>
        string.Join(", ", method.GetParameters().Select(parameter => $"{NameOf(parameter.ParameterType)} {parameter.Name}{(parameter.IsOptional ? " = …" : "")}"));

    // The options of `query` are its queries' own fields.
    private static IEnumerable<(string, string)> FactsOf(Command command, string path) =>
    [
        .. Of(path, command.Options.Select(option => option.Name)),
        (path, $"requires {string.Join(' ', command.Arguments.Where(argument => argument.Arity.MinimumNumberOfValues > 0).Select(argument => argument.Name)
            .Concat(command.Options.Where(option => option.Required).Select(option => option.Name)).DefaultIfEmpty("nothing"))}"),
        .. command.Subcommands.SelectMany(inner => FactsOf(inner, $"{path} {inner.Name}")),
    ];

    /// <summary>What is stored, by its path in the JSON. A published type has its own facts, and the name of any other is free to change.</summary>
    private static IEnumerable<string> FieldsOf(Type type, string path, Type[] above)
    {
        var plain = Nullable.GetUnderlyingType(type) ?? type;
        var info = MarketJson.Options.GetTypeInfo(plain);
        return info.Kind switch
        {
            JsonTypeInfoKind.Enumerable or JsonTypeInfoKind.Dictionary => FieldsOf(info.ElementType!, $"{path}[]", above),
            _ when plain.IsPublic || above.Contains(plain) => [$"{path}: {NameOf(type)}"],
            JsonTypeInfoKind.Object => info.Properties.Where(field => field.Get is not null).SelectMany(field => FieldsOf(field.PropertyType, $"{path}.{field.Name}".TrimStart('.'), [.. above, plain])),
            _ => Enum.GetNames(plain).Select(choice => $"{path}: {choice}"),
        };
    }
}
