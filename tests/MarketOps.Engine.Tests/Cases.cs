namespace MarketOps.Engine.Tests;

/// <summary>Short ways to write small problems.</summary>
internal static class Cases
{
    public const double Unlimited = double.PositiveInfinity;

    public static readonly Grid OneBus = new() { BusCount = 1 };

    public static CostCurve Flat(double price) => new([new CostSegment(0, 1, price, price)]);

    /// <summary>A unit that is on, and stays on. Its one period is repeated to fit the problem.</summary>
    public static Unit Running(double price, double maxMw, int bus = 0, double minMw = 0, params ReserveOffer[] reserves) => new()
    {
        Name = $"${price} unit",
        Bus = bus,
        Initial = new InitialState(true, 100, null),
        Periods = [new UnitPeriod(Commitment.On, minMw, maxMw, 0, Flat(price), reserves)],
    };

    /// <summary>A unit that has long been off, and that the run may start.</summary>
    public static Unit Startable(double price, double minMw, double maxMw, double startCost = 0, double noLoadCost = 0) =>
        Running(price, maxMw, minMw: minMw).Offering(period => period with { Commitment = Commitment.Free, NoLoadCost = noLoadCost }) with
        {
            Initial = new InitialState(false, 100, 0),
            StartCosts = [new StartCost(0, startCost)],
        };

    /// <summary>The unit with one period for each change to its first.</summary>
    public static Unit Offering(this Unit unit, params Func<UnitPeriod, UnitPeriod>[] changes) =>
        unit with { Periods = [.. changes.Select(change => change(unit.Periods[0]))] };

    public static Branch Line(int from, int to, double limitMw = Unlimited, double reactance = 0.1, double resistance = 0) =>
        new($"{from}-{to}", from, to, reactance, resistance, limitMw, limitMw);

    public static Grid GridOf(int busCount, params Branch[] branches) => new() { BusCount = busCount, Branches = branches };

    public static Grid Secured(this Grid grid, params int[][] contingencies) => new()
    {
        BusCount = grid.BusCount,
        Branches = grid.Branches,
        DcLines = grid.DcLines,
        Contingencies = [.. contingencies.Select(lost => new Contingency($"loss of {string.Join('+', lost)}", lost))],
    };

    public static Grid Watching(this Grid grid, TransferInterface path) => new() { BusCount = grid.BusCount, Branches = grid.Branches, Interfaces = [path] };

    public static ClearingProblem Hour(Grid grid, double[] loadMw, params Unit[] units) => Problem(grid, [loadMw], units);

    /// <summary>Whole hours on one bus.</summary>
    public static ClearingProblem Hours(double[] loadMw, params Unit[] units) => Problem(OneBus, [.. loadMw.Select(mw => new[] { mw })], units);

    public static ClearingProblem Problem(Grid grid, double[][] loadMw, params Unit[] units) => new()
    {
        Grid = grid,
        PeriodHours = [.. loadMw.Select(_ => 1.0)],
        LoadMw = loadMw,
        Units = [.. units.Select(unit => unit.Periods.Length > 1 ? unit : unit with { Periods = [.. loadMw.Select(_ => unit.Periods[0])] })],
        Locations = [.. Enumerable.Range(0, grid.BusCount).Select(bus => new Location([bus], [1]))],
    };

    public static ReserveRequirement Requirement(double mw, double penalty, params int[] products) =>
        new("reserve", products, null, [[new DemandStep(mw, penalty)]]);

    /// <summary>The PJM five-bus system of Li and Bo (2010).</summary>
    public static ClearingProblem FiveBus() => Hour(
        GridOf(
            5, Line(0, 1, 400, 0.0281), Line(0, 3, 426, 0.0304), Line(0, 4, 426, 0.0064),
            Line(1, 2, 426, 0.0108), Line(2, 3, 426, 0.0297), Line(3, 4, 240, 0.0297)),
        [0, 300, 300, 400, 0],
        Running(14, 40), Running(15, 170), Running(30, 520, 2), Running(40, 200, 3), Running(10, 600, 4));

    public static ClearingResult Solve(this ClearingProblem problem) => Clearing.Solve(problem, new SolveOptions { Gap = 0 });

    public static double[] Lmps(this ClearingResult result, int t = 0) =>
        [.. result.Periods[t].EnergyPrice.Select((energy, bus) => energy + result.Periods[t].CongestionPrice[bus] + result.Periods[t].LossPrice[bus])];

    public static double[] Outputs(this ClearingResult result, int t = 0) => [.. result.Units.Select(unit => unit.Mw[t])];

    public static void Near(double[] expected, IEnumerable<double> actual, double tolerance = 1e-3) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= tolerance);
}
