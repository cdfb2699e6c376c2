using MarketOps.Engine.Estimation;
using MarketOps.Engine.Network;
using static MarketOps.Engine.Tests.RandomProblems;

namespace MarketOps.Engine.Tests;

public class EstimatorTests
{
    [Fact]
    public void TwoMetersOfOneFlowAreAveragedByTheirWeights()
    {
        var estimate = StateEstimator.Estimate(Radial(new(100, 1), new(105, 2)))!;

        // (100 / 1 + 105 / 4) / (1 + 1 / 4). The load is not drawn towards the output.
        Assert.Equal(101, estimate.Units[0].Mw, 1e-6);
        Assert.Equal(150, estimate.Zones[0].Mw, 1e-6);
    }

    [Fact]
    public void WhenEitherCouldBeWrongAMeteredOutputOutranksAFlowAndAFlowABasePoint()
    {
        var metered = StateEstimator.Estimate(Radial(new(0, 3), new(100, 4)))!;
        var assumed = StateEstimator.Estimate(Radial(new(100, 3, IsPseudo: true), new(0, 4)))!;

        // 100 / √(9 + 16)
        Assert.Equal(20, metered.Flows[0].DroppedAt!.Value, 1e-6);
        Assert.Equal(0, metered.Units[0].Mw, 1e-6);
        Assert.Equal(0, assumed.Units[0].Mw, 1e-6);
        Assert.Null(StateEstimator.Estimate(Radial(new(0, 3), new(100, 4)) with { MostDropped = 0 }));
    }

    [Theory]
    [InlineData(6)]
    [InlineData(30)]
    [InlineData(150)]
    public void FindsAGrossErrorOnRandomGridsWhateverTheImbalance(int busCount)
    {
        for (var seed = 0; seed < 20; seed++)
        {
            var random = new Random(seed);
            var truth = Consistent(random, Grid(random, busCount));
            var bad = random.Next(truth.Units.Length);
            var units = Many(truth.Units.Length, i => i == bad ? truth.Units[i] with { Output = new(truth.Units[i].Output.Mw + 400, 1) } : truth.Units[i]);

            var (clean, cleaned) = (StateEstimator.Estimate(truth)!, StateEstimator.Estimate(truth with { Units = units })!);

            Assert.All(clean.Units.Concat(clean.Flows), each => Assert.Null(each.DroppedAt));
            Assert.Equal([bad], cleaned.Units.Concat(cleaned.Flows).Index().Where(each => each.Item.DroppedAt is not null).Select(each => each.Index));
            Assert.All(truth.Units.Zip(cleaned.Units), unit => Assert.Equal(unit.First.Output.Mw, unit.Second.Mw, 0.001));
            Assert.All(truth.Flows.Zip(cleaned.Flows), flow => Assert.Equal(flow.First.Flow.Mw, flow.Second.Mw, 0.001));
            Assert.Equal(truth.Zones[0].Total.Mw, cleaned.Zones[0].Mw, 0.001);
        }
    }

    [Fact]
    public void EachIslandHasAnImbalanceOfItsOwnAndADcLineJoinsThem()
    {
        // The unit at bus 0 feeds only the DC line at bus 1, which has no meter. Bus 3 is cut off.
        var estimate = StateEstimator.Estimate(new()
        {
            Grid = new() { BusCount = 4, Branches = [Line(0, 1), Line(2, 3)], DcLines = [new("link", 1, 2, -200, 200)] },
            BranchesOut = [1],
            Units = [(0, new(80, 1))],
            Zones = [new(new(100, 1), [new(2, 0.7, 10), new(3, 0.3, 10)])],
            DcFlows = [new(0, 200, IsPseudo: true)],
            Flows = [(0, new(80, 1))],
        })!;

        Assert.Equal(80, estimate.DcFlows[0].Mw, 0.05);
        Assert.Equal([70, 30], estimate.BusLoads[0].Select(load => Math.Round(load.Mw, 6)));
    }

    private static Branch Line(int from, int to) => new($"{from}-{to}", from, to, 0.1, 0, double.PositiveInfinity, double.PositiveInfinity);

    private static EstimationProblem Radial(Measurement output, Measurement flow) => new()
    {
        Grid = new() { BusCount = 2, Branches = [Line(0, 1)] },
        Units = [(0, output)],
        Zones = [new(new(150, 1), [new(1, 1, 10)])],
        Flows = [(0, flow)],
    };

    /// <summary>Units on the even buses and load on the odd, not in balance, with the flows of the engine's own power flow.</summary>
    private static EstimationProblem Consistent(Random random, Grid grid)
    {
        var (half, loadMw) = (grid.BusCount / 2, 60.0 * grid.BusCount / 2);
        var units = Many(half, i => (Bus: 2 * i, Output: new Measurement(random.Between(0, 100), 1)));
        var topology = Topology.Of(grid, []);
        var angles = topology.Angles(Many(grid.BusCount, bus => bus % 2 == 0 ? units[bus / 2].Output.Mw : -units.Sum(unit => unit.Output.Mw) / half));
        return new()
        {
            Grid = grid,
            Units = units,
            Zones = [new(new(loadMw, 5), Many(half, i => new BusShare((2 * i) + 1, 1.0 / half, 12, new(60, 1))))],
            Flows = Many(grid.Branches.Length, i => (i, new Measurement((topology.Susceptance[i] * topology.Drop(angles, i)) + topology.ShifterFlowMw[i], 1))),
        };
    }
}
