namespace MarketOps.Market.Bilaterals;

[StoredAs("bilateral_reported_v1")]
internal sealed record BilateralReported(string ReportedBy, ReportBilateral Terms);

[StoredAs("bilateral_confirmed_v1")]
internal sealed record BilateralConfirmed(DateOnly Day, string ConfirmedBy);

/// <summary>A sale between two participants. It changes who pays whom, and nothing in the dispatch.</summary>
internal sealed record Bilateral : IStreamState<Bilateral>, IView
{
    public static Bilateral Empty => new();

    public string Id { get; set; } = "";

    public BilateralRow? Row { get; init; }

    public static StreamId<Bilateral> Stream(DateOnly day, string reportedBy, string name) => new($"bilateral/{day.Iso()}/{reportedBy}/{name}");

    public Bilateral Evolve(object @event) => @event switch
    {
        BilateralReported e => this with { Row = new(e.ReportedBy, BilateralStatus.Reported, e.Terms) },
        BilateralConfirmed => this with { Row = Row! with { Status = BilateralStatus.Confirmed } },
        _ => this,
    };
}
