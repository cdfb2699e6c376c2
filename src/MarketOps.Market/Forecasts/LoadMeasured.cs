namespace MarketOps.Market.Forecasts;

/// <summary>What later days need of a settled day's load, so that none of them reads its meters again.</summary>
[StoredAs("load_measured_v1")]
internal sealed record LoadMeasured(DateOnly Day, IReadOnlyList<MeasuredZone> Zones)
{
    /// <summary>The time of day whose bus loads are the default distribution a week later (Manual 11, section 2.3.2.4).</summary>
    public static readonly TimeOnly DistributionTime = new(8, 0);

    public static StreamId<Latest<LoadMeasured>> Stream(DateOnly day) => new($"load-measured/{day.Iso()}");
}

/// <param name="Shares">Each load server's highest metered share of any hour.</param>
/// <param name="BusLoads">In the hour from the distribution time; empty unless all of the zone's load was then metered at buses.</param>
internal sealed record MeasuredZone(string Zone, decimal PeakMw, IReadOnlyList<MeasuredShare> Shares, IReadOnlyList<BusWeight> BusLoads);

internal sealed record MeasuredShare(string Participant, decimal Share);
