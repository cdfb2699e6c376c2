using MarketOps.Market.Registry;

namespace MarketOps.Market.Settlement;

/// <summary>A service's line, and the forms on which it is charged.</summary>
internal sealed class ServiceLine(AncillaryService service, string lineItem)
{
    private const string CostMeaning = "The hour's credits for the service in the zones that share one price, $";

    public AncillaryService Service => service;

    public Form ByLoad { get; } = Form.Share(lineItem, "loadCharge", Cadence.Hour, CostMeaning, DayRecord.LoadMeaning);

    public Form ByMw { get; } = new Form($"{lineItem}: bilateral in MW", Cadence.Hour)
        .Given("soldMw", "The obligation that the account took on as the seller; negative for the buyer")
        .Given("pool", CostMeaning)
        .Given("suppliedMwh", "How much of the service those credits bought")
        .Amount(lineItem, "bilateralMwTransfer", Formula.Of((soldMw, pool, suppliedMwh) => soldMw * pool / suppliedMwh));

    public Form ByPercent { get; } = new Form($"{lineItem}: bilateral in percent", Cadence.Hour)
        .Given("soldPercent", "The part of the buyer's obligation that the account took on as the seller; negative for the buyer")
        .Given("buyerCharge", "The hour's credits times the share of their load that the buyer has in the bilateral's zone, $")
        .Amount(lineItem, "bilateralPercentTransfer", Formula.Of((soldPercent, buyerCharge) => soldPercent * buyerCharge / 100));
}

/// <summary>What a service cost in a day, and how much of it was supplied, by hour and by the smallest reserve zone of its resources.</summary>
internal sealed class ServiceCosts(ServiceLine line)
{
    private readonly Dictionary<(int Hour, string Zone), (decimal Dollars, decimal Mwh)> _sums = [];

    public ServiceLine Line => line;

    public IEnumerable<(int Hour, string Zone, decimal Dollars, decimal Mwh)> All => _sums.Select(sum => (sum.Key.Hour, sum.Key.Zone, sum.Value.Dollars, sum.Value.Mwh));

    /// <param name="credit">As it is on the statement, and so negative.</param>
    public void Add(ServicePeriod period, decimal mw, decimal credit, string zone = ReserveZones.Rto)
    {
        var (dollars, mwh) = _sums.GetValueOrDefault((period.Hour, zone));
        _sums[(period.Hour, zone)] = (dollars - credit, mwh + (mw / period.PerHour));
    }
}
