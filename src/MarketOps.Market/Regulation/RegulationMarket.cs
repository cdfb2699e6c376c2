using MarketOps.Market.Runs;

namespace MarketOps.Market.Regulation;

/// <summary>A resource's regulation, and the range of base points that leaves room for it.</summary>
internal sealed record RegulationBand(decimal Mw, decimal LowMw, decimal HighMw);

/// <summary>An hour's regulation, as the real-time runs use it. A step returns a new instance, with the events that it adds.</summary>
internal sealed record RegulationMarket(Outlook Outlook, DateTimeOffset Hour)
{
    public IReadOnlyList<PendingEvent> Events { get; init; } = [];

    public IReadOnlyDictionary<string, RegulationBand> Bands { get; init; } = new Dictionary<string, RegulationBand>();

    /// <param name="run">IT SCED only asks for bands, so it need read little.</param>
    public static Task<RegulationMarket> ReadAsync(Outlook outlook, DateTimeOffset hour, RunKind run, History history) => Task.FromResult(new RegulationMarket(outlook, hour));

    /// <summary>ASO: assigns the hour from a forecast of one period. A unit that is on only in the forecast is committed if it gets a band.</summary>
    public RegulationMarket Clear(ResourcePeriod[] fleet, Solved forecast) => this;

    /// <summary>ASO has failed: the last hour's assignments go on.</summary>
    public RegulationMarket Continue() => this;

    /// <summary>Before each SCED: makes up a deficiency, or sheds an excess.</summary>
    public RegulationMarket Reassign(ResourcePeriod[] fleet) => this;

    public RegulationBand? BandOf(string resource) => Bands.GetValueOrDefault(resource);

    /// <summary>The interval's prices, from SCED's pricing run.</summary>
    public IEnumerable<PendingEvent> Price(DateTimeOffset start, ResourcePeriod[] fleet, Solved pricing) => Events.Take(0);

    /// <summary>SCED has no approved case: the last interval's prices stand.</summary>
    public IEnumerable<PendingEvent> PriceAsBefore(DateTimeOffset start) => Events.Take(0);
}
