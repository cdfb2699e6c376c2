using System.Diagnostics;

namespace MarketOps.Cli.Database;

/// <summary>
/// Runs PostgreSQL's programs on a folder, as the user or, since they refuse root, as an account with no rights. That account may be
/// unable to walk down to the folder (under /root, say), so root opens the folder and hands it over as a file descriptor. No
/// permission of the user's is changed.
/// </summary>
internal sealed class ServerAccount
{
    private const string Nobody = "65534:65534";

    private const string RunAsOwner =
        """exec 9<"$1" && owner=$2 && shift 2 && exec setpriv --reuid "${owner%:*}" --regid "${owner#*:}" --clear-groups "$@" """;

    private readonly string _folder;
    private readonly string? _userAndGroup;

    private ServerAccount(string folder, string? userAndGroup) => (_folder, _userAndGroup) = (folder, userAndGroup);

    public static bool IsRoot => !OperatingSystem.IsWindows() && Environment.IsPrivilegedProcess;

    /// <summary>The account for a folder. Root gives a folder of its own to <c>nobody</c>, and leaves another user's with that user.</summary>
    public static async Task<ServerAccount> ForAsync(string folder, CancellationToken cancellationToken)
    {
        if (!IsRoot)
            return new ServerAccount(folder, null);
        if (!OperatingSystem.IsLinux())
            throw new DatabaseException("PostgreSQL does not run as root. Run this command as an ordinary user.");

        var stat = ExternalProgram.Describe("stat", "-c", "%u:%g", folder);
        var owner = (await ExternalProgram.RunAsync(stat, $"find the owner of {folder}", cancellationToken)).Trim();
        if (!owner.StartsWith("0:", StringComparison.Ordinal))
            return new ServerAccount(folder, owner);

        // This is not to be cut short: a folder whose top has changed hands is taken to have done so whole.
        var chown = ExternalProgram.Describe("chown", "-R", Nobody, folder);
        await ExternalProgram.RunAsync(chown, $"give {folder} to the user nobody", CancellationToken.None);
        return new ServerAccount(folder, Nobody);
    }

    /// <summary>The path by which the programs reach an entry of the folder.</summary>
    public string PathOf(string name) => Path.Combine(_userAndGroup is null ? _folder : "/proc/self/fd/9", name);

    public ProcessStartInfo Describe(string program, params IEnumerable<string> arguments)
    {
        var start = _userAndGroup is null
            ? ExternalProgram.Describe(program, arguments)
            : ExternalProgram.Describe("/bin/sh", ["-c", RunAsOwner, "sh", _folder, _userAndGroup, program, .. arguments]);
        start.WorkingDirectory = Path.GetPathRoot(_folder);
        return start;
    }
}
