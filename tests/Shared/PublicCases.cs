namespace MarketOps.Tests;

/// <summary>Finds the public test systems, which are not part of this repository.</summary>
internal static class PublicCases
{
    public static string RepositoryRoot { get; } = FindRoot(new DirectoryInfo(AppContext.BaseDirectory));

    /// <summary>The path of a case. Without it the test is skipped, except in CI, where it fails.</summary>
    public static string Find(string relativePath)
    {
        var folder = Environment.GetEnvironmentVariable("MARKETOPS_CASES") ?? Path.Combine(RepositoryRoot, "..", "shared", "cases");
        var path = Path.GetFullPath(Path.Combine(folder, relativePath));
        Require(
            Path.Exists(path),
            $"{path} is missing. Set MARKETOPS_CASES to a folder with rts-gmlc/, pglib-uc/ and matpower/; docs/development.md says where to get them.");
        return path;
    }

    public static void Require(bool present, string whatIsMissing)
    {
        Assert.False(!present && Environment.GetEnvironmentVariable("CI") == "true", whatIsMissing);
        Assert.SkipUnless(present, whatIsMissing);
    }

    private static string FindRoot(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "MarketOps.sln"))
            ? folder.FullName
            : FindRoot(folder.Parent ?? throw new DirectoryNotFoundException("The tests do not run inside the repository."));
}
