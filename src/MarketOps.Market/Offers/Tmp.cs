namespace MarketOps.Contracts;
internal static class Tmp { public static void Warn(this Faults f, string c, string fi, string m, object? limit = null, object? value = null) { } extension(Reply r) { public IReadOnlyList<Fault> Warnings => []; } }
