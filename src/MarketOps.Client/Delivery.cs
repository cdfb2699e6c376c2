using System.Text.Json;
using MarketOps.Contracts;

namespace MarketOps.Client;

/// <summary>A message from the inbox or a public topic.</summary>
/// <param name="Id">The same each time that a notice is delivered, so repeats can be dropped. A reply has its command's id.</param>
/// <param name="Type">Its name on the wire, such as <c>award-notice</c>.</param>
/// <param name="Body">Its JSON.</param>
public sealed record Delivery(string Id, string Type, ReadOnlyMemory<byte> Body)
{
    private static readonly Dictionary<string, Type> Notices =
        typeof(INotice).Assembly.GetExportedTypes().Where(type => type.IsClass && type.IsAssignableTo(typeof(INotice))).ToDictionary(MarketJson.NameOf);

    /// <summary>The body as a contract; null for a reply to another program's command, or a notice that is newer than this library.</summary>
    public INotice? Notice { get; } = Notices.TryGetValue(Type, out var type) ? (INotice?)JsonSerializer.Deserialize(Body.Span, type, MarketJson.Options) : null;
}
