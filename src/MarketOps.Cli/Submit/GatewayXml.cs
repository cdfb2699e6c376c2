using System.Xml;
using System.Xml.Linq;
using MarketOps.Sandbox;
using MarketOps.Sandbox.Sheets;

namespace MarketOps.Cli.Submit;

/// <summary>The demand and virtual bids of PJM's Markets Gateway, as the rows that a sheet of them would have. It is a subset: any other element is refused.</summary>
internal sealed class GatewayXml
{
    private const int DeepestElement = 12;

    private readonly string _path;
    private readonly List<(int, string[])> _demand = [(1, ["day", "pnode_id", "hour", "fixed_mw", "MW", "Price"])];
    private readonly List<(int, string[])> _virtual = [(1, ["day", "pnode_id", "hour", "kind", "MW", "Price"])];
    private readonly Dictionary<(string Side, string Day, string Location, string Hour), int> _lines = [];

    private GatewayXml(string path) => _path = path;

    public static IEnumerable<SubmissionSheet> Read(string path, string text, FileTerms terms)
    {
        var xml = new GatewayXml(path);
        xml.Visit(xml.Parse(text));
        return new[] { (Rows: xml._demand, Layout: BidSheets.Demand), (Rows: xml._virtual, Layout: BidSheets.Virtual) }.Where(kind => kind.Rows.Count > 1)
            .Select(kind => new SubmissionSheet(new Sheet(path, kind.Rows, usualMark: '.', terms.Warnings, isAmount: _ => false) { RowName = "line" }, kind.Layout, terms) { MayHavePastedRows = false });
    }

    private static bool Is(XName name, string expected) => name.LocalName.Equals(expected, StringComparison.OrdinalIgnoreCase);

    private static int LineOf(XElement element) => ((IXmlLineInfo)element).LineNumber;

    private static string? AttributeOf(XElement element, string name) => element.Attributes().FirstOrDefault(attribute => Is(attribute.Name, name))?.Value.Trim();

    private XElement Parse(string text)
    {
        // XML allows nothing before its declaration.
        var document = text.TrimStart() is var trimmed && trimmed.StartsWith("<?xml", StringComparison.Ordinal) ? trimmed : text;
        try
        {
            // No DTD is read, so an entity can neither fetch a file nor multiply. A tree takes time by the square of its depth, so that is checked first.
            using (var depths = Reader())
            {
                while (depths.Read())
                {
                    if (depths.Depth > DeepestElement)
                        throw new CaseException($"{_path}, line {((IXmlLineInfo)depths).LineNumber}: elements may be nested {DeepestElement} deep.");
                }
            }

            using var reader = Reader();
            return XElement.Load(reader, LoadOptions.SetLineInfo);
        }
        catch (XmlException failure)
        {
            throw new CaseException($"{_path}, line {Math.Max(1, failure.LineNumber)}: this is not XML that can be read. {failure.Message}");
        }

        XmlReader Reader() => XmlReader.Create(new StringReader(document), new() { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null });
    }

    private void Visit(XElement element)
    {
        if (Is(element.Name, "DemandBid"))
        {
            foreach (var hour in Children(element, "DemandBidHourly"))
            {
                var key = KeyOf(element, hour);
                foreach (var part in Children(hour, "FixedDemand", "PriceSensitiveDemand"))
                {
                    if (Is(part.Name, "FixedDemand"))
                        _demand.Add((LineOf(part), [.. key, ValueOf(part), "", ""]));
                    else
                        _demand.AddRange(Segments(part, [.. key, ""]));
                }
            }
        }
        else if (Is(element.Name, "VirtualBid"))
        {
            foreach (var side in Children(element, "Increment", "Decrement"))
                _virtual.AddRange(Children(side, "VirtualBidHourly").SelectMany(hour => Segments(hour, [.. KeyOf(element, hour), side.Name.LocalName])));
        }
        else if (!Is(element.Name, "Header"))
        {
            foreach (var inner in Children(element, "Header", "Body", "SubmitRequest", "DemandBid", "VirtualBid"))
                Visit(inner);
        }
    }

    private IEnumerable<(int, string[])> Segments(XElement holder, string[] first) => Children(holder, "BidSegment").Select(segment =>
    {
        var parts = Children(segment, "MW", "Price");
        return (LineOf(segment), (string[])[.. first, One("MW"), One("Price")]);

        string One(string name) => Array.FindAll(parts, part => Is(part.Name, name)) is [var only] ? ValueOf(only) : throw Error(segment, $"it must have one {name}");
    });

    /// <summary>The day, location and hour of an hour's element. A misspelt or missing isDuplicateHour would add its MW to the wrong hour.</summary>
    private string[] KeyOf(XElement bid, XElement hour)
    {
        if (hour.Attributes().FirstOrDefault(attribute => !attribute.IsNamespaceDeclaration && !Is(attribute.Name, "hour") && !Is(attribute.Name, "isDuplicateHour")) is { } other)
            throw Error(hour, $"it has the attribute '{SheetRow.Excerpt(other.Name.LocalName)}', and only hour and isDuplicateHour can be read");
        string[] key =
        [
            Required(bid, "day"),
            Required(bid, "location"),
            Required(hour, "hour") + AttributeOf(hour, "isDuplicateHour")?.ToUpperInvariant() switch
            {
                "TRUE" or "1" => "*",
                "FALSE" or "0" or null => "",
                _ => throw Error(hour, "its isDuplicateHour must be true or false"),
            },
        ];
        var identity = (hour.Parent!.Name.LocalName.ToUpperInvariant(), key[0], key[1], key[2].TrimStart('0'));
        return _lines.TryAdd(identity, LineOf(hour)) ? key : throw Error(hour, $"line {_lines[identity]} is of the same bid and hour");
    }

    // To Markets Gateway an empty element deletes, and here it would be passed over.
    private XElement[] Children(XElement parent, params string[] names) => parent.Elements().ToArray() switch
    {
        [] => throw Error(parent, "it is empty. A file replaces a location's whole bid for the day, so leave out what is not to be bid"),
        var all when Array.Find(all, child => !Array.Exists(names, name => Is(child.Name, name))) is { } other =>
            throw Error(other, $"only {string.Join(", ", names)} can be read there, which is a subset of Markets Gateway's format"),
        var all => all,
    };

    private string ValueOf(XElement element) => !element.HasElements && element.Value.Trim() is [_, ..] text ? text : throw Error(element, "it must hold a number");

    private string Required(XElement element, string name) => AttributeOf(element, name) is [_, ..] text ? text : throw Error(element, $"it has no attribute '{name}'");

    private CaseException Error(XElement element, string cause) => new($"{_path}, line {LineOf(element)}: <{SheetRow.Excerpt(element.Name.LocalName)}>: {cause}.");
}
