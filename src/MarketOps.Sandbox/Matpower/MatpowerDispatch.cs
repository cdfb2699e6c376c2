using MarketOps.Engine;
using MarketOps.Engine.Network;

namespace MarketOps.Sandbox.Matpower;

/// <summary>A case as MATPOWER's DC optimal power flow sees it: one lossless hour, with every generator that is in service on.</summary>
internal static class MatpowerDispatch
{
    /// <summary>In place of a change table's path: the loss of each branch alone.</summary>
    public const string EveryBranch = "all";

    /// <param name="contingencies">Null, <see cref="EveryBranch"/>, or the path of a change table.</param>
    /// <exception cref="InfeasibleProblemException">No generator can reach some load.</exception>
    public static ClearingCase Read(string path, string? contingencies)
    {
        var source = new MatpowerCase(path);
        var grid = new Grid
        {
            BusCount = source.Buses.Count,
            BaseMva = source.BaseMva,
            Branches =
            [
                .. source.Branches.Select(branch => new Branch(
                    $"{branch.Row.Number}", branch.From, branch.To, branch.Reactance * branch.TapRatio, branch.Resistance,
                    branch.NormalMw, branch.EmergencyMw, double.DegreesToRadians(branch.ShiftDegrees))),
            ],
            Contingencies = contingencies switch
            {
                null => [],
                EveryBranch => [.. source.Branches.Select((branch, index) => new Contingency($"loss of branch {branch.Row.Number}", [index]))],
                _ => ChangeTable.Read(contingencies, source),
            },
        };
        var problem = new ClearingProblem
        {
            PeriodHours = [1],
            Grid = grid,
            LoadMw = [[.. source.Buses.Select(bus => bus.LoadMw)]],
            Units = [.. source.Generators.Select(UnitOf)],
        };
        RequireLoadInReach(source, grid);
        return new(problem, [.. source.Buses.Select(bus => bus.Number)], source.Warnings);
    }

    private static Unit UnitOf(MatpowerGenerator generator)
    {
        var cost = generator.InService ? GeneratorCost.Of(generator) : null;
        return new()
        {
            Name = $"{generator.Row.Number}",
            Bus = generator.Bus,
            Periods = [cost is null ? new(Commitment.Off, 0, 0, 0, CostCurve.Free, []) : new(Commitment.On, generator.MinMw, generator.MaxMw, cost.NoLoad, cost.Curve, [])],
            Initial = new(generator.InService, Hours: 0, Mw: null),
        };
    }

    // The engine would find this too, but knows a bus only by its index.
    private static void RequireLoadInReach(MatpowerCase source, Grid grid)
    {
        var islandOf = new SpanningForest(grid, _ => true).IslandOf;
        var live = source.Generators.Where(generator => generator.InService).Select(generator => islandOf[generator.Bus]).ToHashSet();
        if (source.Buses.Where((bus, index) => bus.LoadMw != 0 && !live.Contains(islandOf[index])).FirstOrDefault() is { } cutOff)
            throw new InfeasibleProblemException($"Period 1: no generator in service can reach the {cutOff.LoadMw:0.###} MW of load at bus {cutOff.Number}.");
    }
}
