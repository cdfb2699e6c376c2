namespace MarketOps.Sandbox;

/// <summary>What is made to happen in a simulation, on top of what its draws bring.</summary>
internal sealed record Script(IReadOnlyList<Outage> Trips, IReadOnlyList<Outage> LineOutages, IReadOnlyList<MarketDay> ScarceEvenings)
{
    public static Script None { get; } = new([], [], []);
}

/// <param name="Facility">A resource's id or a branch's name.</param>
internal sealed record Outage(string Facility, DateTimeOffset Start, DateTimeOffset End)
{
    public bool Covers(DateTimeOffset at) => Start <= at && at < End;

    public bool Overlaps(Outage other) => Facility == other.Facility && Start < other.End && other.Start < End;
}
