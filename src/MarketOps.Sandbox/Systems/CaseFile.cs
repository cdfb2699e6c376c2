using MarketOps.Shared;

namespace MarketOps.Sandbox;

internal static class CaseFile
{
    /// <summary>Several times a year of five-minute series, or a grid of 80,000 buses. A file takes over ten times its size once it is read.</summary>
    public const int MostMebibytes = 128;

    public static byte[] ReadBytes(string path, int mostMebibytes = MostMebibytes)
    {
        if (!File.Exists(path))
            throw new CaseException($"{path}: {(Directory.Exists(path) ? "this is a folder, not a file" : "there is no such file")}.");
        try
        {
            using var content = BoundedFile.Read(path, mostMebibytes);
            return content.ToArray();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new CaseException($"{path}: {failure.Message}");
        }
    }
}
