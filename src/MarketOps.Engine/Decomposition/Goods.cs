using MarketOps.Engine.Network;

namespace MarketOps.Engine.Decomposition;

/// <summary>
/// Numbers everything that has a price: in each period, energy at each site where something injects, then each kind of reserve.
/// Two MW of reserve are of one kind when they count toward the same requirements.
/// </summary>
internal sealed class Goods
{
    private readonly ClearingProblem problem;
    private readonly List<Location> sites = [];
    private readonly Dictionary<int, int> siteOfBus = [];
    private readonly int[] siteOfLocation;
    private readonly List<bool[]> kinds = [];
    private readonly Dictionary<(int Bus, int Product), int> kindOf = [];

    public Goods(ClearingProblem problem)
    {
        this.problem = problem;
        var zones = Array.ConvertAll(problem.ReserveRequirements, requirement => requirement.Buses?.ToHashSet());
        foreach (var bus in problem.Units.Select(unit => unit.Bus).Distinct())
        {
            AddBus(bus);
            for (var product = 0; product < problem.ReserveProducts.Length; product++)
            {
                bool[] counts = [.. problem.ReserveRequirements.Select((requirement, i) => requirement.Products.Contains(product) && (zones[i]?.Contains(bus) ?? true))];
                if (!kinds.Exists(counts.SequenceEqual))
                    kinds.Add(counts);
                kindOf[(bus, product)] = kinds.FindIndex(counts.SequenceEqual);
            }
        }

        foreach (var bus in problem.Grid.DcLines.SelectMany(line => new[] { line.From, line.To }))
            AddBus(bus);
        siteOfLocation = Array.ConvertAll(problem.Locations, location => location.Buses is [var bus] ? AddBus(bus) : AddSite(location));
        PerPeriod = sites.Count + kinds.Count;
    }

    public int PerPeriod { get; }

    public int Count => PerPeriod * problem.PeriodCount;

    public int EnergyAtBus(int t, int bus) => t * PerPeriod + siteOfBus[bus];

    public int EnergyAtLocation(int t, int location) => t * PerPeriod + siteOfLocation[location];

    public int Reserve(int t, int bus, int product) => t * PerPeriod + sites.Count + kindOf[(bus, product)];

    /// <summary>A unit's goods in a span of periods: for each, its energy and then every reserve product.</summary>
    public int[] OfUnit(Unit unit, int firstPeriod, int periodCount)
    {
        var stride = 1 + problem.ReserveProducts.Length;
        var goods = new int[stride * periodCount];
        for (var i = 0; i < goods.Length; i++)
            goods[i] = i >= stride ? goods[i - stride] + PerPeriod : i == 0 ? EnergyAtBus(firstPeriod, unit.Bus) : Reserve(firstPeriod, unit.Bus, i - 1);
        return goods;
    }

    /// <summary>Factors by bus, as factors by the goods of one period.</summary>
    public double[] FactorsOf(double[] perBusMw, PeriodNetwork network, double scale)
    {
        var factors = new double[PerPeriod];
        for (var site = 0; site < sites.Count; site++)
        {
            var (buses, weights) = sites[site];
            for (var i = 0; i < buses.Length; i++)
                factors[site] += scale * weights[i] * perBusMw[network.PricedAt[buses[i]]];
        }

        return factors;
    }

    public double[] FactorsOf(int requirement)
    {
        var factors = new double[PerPeriod];
        for (var kind = 0; kind < kinds.Count; kind++)
            factors[sites.Count + kind] = kinds[kind][requirement] ? 1 : 0;
        return factors;
    }

    /// <summary>Each bus's net injection, from how much of every good is supplied.</summary>
    public double[] InjectionMw(double[] supply, int t, PeriodNetwork network)
    {
        var injectionMw = Array.ConvertAll(problem.LoadMw[t], mw => -mw);
        for (var site = 0; site < sites.Count; site++)
        {
            var (buses, weights) = sites[site];
            for (var i = 0; i < buses.Length; i++)
                injectionMw[network.PricedAt[buses[i]]] += weights[i] * supply[t * PerPeriod + site];
        }

        return injectionMw;
    }

    private int AddBus(int bus) => siteOfBus.TryGetValue(bus, out var site) ? site : siteOfBus[bus] = AddSite(new Location([bus], [1]));

    private int AddSite(Location location)
    {
        sites.Add(location);
        return sites.Count - 1;
    }
}
