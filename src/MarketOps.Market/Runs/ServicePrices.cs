using MarketOps.Market.Registry;

namespace MarketOps.Market.Runs;

internal sealed record ReservePricesView(string Id, ReservePriceRow[] Zones) : IView;

internal sealed record RegulationPriceView(string Id, RegulationPriceRow Row, decimal DeficiencyMw) : IView;

/// <summary>The reserve and regulation prices that stand in an interval, and how a correction changes them.</summary>
/// <param name="Reserves">Each zone after its parent; empty if the period has none.</param>
/// <param name="Regulation">Null if the period has none.</param>
internal sealed record ServicePrices(ZoneReservePrices[] Reserves, RegulationClearingPrices? Regulation, ReserveZones Zones)
{
    public static async Task<ServicePrices> ReadAsync(CorrectPrices command, PriceCorrectionRow? last, History history)
    {
        if (command.Market == MarketKind.DayAhead)
            return new([], null, ReserveZones.Empty);

        var id = ViewId.Of(command.OperatingDay, command.Start);
        var (reserves, regulation) = (await history.ViewAsync<ReservePricesView>(id), (await history.ViewAsync<RegulationPriceView>(id))?.Row.As(last));
        return new(
            [.. (reserves?.Zones ?? []).Select(posted => posted.As(last)).Select(row => new ZoneReservePrices(row.ReserveZone, row.SynchronizedPrice, row.NonSynchronizedPrice))],
            regulation is null ? null : new(regulation.CapabilityPrice, regulation.PerformancePrice),
            await history.ReadAsync(ReserveZones.Stream));
    }

    public void Check(CorrectPrices command, MarketRules rules, Faults faults)
    {
        if (command.RegulationPrices is { } regulation && faults.Require(Regulation is not null, FaultCodes.NotFound, "regulationPrices", "The period has no regulation prices."))
        {
            faults.Between("regulationPrices.capabilityPrice", regulation.CapabilityPrice, 0, CorrectPricesRule.MostComponent, FaultCodes.PriceOutOfRange);
            faults.Between("regulationPrices.performancePrice", regulation.PerformancePrice, 0, CorrectPricesRule.MostComponent, FaultCodes.PriceOutOfRange);
        }

        faults.Distinct(command.ReservePrices.Select(zone => zone.ReserveZone), i => $"reservePrices[{i}].reserveZone");
        var corrected = CorrectedReserves(command, rules);
        foreach (var (i, (zone, synchronized, nonSynchronized)) in command.ReservePrices.Index())
        {
            if (!faults.Require(corrected.ContainsKey(zone), FaultCodes.NotFound, $"reservePrices[{i}].reserveZone", "The period has no real-time reserve prices for this zone.", value: zone))
                continue;

            // A MW is worth at least what it would be in the zone above, and as the lesser product.
            var least = Zones.Find(zone) is { } inner ? corrected[inner.Parent] : new(zone, 0, 0);
            faults.Between($"reservePrices[{i}].nonSynchronizedPrice", nonSynchronized, least.NonSynchronizedPrice, rules.ReservePenalty, FaultCodes.PriceOutOfRange);
            faults.Between($"reservePrices[{i}].synchronizedPrice", synchronized, Math.Max(least.SynchronizedPrice, nonSynchronized), 2 * rules.ReservePenalty, FaultCodes.PriceOutOfRange);
        }
    }

    /// <summary>A correction's row, with what it and those before it have changed of these prices.</summary>
    public PriceCorrectionRow AddTo(PriceCorrectionRow row, CorrectPrices command, PriceCorrectionRow? last, MarketRules rules) => row with
    {
        ReservePrices = command.ReservePrices.Count > 0 ? [.. CorrectedReserves(command, rules).Values] : last?.ReservePrices,
        ReplacedReservePrices = command.ReservePrices.Count > 0 ? Reserves : null,
        RegulationPrices = command.RegulationPrices is var (capability, performance) ? new(Round(capability), Round(performance)) : last?.RegulationPrices,
        ReplacedRegulationPrices = command.RegulationPrices is null ? null : Regulation,
    };

    private static decimal Round(decimal price) => Math.Round(price, 6, MidpointRounding.AwayFromZero);

    /// <summary>A sub-zone that is not named keeps its premium over its parent, within the caps.</summary>
    private OrderedDictionary<string, ZoneReservePrices> CorrectedReserves(CorrectPrices command, MarketRules rules)
    {
        OrderedDictionary<string, ZoneReservePrices> corrected = [];
        foreach (var before in Reserves)
        {
            var after = command.ReservePrices.FirstOrDefault(given => given.ReserveZone == before.ReserveZone) ?? Following(before);
            var nonSynchronized = Math.Clamp(Round(after.NonSynchronizedPrice), 0, rules.ReservePenalty);
            corrected[before.ReserveZone] = new(before.ReserveZone, Math.Clamp(Round(after.SynchronizedPrice), nonSynchronized, 2 * rules.ReservePenalty), nonSynchronized);
        }

        return corrected;

        ZoneReservePrices Following(ZoneReservePrices own)
        {
            if (Zones.Find(own.ReserveZone) is not { Parent: var parent })
                return own;
            var (was, now) = (Reserves.First(zone => zone.ReserveZone == parent), corrected[parent]);
            return new(own.ReserveZone, own.SynchronizedPrice + now.SynchronizedPrice - was.SynchronizedPrice, own.NonSynchronizedPrice + now.NonSynchronizedPrice - was.NonSynchronizedPrice);
        }
    }
}

/// <summary>A run's prices as its interval's last correction has them.</summary>
internal static class CorrectedServicePrices
{
    public static ReservePriceRow As(this ReservePriceRow posted, PriceCorrectionRow? correction) =>
        correction?.ReservePrices?.FirstOrDefault(zone => zone.ReserveZone == posted.ReserveZone) is var (_, synchronized, nonSynchronized)
            ? posted with { SynchronizedPrice = synchronized, NonSynchronizedPrice = nonSynchronized }
            : posted;

    public static RegulationPriceRow As(this RegulationPriceRow posted, PriceCorrectionRow? correction) => correction?.RegulationPrices is var (capability, performance)
        ? posted with { ClearingPrice = capability + performance, CapabilityPrice = capability, PerformancePrice = performance }
        : posted;
}
