using MarketOps.Market.Calendar;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Bilaterals;

[StoredAs("bilateral_reported_v1")]
internal sealed record BilateralReported(string ReportedBy, ReportBilateral Terms);

[StoredAs("ancillary_bilateral_reported_v1")]
internal sealed record AncillaryBilateralReported(string Buyer, DateTimeOffset ConfirmBy, ReportAncillaryBilateral Terms);

[StoredAs("bilateral_confirmed_v1")]
internal sealed record BilateralConfirmed(DateOnly Day, string ConfirmedBy);

[StoredAs("bilateral_rejected_v1")]
internal sealed record BilateralRejected(DateOnly Day, string RejectedBy, string? Reason);

[StoredAs("bilateral_withdrawn_v1")]
internal sealed record BilateralWithdrawn(DateOnly Day);

/// <param name="From">The first hour that no longer counts.</param>
[StoredAs("bilateral_ended_v1")]
internal sealed record BilateralEnded(DateOnly Day, string EndedBy, DateTimeOffset From);

/// <summary>A sale of energy, regulation or reserve between two participants. It changes who pays whom, and nothing in the dispatch.</summary>
internal sealed record Bilateral : IStreamState<Bilateral>, IFindable
{
    public static string KeyPrefix => "bilateral/";

    public static Bilateral Empty => new();

    public string Id { get; set; } = "";

    /// <summary>Null until it is reported.</summary>
    public string? ReportedBy { get; init; }

    public string Seller { get; init; } = "";

    public string Buyer { get; init; } = "";

    public ReportBilateral? Energy { get; init; }

    public AncillaryBilateralReported? Ancillary { get; init; }

    /// <summary>What was last decided. Whether a reported one has expired follows from the time.</summary>
    public BilateralStatus Decided { get; init; }

    public DateTimeOffset? EndedAt { get; init; }

    /// <summary>Indexed, so that finding a day's regulation and reserve bilaterals does not read those that are over. Zero for energy.</summary>
    public long EndTicks { get; init; }

    /// <param name="day">The day on which it starts.</param>
    public static StreamId<Bilateral> Stream(DateOnly day, string reportedBy, string name) => new($"{KeyPrefix}{day.Iso()}/{reportedBy}/{name}");

    /// <summary>A day-ahead bilateral closes with that market, a real-time one with the meters.</summary>
    public static Window WindowOf(ReportBilateral terms) => terms.Market == MarketKind.DayAhead ? Window.DayAhead : Window.Settlement;

    /// <param name="gate">That of the day on which it starts.</param>
    public BilateralStatus StatusAt(Gate gate) =>
        Decided == BilateralStatus.Reported && (Energy is null ? gate.Now >= Ancillary!.ConfirmBy : gate.HasClosed(WindowOf(Energy))) ? BilateralStatus.Expired : Decided;

    /// <summary>The energy that settles, if any does.</summary>
    public ReportBilateral? DeliveredEnergy() =>
        Energy is not null && Energy.Hours.Where(hour => Binds(hour.HourBeginning)).ToArray() is { Length: > 0 } hours ? Energy with { Hours = hours } : null;

    /// <summary>The obligation that it moves in each hour of a day, for each side.</summary>
    public IEnumerable<ObligationTransferRow> Transfers(OperatingDay day) => Ancillary?.Terms is not { } terms ? [] :
        from hour in day.Hours
        where terms.Start <= hour && hour < terms.End && Binds(hour)
        from side in new[] { (Party: Buyer, Other: Seller, Sign: -1), (Party: Seller, Other: Buyer, Sign: 1) }
        select new ObligationTransferRow(hour, side.Party, side.Other, terms.Bilateral, terms.Service, terms.ReserveZone, side.Sign * terms.Mw, side.Sign * terms.Percent);

    public Bilateral Evolve(object @event) => @event switch
    {
        BilateralReported e => this with { ReportedBy = e.ReportedBy, Seller = e.Terms.Seller, Buyer = e.Terms.Buyer, Energy = e.Terms },
        AncillaryBilateralReported e => this with { ReportedBy = e.Buyer, Seller = e.Terms.Seller, Buyer = e.Buyer, Ancillary = e, EndTicks = e.Terms.End.UtcTicks },
        BilateralConfirmed => this with { Decided = BilateralStatus.Confirmed },
        BilateralRejected => this with { Decided = BilateralStatus.Rejected },
        BilateralWithdrawn => this with { Decided = BilateralStatus.Withdrawn },
        BilateralEnded e => this with { Decided = BilateralStatus.Ended, EndedAt = e.From },
        _ => this,
    };

    private bool Binds(DateTimeOffset hour) => Decided == BilateralStatus.Confirmed || hour < EndedAt;
}
