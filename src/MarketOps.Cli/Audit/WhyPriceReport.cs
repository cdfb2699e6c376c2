using MarketOps.Contracts;
using MarketOps.Market;
using MarketOps.Market.Platform;

using static System.FormattableString;

namespace MarketOps.Cli.Audit;

/// <summary>An explained price, for a person to read.</summary>
internal static class WhyPriceReport
{
    public static IEnumerable<string> Lines(WhyPriceRow why) =>
    [
        Invariant($"Node {why.PnodeId}, {Text.Of(why.Market)}, {EasternTime.Of(why.Start):yyyy-MM-dd HH:mm} {EasternTime.NameAt(why.Start)}, version {why.Version}, in $/MWh"),
        "",
        .. Parts(why).Select(part => Invariant($"{part.Price,16:F6}  {part.Name}")),
        .. Section("Set by", [.. (why.Marginal ?? []).Select(Setter), .. why.Penalties.Select(Setter)]),
        .. Section("Source", [.. Source(why)]),
    ];

    private static IEnumerable<string> Section(string title, string[] lines) => lines.Length == 0 ? [] : ["", title, .. lines.Select(line => $"  {line}")];

    private static IEnumerable<(decimal Price, string Name)> Parts(WhyPriceRow why)
    {
        yield return (why.Energy, "energy");
        if (why.CapOrFloor != 0)
            yield return (why.CapOrFloor, why.CapOrFloor < 0 ? "held to the cap" : "held to the floor");
        foreach (var limit in why.Constraints)
        {
            var name = limit.Contingency is null ? limit.Facility : $"{limit.Facility} for the loss of {limit.Contingency}";
            yield return (limit.Contribution, Invariant($"{name}: -(shadow price {limit.ShadowPrice:0.######} x factor {limit.DistributionFactor:0.######})"));
        }

        yield return (why.Loss, "losses");
        if (why.Rounding != 0)
            yield return (why.Rounding, "rounding");
        if (why.Corrections.Count > 0)
            yield return (why.Correction, "correction");
        yield return (why.Lmp, "LMP");
    }

    private static string Setter(MarginalOffer offer) =>
        Invariant($"{offer.Resource ?? Text.Of(offer.Kind)} of {offer.Participant}, at node {offer.PnodeId}{(offer.SinkPnodeId is { } sink ? $" to {sink}" : "")}: {offer.Mw:0.###} MW at {offer.Price:0.00##}")
        + (offer.FastStartAdder == 0 ? "" : Invariant($", plus {offer.FastStartAdder:0.00##} for fast start"))
        + (offer.Opportunity is null ? "" : Invariant($", plus {offer.OpportunityCost:0.00##} of {Text.Of(offer.Opportunity)} opportunity cost"))
        + (offer.DispatchedMw == offer.Mw ? "" : Invariant($" ({offer.DispatchedMw:0.###} MW dispatched)"));

    private static string Setter(PricePenalty penalty) => Invariant($"{penalty.Mw:0.###} MW ") + penalty.Kind switch
    {
        PenaltyKind.UnservedLoad => "of load unserved",
        PenaltyKind.Surplus => "of surplus",
        PenaltyKind.Overload => $"of overload on {penalty.Name}",
        _ => $"short of {penalty.Name} reserve",
    } + Invariant($", at a penalty of {penalty.Price:0.00##}");

    private static IEnumerable<string> Source(WhyPriceRow why)
    {
        if (why.Source != PriceSource.Run)
            yield return why.Source == PriceSource.Operator ? "No run priced this period." : "This period's run fell back, so the last approved case stood.";
        if (why.Run is { } run)
            yield return run.Case is null ? run.Cause : $"{run.Cause}, the {Text.Of(run.Case)} case, approved by {run.ApprovedBy}";
        foreach (var fallback in why.Run?.Fallbacks ?? [])
            yield return $"{fallback.Reason} {fallback.Action}";
        foreach (var bus in why.DeadBuses)
            yield return $"Bus {bus.PnodeId} was dead, and has the price of bus {bus.PricedAt}.";
        if (why.IslandedBuses.Count > 0)
            yield return $"Outside the main island: bus {string.Join(", ", why.IslandedBuses)}.";
        foreach (var correction in why.Corrections)
            yield return $"Version {correction.Version}, at {correction.At.Iso()}: {correction.Reason}";
    }
}
