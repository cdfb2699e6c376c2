namespace MarketOps.Cli.Export;

internal static class OutputFolder
{
    /// <summary>Makes the folder and tries a file in it, so that a long run does not end with nowhere to write.</summary>
    public static void Prepare(string folder)
    {
        try
        {
            Directory.CreateDirectory(folder);
            File.Create(Path.Combine(folder, Path.GetRandomFileName()), 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new UsageException($"--out: {folder} cannot be written to: {failure.Message}");
        }
    }
}
