namespace MarketOps.Market.Audit;

/// <summary>What an auditor holds outside the database, and all that a check believes.</summary>
internal sealed record Trust(PublicKeys Keys, IReadOnlyList<Checkpoint> Checkpoints)
{
    /// <summary>Read it before the database's snapshot is taken: a checkpoint that is newer than the snapshot would look like a tail cut off.</summary>
    /// <param name="folder">Stands in for a file that is not named, if it has one.</param>
    /// <exception cref="AuditFileException">A file cannot be read.</exception>
    public static Trust Read(string? keyFile, string? checkpointsFile, SealFolder? folder)
    {
        keyFile ??= File.Exists(folder?.PublicKeyFile) ? folder.PublicKeyFile : null;
        var checkpoints = checkpointsFile ?? (File.Exists(folder?.CheckpointsFile) ? folder.CheckpointsFile : null);
        var trust = new Trust(keyFile is null ? PublicKeys.None : PublicKeys.Read(keyFile), checkpoints is null ? [] : SavedJson.Rows<Checkpoint>(checkpoints, "a checkpoint"));
        return checkpointsFile is not null && trust.Checkpoints.Count == 0 ? throw new AuditFileException($"{checkpointsFile} holds no checkpoint.") : trust;
    }
}
