using MarketOps.Engine;

namespace MarketOps.Sandbox.Matpower;

/// <summary>Reads contingencies from a MATPOWER change table. The rows that share a label happen together.</summary>
internal static class ChangeTable
{
    /// <summary>MATPOWER's constants, which a table may give by name or by number.</summary>
    private static readonly (string Name, int Number)
        GeneratorTable = ("CT_TGEN", 2), BranchTable = ("CT_TBRCH", 3), GeneratorStatus = ("GEN_STATUS", 8), BranchStatus = ("BR_STATUS", 11), Replace = ("CT_REP", 1);

    /// <summary>The contingencies that take out only branches. Those with a generator are counted in the case's warnings.</summary>
    public static Contingency[] Read(string path, MatpowerCase source)
    {
        var file = new MatlabFile(path);
        var rows = file.Find(file.Names.ToArray() is [var only] ? only : "chgtab") ?? throw new CaseException($"{path}: it has no change table, 'chgtab'.");
        var indexOf = source.Branches.Index().ToDictionary(branch => branch.Item.Row.Number, branch => branch.Index);
        var (contingencies, withGenerator) = (new List<Contingency>(), 0);
        foreach (var changes in rows.GroupBy(row => row.Whole(1, "the label")))
        {
            int?[] lost = [.. changes.Select(row => BranchLost(row, source.BranchRows))];
            if (lost.Contains(null))
                withGenerator++;
            else if (lost.OfType<int>().Distinct().Where(indexOf.ContainsKey).Select(row => indexOf[row]).ToArray() is { Length: > 0 } inService)
                contingencies.Add(new($"{changes.Key}", inService));
        }

        if (withGenerator > 0)
            source.Warnings.Add($"{path}: contingencies that take out a generator are left out: {withGenerator}.");
        return [.. contingencies];
    }

    /// <summary>The row of the branch that a change takes out; null if it takes out a generator.</summary>
    private static int? BranchLost(MatlabRow row, int branchRows)
    {
        bool Is(int column, string heading, (string Name, int Number) constant) =>
            row.Text(column, heading) is var cell && (cell == constant.Name || MatlabRow.Parse(cell) == constant.Number);

        var isZeroed = row.Finite(7, "the new value") == 0 && Is(6, "the change type", Replace);
        if (isZeroed && Is(3, "the table", GeneratorTable) && Is(5, "the column", GeneratorStatus))
            return null;
        if (!isZeroed || !Is(3, "the table", BranchTable) || !Is(5, "the column", BranchStatus))
            throw row.Fault("the change is not an outage, which reads CT_TBRCH, a row, BR_STATUS, CT_REP, 0");
        var branch = row.Whole(4, "the row");
        return branch >= 1 && branch <= branchRows ? branch : throw row.Fault($"there is no branch {branch}; the case has {branchRows}");
    }
}
