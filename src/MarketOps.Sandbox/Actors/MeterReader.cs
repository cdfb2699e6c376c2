using MarketOps.Contracts;

namespace MarketOps.Sandbox.Actors;

/// <summary>Each participant sends a day's revenue meter readings the next morning.</summary>
internal sealed class MeterReader(PowerSystem system, Plant plant) : IActor
{
    public IEnumerable<Move> MovesFor(MarketDay day) => [new(day.Next.At(new TimeOnly(6, 0)), desk => ReadAsync(day, desk))];

    private async Task ReadAsync(MarketDay day, Desk desk)
    {
        var output = await plant.OutputThroughAsync(day, desk);
        var fleets = system.Resources.Index().ToLookup(unit => unit.Item.Owner);
        var loads = system.Loads.ToDictionary(load => load.Zone, load => load.Mw);
        foreach (var company in system.Companies.Where(company => company.Serves.Count > 0 || fleets.Contains(company.Id)))
        {
            await desk.Participant(company.Id).SendAsync($"meters/{day}", new SubmitMeterReadings
            {
                Start = day.Start,
                Revision = 1,
                Resources = [.. fleets[company.Id].Select(unit => new ResourceMeter(unit.Item.Id, MeansOf(unit.Index)))],
                Loads = [.. company.Serves.Select(load => new LoadMeter(load.Zone.PnodeId, ShareOf(loads[load.Zone.Name], load.Share)))],
            });
        }

        // A unit moves in a straight line through each interval.
        decimal[] MeansOf(int unit) => [.. output.Zip(output.Skip(1), (from, to) => Math.Round((from[unit] + to[unit]) / 2, 3))];

        decimal[] ShareOf(Profile load, decimal share) => [.. day.Intervals.Select(start => Math.Round(share * load.ActualMw(start), 3))];
    }
}
