using static MarketOps.Engine.Tests.Cases;

namespace MarketOps.Engine.Tests;

public class RefusalTests
{
    private static readonly Unit Coal = Running(20, 100, minMw: 30) with { Name = "Coal" };

    private static readonly Reservoir Lake = new("Lake", 0, 1, 0.8, 0, [0, 0], [100, 100]);

    private static readonly Dictionary<string, ClearingProblem> Invalid = new()
    {
        ["Branch 0-1: its reactance is 0"] = Hour(GridOf(2, Line(0, 1, reactance: 0)), [0, 50], Coal),
        ["Branch 0-2: there is no bus 2"] = Hour(GridOf(2, Line(0, 2)), [0, 50], Coal),
        ["Branch 0-1: its ratings, NaN"] = Hour(GridOf(2, Line(0, 1, double.NaN)), [0, 50], Coal),
        ["The network has no power flow"] = Hour(GridOf(2, Line(0, 1), Line(0, 1, reactance: -0.1)), [0, 50], Coal),
        ["Contingency loss of 2: the reactances that remain cancel"] =
            Hour(GridOf(2, Line(0, 1), Line(0, 1, reactance: -0.1), Line(0, 1)).Secured([2]), [0, 50], Coal),
        ["Contingency loss of 3: there is no branch 3"] = Hour(GridOf(2, Line(0, 1)).Secured([3]), [0, 50], Coal),
        ["Period 2: the load at bus 0 is NaN"] = Hours([50, double.NaN], Coal),
        ["Period 1: it lasts 0 hours"] = Hours([50], Coal) with { PeriodHours = [0] },
        ["Unit Coal: there is no bus 4"] = Hours([50], Coal with { Bus = 4 }),
        ["Unit Coal: it offers 1 periods of 2"] = Hours([50, 50]) with { Units = [Coal] },
        ["Unit Coal: its ramp rates"] = Hours([50], Coal with { RampUpMwPerHour = -1 }),
        ["Unit Coal, period 2: the price falls from $30 to $25 at segment 2"] =
            Hours([50, 50], Coal.Offering(period => period, period => period with { Curve = new([new(0, 50, 30, 30), new(50, 99, 25, 25)]) })),
        ["Unit Coal, period 1: there is no reserve product 0"] = Hours([50], Coal.Offering(period => period with { Reserves = [new(0, 5)] })),
        ["Unit Coal: its maximum run and down times, 0 and"] = Hours([50], Coal with { MaxRunHours = 0 }),
        ["Unit Coal: its limit of 1 starts in periods 1 to 2"] = Hours([50], Coal with { StartLimits = [new(0, 1, 1)] }),
        ["Unit Coal: it is relaxed"] = Hours([50], Coal with { Relaxed = true, StartCosts = [new(0, 1), new(4, 2)] }),
        ["Interface East: there is no branch 1"] = Hour(GridOf(2, Line(0, 1)).Watching(new("East", [1], [1], 9, 9)), [0, 50], Coal),
        ["Interface East: its limits, 9 and -9 MW"] = Hour(GridOf(2, Line(0, 1)).Watching(new("East", [0], [1], 9, -9)), [0, 50], Coal),
        ["Reservoir Lake: there is no unit 3"] = Storage(Lake with { Pump = 3 }),
        ["Reservoir Lake: it needs two units of its own"] = Storage(Lake with { Pump = 0 }),
        ["Reservoir Lake: its efficiency, 1.1"] = Storage(Lake with { Efficiency = 1.1 }),
        ["Reservoir Lake: in period 2, 0 to NaN MWh"] = Storage(Lake with { MaxMwh = [9, double.NaN] }),
        ["Reservoir Lake: in period 1, the output of Pump must be zero or more"] = Storage(Lake with { Generator = 1, Pump = 0 }),
        ["Location 0: it needs a weight for each bus"] = Hours([50], Coal) with { Locations = [new([0], [0.5])] },
        ["Bid 0, period 1: there is no location 7"] = Hours([50], Coal) with { Bids = [new(0, 0, 7, 1, 1)] },
        ["Reserve requirement reserve: in period 1, step 1 is -5 MW"] = Hours([50], Coal) with { ReserveRequirements = [Requirement(-5, 850)] },
    };

    private static readonly Dictionary<string, ClearingProblem> Infeasible = new()
    {
        ["Period 2: 20 MW of load cannot be served."] = Hours([50, 120], Coal),
        ["Period 2: 25 MW of load cannot be served; units held below their maximum: Coal."] = Hours([50, 85], Coal with
        {
            RampUpMwPerHour = 10,
            Initial = new InitialState(true, 9, 40),
        }),
        ["Period 2: 20 MW of output cannot be backed down; units that cannot go lower: Coal."] = Hours([50, 10], Coal),
        ["Period 1: 5 MW of load cannot be served; units held below their maximum: $9 unit."] = Hours([5], Startable(9, 40, 50)),
        ["Period 1: no available unit can reach the 7 MW of load at bus 1."] = Hour(GridOf(2), [50, 7], Coal),
        ["Period 1: branch 0-1 must carry 80 MW against a limit of 60 after contingency loss of 1."] =
            Hour(GridOf(2, Line(0, 1, 60), Line(0, 1)).Secured([1]), [0, 80], Coal),
        ["Period 1: interface East must carry 80 MW against a limit of 60."] =
            Hour(GridOf(2, Line(0, 1)).Watching(new("East", [0], [1], 60, 9)), [0, 80], Coal),
        ["Period 2: reservoir Lake cannot end it with 90 to 100 MWh."] = Storage(Lake with { MinMwh = [0, 90] }),
        ["Period 1: reserve requirement reserve is 15 MW short."] = Hours([90], Running(20, 100, reserves: new ReserveOffer(0, 50))) with
        {
            ReserveProducts = [new("spin")],
            ReserveRequirements = [Requirement(25, Unlimited, 0)],
        },
    };

    public static TheoryData<string> InvalidMessages => [.. Invalid.Keys];

    public static TheoryData<string> InfeasibleMessages => [.. Infeasible.Keys];

    [Theory]
    [MemberData(nameof(InvalidMessages))]
    public void A_malformed_problem_is_refused_with_its_place_and_cause(string message) =>
        Assert.StartsWith(message, Assert.Throws<InvalidProblemException>(Invalid[message].Solve).Message, StringComparison.Ordinal);

    [Theory]
    [MemberData(nameof(InfeasibleMessages))]
    public void A_problem_with_no_schedule_names_the_period_and_what_cannot_be_met(string message) =>
        Assert.Equal(message, Assert.Throws<InfeasibleProblemException>(Infeasible[message].Solve).Message);

    [Fact]
    public void A_cancelled_run_gives_no_result() =>
        Assert.Throws<OperationCanceledException>(() => Clearing.Solve(FiveBus(), new SolveOptions(), new CancellationToken(canceled: true)));

    [Fact]
    public void Problems_that_differ_have_different_digests()
    {
        ClearingProblem[] problems =
        [
            .. Invalid.Values, .. Infeasible.Values, FiveBus(), FiveBus() with { MarginalLosses = true },
            Hours([50], Coal), Hours([50], Coal with { Relaxed = true }), Hours([50], Coal with { MaxDownHours = 5 }),
        ];

        Assert.Distinct(problems.Select(ProblemDigest.Of));
        Assert.Equal(ProblemDigest.Of(FiveBus()), ProblemDigest.Of(FiveBus()));
    }

    private static ClearingProblem Storage(Reservoir reservoir) => StorageTests.Stored([50, 50], 100, Coal) with { Reservoirs = [reservoir] };
}
