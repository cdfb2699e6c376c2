using System.Reflection;
using System.Runtime.InteropServices;

namespace MarketOps.Engine.Solver;

/// <summary>HiGHS's C functions, under their own names. Each returns -1 on an error.</summary>
internal static unsafe partial class HighsApi
{
    private const string Library = "highs";

    static HighsApi() => NativeLibrary.SetDllImportResolver(typeof(HighsApi).Assembly, Resolve);

    // The file names carry a version, so the runtime's own probing misses them.
    private static nint Resolve(string name, Assembly assembly, DllImportSearchPath? searchPath)
    {
        var file = OperatingSystem.IsWindows() ? "highs.dll" : OperatingSystem.IsMacOS() ? "libhighs.1.dylib" : "libhighs.so.1";
        return name == Library ? NativeLibrary.Load(file, assembly, searchPath) : 0;
    }

    [LibraryImport(Library)]
    public static partial nint Highs_create();

    [LibraryImport(Library)]
    public static partial void Highs_destroy(nint highs);

    [LibraryImport(Library)]
    public static partial int Highs_run(nint highs);

    [LibraryImport(Library)]
    public static partial int Highs_getModelStatus(nint highs);

    [LibraryImport(Library)]
    public static partial int Highs_getNumCol(nint highs);

    [LibraryImport(Library)]
    public static partial int Highs_getNumRow(nint highs);

    [LibraryImport(Library)]
    public static partial double Highs_getObjectiveValue(nint highs);

    [LibraryImport(Library)]
    public static partial int Highs_clearSolver(nint highs);

    [LibraryImport(Library)]
    public static partial int Highs_addCols(
        nint highs, int count, ReadOnlySpan<double> cost, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper,
        int entryCount, ReadOnlySpan<int> starts, ReadOnlySpan<int> rows, ReadOnlySpan<double> values);

    [LibraryImport(Library)]
    public static partial int Highs_addRows(
        nint highs, int count, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper,
        int entryCount, ReadOnlySpan<int> starts, ReadOnlySpan<int> columns, ReadOnlySpan<double> values);

    [LibraryImport(Library)]
    public static partial int Highs_changeColsBoundsBySet(
        nint highs, int count, ReadOnlySpan<int> columns, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper);

    [LibraryImport(Library)]
    public static partial int Highs_changeRowsBoundsBySet(
        nint highs, int count, ReadOnlySpan<int> rows, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper);

    [LibraryImport(Library)]
    public static partial int Highs_changeColsCostBySet(nint highs, int count, ReadOnlySpan<int> columns, ReadOnlySpan<double> cost);

    [LibraryImport(Library)]
    public static partial int Highs_changeColsIntegralityBySet(nint highs, int count, ReadOnlySpan<int> columns, ReadOnlySpan<int> kinds);

    [LibraryImport(Library)]
    public static partial int Highs_changeObjectiveOffset(nint highs, double offset);

    [LibraryImport(Library)]
    public static partial int Highs_getSolution(
        nint highs, Span<double> values, Span<double> reducedCosts, Span<double> activities, Span<double> duals);

    [LibraryImport(Library)]
    public static partial int Highs_setSparseSolution(nint highs, int count, ReadOnlySpan<int> columns, ReadOnlySpan<double> values);

    [LibraryImport(Library)]
    public static partial int Highs_getBasis(nint highs, Span<BasisStatus> columns, Span<BasisStatus> rows);

    [LibraryImport(Library)]
    public static partial int Highs_setBasis(nint highs, ReadOnlySpan<BasisStatus> columns, ReadOnlySpan<BasisStatus> rows);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Highs_setBoolOptionValue(nint highs, string name, int value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Highs_setIntOptionValue(nint highs, string name, int value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Highs_setDoubleOptionValue(nint highs, string name, double value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Highs_setStringOptionValue(nint highs, string name, string value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Highs_getIntInfoValue(nint highs, string name, out int value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Highs_getDoubleInfoValue(nint highs, string name, out double value);

    [LibraryImport(Library)]
    public static partial int Highs_setCallback(nint highs, delegate* unmanaged<int, nint, nint, int*, nint, void> callback, nint state);

    [LibraryImport(Library)]
    public static partial int Highs_startCallback(nint highs, int kind);
}
