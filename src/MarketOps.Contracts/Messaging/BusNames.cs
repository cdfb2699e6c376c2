namespace MarketOps.Contracts;

/// <summary>The exchanges and queues of one identity on the broker. All of its credentials share them.</summary>
/// <param name="Role">The role of its credentials.</param>
/// <param name="Name">The participant's id, or for another role the name under which the credential was issued.</param>
public sealed record BusNames(Role Role, string Name)
{
    /// <summary>The topic exchange of public notices; see <see cref="Topics"/>.</summary>
    public const string PublicExchange = "public";

    /// <summary>The header that makes a command a dry run when it is true.</summary>
    public const string DryRunHeader = "dry-run";

    /// <summary>Begins the <c>type</c> of a query, as in <c>query.prices</c>.</summary>
    public const string QueryPrefix = "query.";

    /// <summary>The <c>type</c> of a <see cref="Reply"/>.</summary>
    public const string ReplyType = "reply";

    /// <summary>The <c>type</c> of a <see cref="Page{TRow}"/>.</summary>
    public const string PageType = "page";

    /// <summary>The <c>type</c> of a <see cref="Problem"/>.</summary>
    public const string ProblemType = "problem";

    /// <summary>The exchange that takes its commands and queries, under any routing key.</summary>
    public string Commands => $"commands.{Path}";

    /// <summary>The durable queue of its replies and private notices.</summary>
    public string Inbox => $"inbox.{Path}";

    /// <summary>Begins the names of the queues that it may declare, for public topics or for replies.</summary>
    public string OwnPrefix => $"own.{Path}.";

    private string Path => $"{Role.ToString().ToLowerInvariant()}.{Name}";
}
