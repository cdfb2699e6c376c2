using MarketOps.Contracts;
using MarketOps.Engine;
using MarketOps.Sandbox.Studies;
using MarketOps.Shared;

namespace MarketOps.Sandbox.Tests;

public sealed class LineWorkTests
{
    private static readonly DateOnly Day = new(2026, 7, 15);

    [Fact]
    public void The_built_in_system_serves_a_summer_day_securely_without_any_one_spare_branch()
    {
        var system = Cases.Load(null, Day, 1, 1);
        var (study, grid) = (new SystemStudy(system), NetworkGrid.Of(system.Network));

        Assert.NotEmpty(system.SpareBranches);
        Assert.All(system.SpareBranches, name => Assert.All(new MarketDay(Day).Hours, hour =>
        {
            var problem = study.RelaxedHour(grid, hour) with { BranchesOut = [[Array.FindIndex(grid.Branches, branch => branch.Name == name)]] };
            var period = Clearing.Solve(problem, new SolveOptions(), default).Periods[0];
            Assert.Equal(0, period.UnservedMw + period.SurplusMw, 3);
            Assert.All(period.BindingLimits, limit => Assert.InRange(Math.Abs(limit.FlowMw), 0, limit.LimitMw + 0.001));
        }));
    }

    [Fact]
    public async Task About_one_day_in_five_has_an_approved_ticket_before_its_close()
    {
        var system = Cases.Load(null, Day, 20, 1);
        var market = new ScriptedMarket(system);
        await new Simulation(system, Day, 20, seed: 1).RunAsync(market, null, _ => { }, default);
        var tickets = market.Log.Select(sent => sent.Command).OfType<SubmitTransmissionTicket>().ToList();
        var approvals = market.Log.Where(sent => sent.Command is DecideOutageTicket { Approve: true }).ToList();

        Assert.InRange(tickets.Count, 1, 9);
        Assert.Equal(tickets.Count, approvals.Count);
        Assert.All(tickets.Zip(approvals), pair => Assert.True(pair.Second.At < MarketDay.Of(pair.First.Start).Previous.At(system.Rules.DayAheadClose)));
    }
}
