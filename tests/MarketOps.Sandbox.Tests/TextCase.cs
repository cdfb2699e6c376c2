namespace MarketOps.Sandbox.Tests;

/// <summary>A case in one temporary file.</summary>
internal sealed class TextCase : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("marketops-case-");

    public TextCase(string name, string text)
    {
        Path = System.IO.Path.Combine(_folder.FullName, name);
        File.WriteAllText(Path, text);
    }

    public string Path { get; }

    public void Dispose() => _folder.Delete(recursive: true);
}
