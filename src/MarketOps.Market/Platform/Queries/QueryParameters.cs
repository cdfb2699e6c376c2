using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using MarketOps.Client;

namespace MarketOps.Market.Platform;

/// <summary>Reads a query from a query string's or a command line's text. It goes through JSON, so that it is checked as a command's body is.</summary>
internal static class QueryParameters
{
    /// <exception cref="QueryRefusedException">A parameter is missing, unknown or of the wrong type.</exception>
    public static Query Parse(Type type, IEnumerable<(string Name, string Text)> given)
    {
        var fields = MarketJson.Options.GetTypeInfo(type).Properties;
        JsonObject json = [];
        foreach (var (name, text) in given)
        {
            var isText = fields.FirstOrDefault(field => field.Name == name)?.PropertyType == typeof(string);
            json[name] =
                !isText && long.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number
                : !isText && bool.TryParse(text, out var flag) ? flag
                : (JsonNode)text;
        }

        var faults = new Faults();
        return (Query?)MessageDecoder.Decode(MarketJson.NameOf(type), JsonSerializer.SerializeToUtf8Bytes(json), type, faults).Message ?? throw new QueryRefusedException(faults.All);
    }
}
