using System.Runtime.InteropServices;

namespace MarketOps.Cli.Terminal;

/// <summary>HiGHS prints a few debugging lines to C's standard output whatever its options say, and they must not mix with results.</summary>
internal static class NativeOutput
{
    private delegate nint OpenFile(string path, string mode);

    /// <summary>Points C's <c>stdout</c> at the null device, where the C library allows that. .NET does not write through it.</summary>
    public static void Silence()
    {
        var program = NativeLibrary.GetMainProgramHandle();
        var name = OperatingSystem.IsMacOS() ? "__stdoutp" : NativeLibrary.TryGetExport(program, "gnu_get_libc_version", out _) ? "stdout" : null;
        if (name is null || !NativeLibrary.TryGetExport(program, name, out var variable) || !NativeLibrary.TryGetExport(program, "fopen", out var open))
            return;
        if (Marshal.GetDelegateForFunctionPointer<OpenFile>(open)("/dev/null", "w") is not 0 and var sink)
            Marshal.WriteIntPtr(variable, sink);
    }
}
