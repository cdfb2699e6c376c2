using System.Reflection;
using System.Text.Json;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace MarketOps.Market.Platform;

/// <summary>The contracts' own comments, as Markdown. Names in them are written as they are on the wire.</summary>
internal static partial class XmlDocs
{
    private static readonly Dictionary<string, XElement> Members = XDocument
        .Load(Path.Combine(AppContext.BaseDirectory, $"{typeof(ICommand).Assembly.GetName().Name}.xml"), LoadOptions.PreserveWhitespace)
        .Descendants("member").DistinctBy(NameOf).ToDictionary(NameOf);

    public static string? Of(MemberInfo member)
    {
        var id = member switch
        {
            Type type => $"T:{IdOf(type)}",
            FieldInfo => $"F:{IdOf(member.DeclaringType!)}.{member.Name}",
            _ => $"P:{IdOf(member.DeclaringType!)}.{member.Name}",
        };
        return Members.GetValueOrDefault(id)?.Element("summary") is { } summary ? Spaces().Replace(TextOf(summary), " ").Trim() : null;
    }

    private static string NameOf(XElement member) => member.Attribute("name")!.Value;

    private static string IdOf(Type type) => $"{type.Namespace}.{type.Name}";

    private static string TextOf(XNode node) => node switch
    {
        XText text => text.Value,
        XElement { Name.LocalName: "c" } code => $"`{code.Value}`",
        XElement { IsEmpty: true, FirstAttribute.Value: var target } => $"`{WireName(target)}`",
        XElement element => string.Concat(element.Nodes().Select(TextOf)),
        _ => "",
    };

    private static string WireName(string target)
    {
        var name = target.Split('.')[^1].Split('`')[0];
        return !target.StartsWith("T:", StringComparison.Ordinal) ? JsonNamingPolicy.CamelCase.ConvertName(name)
            : typeof(ICommand).Assembly.GetType(target[2..]) is { IsAbstract: false } type && (type.IsAssignableTo(typeof(ICommand)) || type.IsAssignableTo(typeof(Query)))
                ? MarketJson.NameOf(type)
                : name;
    }

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();
}
