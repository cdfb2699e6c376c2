namespace MarketOps.Cli.Database;

/// <summary>A folder that other local users cannot enter.</summary>
internal static class PrivateFolder
{
    public const UnixFileMode Mode = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;

    /// <summary>Makes the folder, or closes it again if a copy has left it open. On Windows it inherits its parent's rights.</summary>
    public static string Create(string path)
    {
        if (OperatingSystem.IsWindows())
            return Directory.CreateDirectory(path).FullName;

        var folder = Directory.CreateDirectory(path, Mode);
        folder.UnixFileMode = Mode;
        return folder.FullName;
    }
}
