using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;

namespace MarketOps.Cli.Database;

/// <summary>The main process of a running server, as the cluster's <c>postmaster.pid</c> names it.</summary>
internal static class Postmaster
{
    /// <summary>
    /// Waits for its input to close, which the kernel does however the owner dies, and then stops the server if it is still the same one.
    /// </summary>
    private const string Watch =
        """trap '' INT TERM HUP QUIT; read -r _; read -r now <"$1" && [ "$now" = "$2" ] && kill -INT "$2" """;

    public static string PidFile(string cluster) => Path.Combine(cluster, "postmaster.pid");

    /// <summary>The id of the cluster's server; null when there is none, or the file is only left over from a crash.</summary>
    public static int? Find(string cluster)
    {
        try
        {
            if (File.ReadLines(PidFile(cluster)).FirstOrDefault() is not { } line || !int.TryParse(line, out var id) || id <= 0)
                return null;

            using var process = Process.GetProcessById(id);
            return process.ProcessName == "postgres" && !IsZombie(id) && !WorksElsewhere(id, cluster) ? id : null;
        }
        catch (Exception gone) when (gone is IOException or ArgumentException or InvalidOperationException or Win32Exception)
        {
            return null;
        }
    }

    /// <summary>Starts a process that stops the server should this one be killed. There is none on Windows.</summary>
    public static Process? StopWithThisProcess(string cluster) =>
        OperatingSystem.IsWindows() || Find(cluster) is not { } id
            ? null
            : ExternalProgram.Start(
                ExternalProgram.Describe("/bin/sh", "-c", Watch, "marketops-watch", PidFile(cluster), id.ToString(CultureInfo.InvariantCulture)),
                "watch the database");

    /// <summary>In a container with no init process, a killed server is never reaped, and looks alive for ever.</summary>
    private static bool IsZombie(int id) =>
        OperatingSystem.IsLinux() && File.ReadAllText($"/proc/{id}/stat").Contains(") Z ", StringComparison.Ordinal);

    /// <summary>
    /// After a reboot, or in a copy of a folder, the id may be that of another cluster's server, whose working folder gives it away.
    /// </summary>
    private static bool WorksElsewhere(int id, string cluster)
    {
        if (!OperatingSystem.IsLinux())
            return false;

        var mark = $"probe-{Guid.NewGuid():N}";
        using var probe = File.Create(Path.Combine(cluster, mark), 1, FileOptions.DeleteOnClose);
        return File.Exists($"/proc/{id}/cwd/PG_VERSION") && !File.Exists($"/proc/{id}/cwd/{mark}");
    }
}
