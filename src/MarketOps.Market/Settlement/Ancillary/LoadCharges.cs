using MarketOps.Market.Bilaterals;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Settlement;

/// <summary>The largest zone that had the same price as a zone all through an hour. Its load bears the zone's costs.</summary>
internal delegate string PriceArea(int hour, string zone);

/// <summary>
/// Charges a service by load share. A bilateral then moves part of the charge from its buyer to its seller, and so touches nobody else.
/// Manual 11 (2015), sections 3.2.5 and 4.2.3.
/// </summary>
/// <param name="transfers">A row for each side of each bilateral.</param>
internal sealed class LoadCharges(DayRecord record, Ledger ledger, ReserveZoneLoads loads, ILookup<(AncillaryService Service, int Hour), Stored<ObligationTransferRow>> transfers)
{
    public static async Task<LoadCharges> ReadAsync(DayRecord record, Ledger ledger, ReserveZoneLoads loads)
    {
        var (day, startTicks) = (record.Day, record.Day.Start.UtcTicks);
        var transfers =
            from bilateral in await record.History.FindAsync<Bilateral>(all => all.Where(found => found.EndTicks > startTicks))
            let terms = bilateral.Ancillary!.Terms
            let sequence = record.History.SequenceOf(Bilateral.Stream(terms.OperatingDay, bilateral.Buyer, terms.Bilateral))
            from row in bilateral.Transfers(day)
            select new Stored<ObligationTransferRow>(sequence, row);
        return new(record, ledger, loads, transfers.ToLookup(transfer => (transfer.Event.Service, day.HourOf(transfer.Event.HourBeginning))));
    }

    /// <param name="areaOf">Left out for a service that has one price.</param>
    public void Charge(ServiceCosts costs, PriceArea? areaOf = null)
    {
        areaOf ??= (_, _) => ReserveZones.Rto;
        var pools =
            from cost in costs.All
            group cost by (cost.Hour, Area: areaOf(cost.Hour, cost.Zone)) into area
            select new Pool(area.Key.Hour, area.Key.Area, area.Sum(cost => cost.Dollars), ServicePeriod.Round(area.Sum(cost => cost.Mwh)));
        foreach (var pool in pools.Where(pool => pool.Dollars != 0).OrderBy(pool => pool.Hour).ThenBy(pool => pool.Area, StringComparer.Ordinal))
            Charge(costs.Line, pool, zone => areaOf(pool.Hour, zone) == pool.Area);
        record.CiteLoad(ledger, costs.Line.ByLoad);
    }

    private void Charge(ServiceLine line, Pool pool, Func<string, bool> isInArea)
    {
        // Where an area has no load of its own, all load bears its costs.
        var bears = loads.Shares(pool.Hour, isInArea).Length > 0 ? isInArea : _ => true;
        var (first, shares) = (pool.Hour * OperatingDay.IntervalsPerHour, loads.Shares(pool.Hour, bears));
        var allMwh = shares.Sum(share => share.Mwh.Value);
        ledger.Share(line.ByLoad, first, pool.Dollars, shares, $"In {pool.Area}.");

        foreach (var (sequence, transfer) in transfers[(line.Service, pool.Hour)])
        {
            var (zone, note) = (transfer.ReserveZone ?? ReserveZones.Rto, $"Bilateral {transfer.Bilateral} with {transfer.Counterparty}, in {pool.Area}.");
            if (transfer.Mw is { } mw && pool.Mwh > 0 && isInArea(zone))
                ledger.Sheet(line.ByMw, transfer.Participant).Add(first, new Fact(mw, sequence), pool.Dollars, pool.Mwh).Note(note);

            if (transfer.Percent is { } percent
                && loads.Mwh(percent < 0 ? transfer.Participant : transfer.Counterparty, pool.Hour, inner => bears(inner) && loads.Zones.IsWithin(inner, zone)) is > 0 and var buyerMwh)
            {
                ledger.Sheet(line.ByPercent, transfer.Participant).Add(first, new Fact(percent, sequence), ServicePeriod.Round(pool.Dollars * buyerMwh / allMwh)).Note(note);
            }
        }
    }

    private sealed record Pool(int Hour, string Area, decimal Dollars, decimal Mwh);
}
