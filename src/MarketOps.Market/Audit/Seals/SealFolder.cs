using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace MarketOps.Market.Audit;

/// <summary>What a sealer keeps outside the database: its private key, and under <c>public</c> two files that only grow.</summary>
internal sealed record SealFolder(string Path)
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    // Many times the length of a checkpoint's line.
    private const int TailBytes = 4_096;

    public string SigningKeyFile => System.IO.Path.Combine(Path, "signing-key.pem");

    public string PublicKeyFile => System.IO.Path.Combine(Path, "public", "key.pem");

    public string CheckpointsFile => System.IO.Path.Combine(Path, "public", "checkpoints.jsonl");

    /// <summary>Reads the private key, first making one if there is none, and sees that its public half is published.</summary>
    /// <exception cref="AuditFileException">The folder or the key cannot be used.</exception>
    public ECDsa OpenSigningKey()
    {
        try
        {
            Directory.CreateDirectory(System.IO.Path.GetDirectoryName(PublicKeyFile)!);
            if (!File.Exists(SigningKeyFile))
            {
                using var made = ECDsa.Create(ECCurve.NamedCurves.nistP256);
                WriteWhole(SigningKeyFile, made.ExportPkcs8PrivateKeyPem() + "\n", isSecret: true);
            }

            // A copy may have left it open.
            if (!OperatingSystem.IsWindows() && (File.GetUnixFileMode(SigningKeyFile) & ~OwnerOnly) != 0)
                File.SetUnixFileMode(SigningKeyFile, OwnerOnly);
            var pem = File.ReadAllText(SigningKeyFile);
            var key = (pem.Contains("PRIVATE KEY", StringComparison.Ordinal) ? PublicKeys.Import(pem) : null)
                ?? throw new AuditFileException($"{SigningKeyFile} is not an unencrypted private ECDSA key on P-256, in PEM.");
            var earlier = File.Exists(PublicKeyFile);
            if (!earlier || !PublicKeys.Read(PublicKeyFile).Ids.Contains(PublicKeys.IdOf(key)))
                WriteWhole(PublicKeyFile, $"{(earlier ? File.ReadAllText(PublicKeyFile) + "\n" : "")}{key.ExportSubjectPublicKeyInfoPem()}\n", isSecret: false);
            return key;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new AuditFileException($"{Path} cannot be used for the signing key and checkpoints: {failure.Message}");
        }
    }

    /// <summary>The last checkpoint on file. Half a line, which a crash may have left, is dropped so that it is written again.</summary>
    public Checkpoint? LastPublished()
    {
        using var file = new FileStream(CheckpointsFile, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite);
        var tail = new byte[Math.Min(file.Length, TailBytes)];
        file.Seek(-tail.Length, SeekOrigin.End);
        file.ReadExactly(tail);
        var whole = Array.LastIndexOf(tail, (byte)'\n') + 1;
        var last = tail.AsSpan(0, whole).TrimEnd(" \r\n"u8);
        try
        {
            var checkpoint = last.IsEmpty && tail.Length < TailBytes ? null : JsonSerializer.Deserialize<Checkpoint>(last[(last.LastIndexOf((byte)'\n') + 1)..], SavedJson.Options);
            if (whole < tail.Length)
                file.SetLength(file.Length - tail.Length + whole);
            return checkpoint;
        }
        catch (JsonException failure)
        {
            throw new AuditFileException($"{CheckpointsFile}: its last line is not a checkpoint. {SavedJson.CauseOf(failure)}");
        }
    }

    public void Publish(IEnumerable<Checkpoint> checkpoints)
    {
        using var file = new FileStream(CheckpointsFile, FileMode.Append, FileAccess.Write, FileShare.ReadWrite);
        file.Write(Encoding.UTF8.GetBytes(string.Concat(checkpoints.Select(checkpoint => JsonSerializer.Serialize(checkpoint, SavedJson.Options) + "\n"))));
        file.Flush(flushToDisk: true);
    }

    private static void WriteWhole(string path, string text, bool isSecret)
    {
        var unfinished = path + ".new";
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (isSecret && !OperatingSystem.IsWindows())
            options.UnixCreateMode = OwnerOnly;
        File.Delete(unfinished);
        using (var file = new FileStream(unfinished, options))
        {
            file.Write(Encoding.UTF8.GetBytes(text));
            file.Flush(flushToDisk: true);
        }

        File.Move(unfinished, path, overwrite: !isSecret);
    }
}
