using System.Text.RegularExpressions;

namespace MarketOps.Sandbox;

/// <summary>Makes a case's names into ids that the market takes, each different from those before it.</summary>
internal sealed partial class Identifiers
{
    private const int Longest = 64;

    private readonly HashSet<string> _taken = [];

    public string For(string name)
    {
        var plain = Forbidden().Replace(name, "-").TrimStart('-', '_') is { Length: > 0 } rest ? rest : "unnamed";
        return Enumerable.Range(1, int.MaxValue)
            .Select(copy => copy == 1 ? "" : $"-{copy}")
            .Select(suffix => plain[..Math.Min(plain.Length, Longest - suffix.Length)] + suffix)
            .First(_taken.Add);
    }

    [GeneratedRegex("[^A-Za-z0-9_-]+")]
    private static partial Regex Forbidden();
}
