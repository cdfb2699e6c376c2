using static MarketOps.Engine.Tests.Cases;

namespace MarketOps.Engine.Tests;

/// <summary>Seeded small problems.</summary>
internal static class RandomProblems
{
    public static double Between(this Random random, double low, double high) => low + (high - low) * random.NextDouble();

    public static T OneOf<T>(this Random random, params T[] choices) => choices[random.Next(choices.Length)];

    public static T[] Many<T>(int count, Func<int, T> make) => [.. Enumerable.Range(0, count).Select(make)];

    /// <summary>A connected grid with some radial buses, parallel branches and phase shifters.</summary>
    public static Grid Grid(Random random, int busCount) => GridOf(busCount, Many(busCount + busCount / 2, i =>
    {
        var from = i + 1 < busCount ? i + 1 : random.Next(1, busCount);
        var line = Line(from, random.Next(from), random.Between(30, 150), random.Between(0.03, 0.3), random.Between(0, 0.03));
        line = line with { EmergencyMw = 1.2 * line.NormalMw, ShiftRadians = random.OneOf(0, 0, 0, 0, 0.02) };
        return random.Next(2) == 0 ? line : line with { From = line.To, To = line.From };
    }));

    /// <summary>Every feature at once. Penalties keep it feasible.</summary>
    /// <param name="mostUnits">Not counting the two of a reservoir. Loads grow with it.</param>
    public static ClearingProblem Market(Random random, bool losses, bool commit, int mostPeriods = 4, int mostUnits = 8)
    {
        var (buses, periods) = (random.Next(3, 9), random.Next(1 + mostPeriods / 5, mostPeriods + 1));
        var lines = Grid(random, buses).Branches;
        var units = Many(random.Next(3 * mostUnits / 8, mostUnits + 1), i => Unit(random, $"u{i}", random.Next(buses), periods, commit));
        var storage = random.Next(2) == 0 ? Storage(random, random.Next(buses), periods, commit) : [];
        return new ClearingProblem
        {
            Grid = new Grid
            {
                BusCount = buses,
                Branches = lines,
                DcLines = Many(random.Next(2), _ => new DcLine("link", 0, buses - 1, -20, 30)),
                Contingencies = Many(lines.Length, i => new Contingency($"c{i}", random.Next(4) > 0 ? [i] : [i, random.Next(lines.Length)])),
                Interfaces = Many(random.Next(3), i => new TransferInterface(
                    $"i{i}", Many(2, _ => random.Next(lines.Length)), [1, random.OneOf(-1, 0.5)], random.Between(10, 80), random.OneOf(25, Unlimited))),
            },
            PeriodHours = Many(periods, _ => random.OneOf(1, 1, 0.5, 1.0 / 12)),
            LoadMw = Many(periods, _ => Many(buses, _ => random.Between(0, 7.5 * mostUnits))),
            BranchesOut = Many(periods, _ => Many(random.OneOf(0, 0, 2), _ => random.Next(lines.Length))),
            Units = [.. units, .. storage],
            Reservoirs = Many(storage.Length / 2, _ => new Reservoir(
                "lake", units.Length, units.Length + 1, random.OneOf(0.8, 1), 20, Many(periods, t => t + 1 < periods ? 0 : random.OneOf(5.0, 20)), Many(periods, _ => 45.0))),
            Locations = [.. Many(buses, bus => new Location([bus], [1])), new Location([0, 1, 2], [0.5, 0.3, 0.2])],
            Bids = Many(random.Next(6), _ => random.OneOf(
                new Bid(random.Next(periods), random.Next(buses + 1), null, 20, 5 * random.Next(10)),
                new Bid(random.Next(periods), null, random.Next(buses + 1), 20, -5 * random.Next(10)),
                new Bid(random.Next(periods), random.Next(buses), random.Next(buses), 20, -random.Between(0, 9)))),
            ReserveProducts = [new("spinning", SharesRamp: true), new("standby")],
            ReserveRequirements =
            [
                new("spinning", [0], null, Many<DemandStep[]>(periods, _ => [new(random.Next(30), 850), new(10, 300)])),
                new("zonal", [0, 1], [0, 1, 2], Many<DemandStep[]>(periods, _ => [new(random.Next(40), 500)])),
            ],
            MarginalLosses = losses,
            OverloadPenalty = 2000,
            ImbalancePenalty = 5000,
        };
    }

    /// <summary>A unit with every rule.</summary>
    public static Unit Unit(Random random, string name, int bus, int periods, bool commit)
    {
        var (maxMw, price, slope, on) = (random.Between(60, 200), 5 * random.Next(-1, 9), random.OneOf(0, 0, 5), random.Next(4) > 0);
        var curve = new CostCurve([new(10, 50, price, price + slope), new(50, 120, price + 10, price + 10 + slope)]);
        var relaxed = random.Next(8) == 0;
        return new Unit
        {
            Name = name,
            Bus = bus,
            Initial = new InitialState(on, random.Next(1, 4), on ? random.OneOf<double?>(null, random.Between(0, 80)) : 0),
            Relaxed = relaxed,
            StartCosts = relaxed ? [new(0, random.Next(300))] : [new(0, random.Next(300)), new(2, random.Next(600))],
            StartLimits = Many(random.OneOf(0, 0, 0, 1, 2), i => new StartLimit(i * periods / 2, periods - 1, random.Next(3))),
            MaxRunHours = random.OneOf(1, 3, Unlimited, Unlimited, Unlimited),
            MaxDownHours = random.OneOf(1, 3, Unlimited, Unlimited, Unlimited),
            MinRunHours = random.Next(3),
            MinDownHours = random.Next(3),
            RampUpMwPerHour = random.OneOf(40, 200, Unlimited),
            RampDownMwPerHour = random.OneOf(40, 200, Unlimited),
            StartupMw = random.OneOf(5, 50, Unlimited),
            ShutdownMw = random.OneOf(5, 50, Unlimited),
            ShutdownWithReserveMw = random.OneOf(40, Unlimited),
            Periods = Many(periods, _ => new UnitPeriod(
                random.Next(10) == 0 ? Commitment.Off : (commit || relaxed) && random.Next(5) > 0 ? Commitment.Free : Commitment.On,
                random.OneOf(0, 15, 25), random.Next(10) == 0 ? 12 : maxMw, random.Next(100), curve,
                [new(0, random.Next(40), 0, random.Next(3)), new(1, random.Next(40), random.Next(20), random.Next(3))])),
        };
    }

    /// <summary>A generator and its pump, which can always stand idle.</summary>
    private static Unit[] Storage(Random random, int bus, int periods, bool commit)
    {
        var (pumps, minMw) = (Many(periods, _ => random.Next(2) == 0), commit ? random.OneOf(0, 10) : 0);
        return [Side("turbine", minMw, 30, pumping: false), Side("pump", -25, -minMw, pumping: true)];

        Unit Side(string name, double lowMw, double highMw, bool pumping) => Startable(random.Next(3), lowMw, highMw, random.OneOf(0, 20)) with
        {
            Name = name,
            Bus = bus,
            MinRunHours = random.OneOf(0, 0, 2),
            RampUpMwPerHour = random.OneOf(15, Unlimited),
            RampDownMwPerHour = random.OneOf(15, Unlimited),
            Periods = Many(periods, t => new UnitPeriod(
                commit ? Commitment.Free : pumps[t] == pumping ? Commitment.On : Commitment.Off, lowMw, highMw, 0, Flat(pumping ? 0 : 2), [new(0, 10)])),
        };
    }
}
