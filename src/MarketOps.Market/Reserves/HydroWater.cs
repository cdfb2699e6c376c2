using MarketOps.Market.Regulation;
using MarketOps.Market.Runs;

namespace MarketOps.Market.Reserves;

/// <summary>What hydro units' water is worth, which stands for an energy offer in their opportunity cost. Manual 11, section 4.2.7.</summary>
internal static class HydroWater
{
    /// <summary>By resource. An owner tells of a spill in its regulation offer, and the water is then worth nothing.</summary>
    public static async Task<Dictionary<string, WaterTerms>> ReadAsync(Outlook outlook, DateTimeOffset hour, History history)
    {
        var units = outlook.Members.Resources.Values.Where(resource => resource.Technology == Technology.Hydro).ToArray();
        var books = await history.ReadAsync(units.Select(unit => RegulationBook.Stream(outlook.Day.Date, unit.Owner)));
        Dictionary<string, WaterTerms> byResource = [];
        foreach (var (unit, book) in units.Zip(books))
        {
            var water = await Water.ReadAsync(new(unit.Owner, unit.Resource, unit.Bus, unit.CapacityMw, unit), outlook, hour, history);
            byResource[unit.Resource] = book.Offers.GetValueOrDefault(unit.Resource)?.At(hour).Spilling == true ? water with { AverageLmp = 0 } : water;
        }

        return byResource;
    }
}
