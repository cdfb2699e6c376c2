using System.ComponentModel;
using System.Diagnostics;

namespace MarketOps.Cli.Database;

/// <summary>Runs the programs that the embedded database is made of.</summary>
internal static class ExternalProgram
{
    /// <summary>The full path of a program in a folder, with the ending that this system gives programs.</summary>
    public static string In(string folder, string name) => Path.Combine(folder, OperatingSystem.IsWindows() ? name + ".exe" : name);

    public static IEnumerable<string> SearchPath =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).Where(Path.IsPathFullyQualified);

    public static ProcessStartInfo Describe(string program, params IEnumerable<string> arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // PGDATA, PGPORT and their like are meant for the user's own servers.
        foreach (var name in start.Environment.Keys.Where(name => name.StartsWith("PG", StringComparison.Ordinal)).ToList())
            start.Environment.Remove(name);
        start.Environment["LC_ALL"] = "C";
        return start;
    }

    /// <summary>Runs a program to its end, and returns what it printed.</summary>
    /// <exception cref="DatabaseException">It could not be started, or it failed.</exception>
    public static async Task<string> RunAsync(ProcessStartInfo start, string purpose, CancellationToken cancellationToken = default)
    {
        using var process = Start(start, purpose);
        process.StandardInput.Close();
        var output = process.StandardOutput.ReadToEndAsync(CancellationToken.None);
        var errors = process.StandardError.ReadToEndAsync(CancellationToken.None);
        using (cancellationToken.Register(() => process.Kill(entireProcessTree: true)))
            await process.WaitForExitAsync(CancellationToken.None);
        cancellationToken.ThrowIfCancellationRequested();

        if (process.ExitCode != 0)
            throw new DatabaseException($"Could not {purpose}: {(await errors).Trim()}");

        // On Windows a server inherits the pipes of the program that started it, so they may never close.
        return await Task.WhenAny(output, Task.Delay(TimeSpan.FromSeconds(2), CancellationToken.None)) == output ? await output : "";
    }

    public static Process Start(ProcessStartInfo start, string purpose)
    {
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception failure)
        {
            throw new DatabaseException($"Could not {purpose}: {start.FileName}: {new Win32Exception(failure.NativeErrorCode).Message}.");
        }
    }
}
