using MarketOps.Market.DayAhead;
using MarketOps.Market.Offers;
using MarketOps.Market.Platform;
using MarketOps.Market.Registry;
using MarketOps.Market.Regulation;
using MarketOps.Market.Reserves;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;
using MarketOps.Market.Settlement;

namespace MarketOps.Market.Tests.Settlement;

/// <summary>
/// A day's record drawn from a seed, with no market behind it: prices, awards and dispatch have nothing to do with each other.
/// Units of an even number follow dispatch. Odd seeds settle by the hour. The first two units hold regulation and reserve for half an hour from noon.
/// </summary>
internal sealed class RandomDay
{
    private static readonly string[] Accounts = ["gen", "rival", "lse", "coop", "trader"];

    private readonly Random _draws, _errors;
    private readonly OperatingDay _day;
    private readonly List<UnitRecord> _units = [];
    private readonly Stored<FtrHoldingRow>[] _ftrs;

    /// <param name="correction">Another number gives the same day with other real-time prices, readings and FTRs.</param>
    public RandomDay(int seed, int correction = 0, int units = 4)
    {
        (_draws, _errors, _day) = (new(seed), new((1_000 * seed) + correction), new(Day, Lossless with { HourlyBalancing = seed % 2 == 1 }, 1));
        var dayAhead = new PriceSeries(_day, MarketKind.DayAhead, Prices(_draws, _day.HourCount));
        var books = new SortedDictionary<string, PositionBook>(Accounts.ToDictionary(id => id, id => new PositionBook(id, _day)), StringComparer.Ordinal);
        Record = new(_day, new(new NoEvents(), new()), Members.Empty, Network.Empty.Evolve(new NetworkLoaded(TwoBuses())), dayAhead, dayAhead.Backing(Prices(_errors, _day.IntervalCount)), books, []);
        for (var number = 0; number < units; number++)
            AddUnit(number);
        foreach (var owned in _units.GroupBy(unit => unit.Resource.Owner, unit => unit.Award!))
            AddAwards(owned.Key, [.. owned]);
        AddAwards("trader", Bid(AwardKind.Increment, West), Bid(AwardKind.Decrement, Hub), Bid(AwardKind.UpToCongestion, West) with { SinkPnodeId = East });
        AddServices();
        _ftrs = [Ftr("lse", West, East), Ftr("coop", West, Zone, isOption: true), Ftr("trader", Hub, West)];
        foreach (var server in Accounts[2..4])
        {
            AddAwards(server, Bid(AwardKind.Demand, Zone));
            for (var interval = 0; interval < _day.IntervalCount; interval++)
                books[server].AddLoad(East, "Z", interval, new(Between(_errors, 20, 100)));
        }
    }

    public DayRecord Record { get; }

    /// <summary>By unit that follows dispatch: what its real-time output, regulation and reserve cost, as it offered.</summary>
    public Dictionary<string, decimal> FollowersCosts { get; } = [];

    public async Task<Ledger> SettleAsync()
    {
        var ledger = new Ledger(_day);
        await new EnergyLines().SettleAsync(Record, ledger);
        await new AncillaryLines().SettleAsync(Record, ledger);
        OperatingReserveLines.Settle(Record, _units, ledger);
        await new LossCredit().SettleAsync(Record, ledger);
        TargetAllocations.Credit(_day, _ftrs, (hour, node) => Record.DayAhead.At(hour, node).Congestion, ledger);
        return ledger;
    }

    private static decimal Between(Random random, decimal low, decimal high) => Math.Round(low + ((high - low) * (decimal)random.NextDouble()), 3);

    private static CurrentPrices?[] Prices(Random random, int count) =>
    [
        .. from period in Enumerable.Range(0, count)
           let energy = Between(random, -15, 70)
           let west = Between(random, -12, 4)
           select new CurrentPrices(1, new([West, East, Zone, Hub], [energy, energy, energy, energy], [west, 0, 0, west / 4], [Between(random, -2, 0), 1, 1, 0.5m]), 0),
    ];

    private Stored<FtrHoldingRow> Ftr(string holder, long source, long sink, bool isOption = false) => new(0, new(holder, 1, "ftr", source, sink, Between(_errors, 10, 150), isOption, Day, Day));

    private Award Bid(AwardKind kind, long pnodeId) => new(kind, null, pnodeId, [.. _day.Hours.Select(_ => Between(_draws, 0, 80))], []);

    private void AddAwards(string account, params Award[] awards) => Record.Books[account].AddAwards(new(0, new(Day, _day.Start, account, awards)), _ => []);

    private void AddUnit(int number)
    {
        var (minMw, maxMw, price, startCost, noLoadCost) = (Between(_draws, 5, 40), Between(_draws, 80, 200), Between(_draws, 10, 50), Between(_draws, 0, 3_000), Between(_draws, 0, 400));
        var resource = new RegisterResource { Resource = $"unit{number}", Owner = Accounts[number / 2 % 2], Bus = West, Technology = Technology.Steam, CapacityMw = maxMw };

        // By the hour, cost is that of the mean output, which is the whole cost only on a level curve.
        var rise = _day.Rules.HourlyBalancing ? 0 : Between(_draws, 0, 20);
        var schedule = Flat(maxMw, price).Starting(startCost, noLoadCost: noLoadCost).Schedules[0] with { Curve = [new(60, price), new(maxMw, price + rise)] };
        var offer = new HourOffer(new(CommitStatus.Economic, minMw, maxMw), Ramp.Even(5), schedule, null);
        var (firstHour, hours) = (_draws.Next(12), _draws.Next(1, 12));
        var awarded = new AwardedOffer { Curve = schedule.Curve, NoLoadCost = noLoadCost, MinMw = minMw, MaxMw = maxMw };
        decimal[] awardMw = [.. Enumerable.Range(-firstHour, _day.HourCount).Select(age => age >= 0 && age < hours ? Between(_draws, minMw, maxMw) : 0)];
        var award = new Award(AwardKind.Generation, resource.Resource, West, awardMw, []) { Offers = [new(firstHour, 1, awarded with { StartCost = startCost }), new(firstHour + 1, hours - 1, awarded)] };
        var (from, until) = (_draws.Next(140), _draws.Next(150, 288));
        var commitment = new CommitmentRow(resource.Owner, resource.Resource, At(0, 5 * from), At(0, 5 * until), _draws.Next(2) == 0 ? RunKind.Rac : RunKind.ItSced);
        _units.Add(new(resource, _ => offer, _day) { Award = award, Commitments = [commitment] });

        var (instructions, mw, cost) = (Record.Instructions[resource.Resource] = new Stored<InstructionIssued>?[_day.IntervalCount], 0m, startCost);
        for (var interval = 0; interval < instructions.Length; interval++)
        {
            var isOn = from <= interval && interval < until;
            var (basePointMw, state) = isOn ? (Between(_draws, minMw, maxMw), new UnitState(true, commitment.Start, HoursOffBefore: 24)) : (0, default);
            instructions[interval] = new(0, new(Day, At(0, 5 * interval), resource.Owner, resource.Resource, state, isOn ? InstructionBasis.Pool : InstructionBasis.Off, basePointMw, 0, 0)
            {
                InitialMw = mw,
                MinMw = minMw,
                MaxMw = maxMw,
            });
            mw = number % 2 == 1 ? basePointMw * _errors.Next(16) / 10 : basePointMw * Between(_errors, 0.91m, 1.09m);
            cost += isOn ? (noLoadCost + (mw * price) + (Math.Max(mw - 60, 0) * rise)) / 12 : 0;
            Record.Books[resource.Owner].AddOutput(resource, interval, new(mw));
        }

        if (number % 2 == 0)
            FollowersCosts[resource.Resource] = cost;
    }

    private void AddServices()
    {
        var (offer, mileage) = (new RegulationPrice(Between(_draws, 0, 20), Between(_draws, 0, 1)), new SignalMileage(Between(_draws, 2, 8), 20));
        var hour = _units[0].OfferAt(At(12))!;
        var terms = new OpportunityTerms(hour.Limits.MinMw, hour.Limits.MaxMw, hour.Limits.MinMw, hour.Limits.MaxMw, 5, UnitDay.CurveOf(hour));
        foreach (var start in Enumerable.Range(0, 6).Select(interval => At(12, 5 * interval)))
        {
            var assigned = new RegulationAssignment("gen", "unit0", RegulationSignal.RegA, Between(_draws, 5, 15), false, At(0)) { HistoricScore = 0.8m };
            var tier2 = new Tier2Assignment(Between(_draws, 5, 15), default, false, Between(_draws, 0, 7)) { OpportunityCost = Between(_draws, 0, 300) };
            HeldReserve[] held = [new("gen", "unit0", ReserveZones.Rto, 0, false, tier2, 0), new("gen", "unit1", ReserveZones.Rto, Between(_draws, 1, 20), true, null, Between(_draws, 1, 20))];
            RegulationPriceRow prices = new(start, 0, Between(_errors, 0, 60), Between(_errors, 0, 5), 0, 0);
            ReservePriceRow zone = new(start, ReserveZones.Rto, Between(_errors, 10, 50), Between(_errors, 1, 10), false, null!);
            Record.History.Suppose(
            [
                RegulationPriced.Stream(Day).Append(new RegulationPriced(Day, prices, 0, mileage, [new(assigned, West, offer, 0, 0, terms)])),
                ReservesDispatched.Stream(Day).Append(new ReservesDispatched(Day, start, [zone], held)),
            ]);
            FollowersCosts["unit0"] += ((assigned.Mw * (offer.Capability + (offer.Performance * mileage.RegA))) + (tier2.Mw * tier2.OfferPrice)) / 12;
        }
    }

    private sealed class NoEvents : IEventSource
    {
        public Task<ILookup<string, StoredEvent>?> ReadAsync(StreamRange[] ranges, LockRequest? locks) =>
            Task.FromResult<ILookup<string, StoredEvent>?>(Array.Empty<StoredEvent>().ToLookup(stored => stored.Stream));

        public Task<Dictionary<string, long>> VersionsAtAsync(long[] sequences) => Task.FromResult<Dictionary<string, long>>([]);

        public Task<IEnumerable<string>> FindAsync<TState>(Func<IQueryable<TState>, IQueryable<TState>> filter)
            where TState : class, IStreamState<TState>, IFindable => Task.FromResult<IEnumerable<string>>([]);

        public Task<TView?> ViewAsync<TView>(string id)
            where TView : class, IView => Task.FromResult<TView?>(null);
    }
}
