using MarketOps.Contracts;

namespace MarketOps.Sandbox.Actors;

/// <summary>The operator sets the market up and opens it.</summary>
internal sealed class Registrar(PowerSystem system, Horizon horizon, DateTimeOffset at) : IActor
{
    private const decimal TestScore = 0.9m;

    public IEnumerable<Move> MovesFor(MarketDay day) => day == horizon.Days[0] ? [new(at, desk => SetUpAsync(desk.Operator))] : [];

    private async Task SetUpAsync(Caller market)
    {
        var (first, last) = (horizon.Days[0].Date, horizon.Days[^1].Date);
        await market.SendAsync("rulebook", new AdoptRulebook { EffectiveDay = first, Rules = system.Rules });
        await market.SendAsync("network", new LoadNetwork { Network = system.Network });
        foreach (var neighbour in system.Neighbours)
            await market.SendAsync($"neighbour/{neighbour.Neighbour}", neighbour);
        foreach (var company in system.Companies)
        {
            await market.SendAsync($"participant/{company.Id}", new RegisterParticipant
            {
                Participant = company.Id,
                Name = company.Name,
                LoadZones = [.. company.Serves.Select(load => load.Zone.Name)],
            });
        }

        foreach (var unit in system.Resources)
        {
            await market.SendAsync($"resource/{unit.Id}", new RegisterResource
            {
                Resource = unit.Id,
                Owner = unit.Owner,
                Bus = unit.Bus,
                Technology = unit.Technology,
                Fuel = unit.Fuel,
                CapacityMw = unit.MaxMw,
                PriceBased = !system.Storage.Contains(unit),
                UsesStorageModel = unit.Technology == Technology.Storage,
                InitialStatus = unit.Initial,
            });
        }

        foreach (var site in system.CurtailableLoads)
            await market.SendAsync($"load-response/{site.Id}", new RegisterLoadResponse { Resource = site.Id, Participant = site.Provider, Bus = site.Bus, CapabilityMw = site.Mw });

        await market.SendAsync("ancillary", new Batch { Commands = [.. AncillarySetUp()] });
        await market.SendAsync("open", new OpenMarket { FirstDay = first, LastDay = last });
    }

    private IEnumerable<ICommand> AncillarySetUp() =>
    [
        .. system.ReserveZones,
        .. system.RegulatingLoads.Concat(system.ReserveLoads)
            .Select(site => new RegisterLoadResponse { Resource = site.Id, Participant = site.Provider, Bus = site.Bus, CapabilityMw = site.Mw }),
        .. system.Regulators.Select(unit =>
            new QualifyForRegulation { Resource = unit.Resource, Signal = unit.Signal, Mw = unit.Mw, Score = TestScore, Reason = "Tested before the market opened" }),
    ];
}
