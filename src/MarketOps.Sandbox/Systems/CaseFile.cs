namespace MarketOps.Sandbox;

internal static class CaseFile
{
    /// <summary>Reads UTF-8, or the encoding that a byte-order mark names. Other bytes, as in an old file's comments, become U+FFFD.</summary>
    public static string ReadText(string path)
    {
        if (!File.Exists(path))
            throw new CaseException($"{path}: {(Directory.Exists(path) ? "this is a folder, not a file" : "there is no such file")}.");
        try
        {
            return File.ReadAllText(path);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new CaseException($"{path}: {failure.Message}");
        }
    }
}
