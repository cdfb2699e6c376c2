namespace MarketOps.Cli;

/// <summary>Where a market's database is.</summary>
internal abstract record StoreLocation
{
    /// <summary>What messages call it. It never holds a password.</summary>
    public abstract string Name { get; }

    /// <summary>Where the signing key and the checkpoints are, unless the user says otherwise.</summary>
    public string? SealFolder => this is Folder folder ? System.IO.Path.Combine(folder.Path, "seals") : null;

    /// <summary>The embedded database of a data folder.</summary>
    public sealed record Folder(string Path) : StoreLocation
    {
        public override string Name => Path;
    }

    /// <summary>A server that the user runs, and the option or variable that named it.</summary>
    public sealed record Server(string ConnectionString, string Setting) : StoreLocation
    {
        public override string Name => $"the database that {Setting} names";
    }
}
