using MarketOps.Contracts;

namespace MarketOps.Sandbox;

/// <summary>Participants for a case that names none: in each zone, a load server and an owner for each kind of plant.</summary>
internal sealed class Ownership
{
    private readonly Identifiers _ids = new();
    private readonly OrderedDictionary<(string Zone, string Business), Company> _companies = [];

    public Ownership(IEnumerable<NetworkZone> zones)
    {
        foreach (var zone in zones)
            Add(zone.Name, "load", new LoadShare(zone, 1));
    }

    public IReadOnlyList<Company> Companies => [.. _companies.Values];

    public string OwnerOf(string zone, Technology technology)
    {
        var business = technology switch
        {
            Technology.Wind or Technology.Solar or Technology.Hydro => "renewables",
            Technology.CombustionTurbine => "peakers",
            _ => "thermal",
        };
        return (_companies.GetValueOrDefault((zone, business)) ?? Add(zone, business)).Id;
    }

    private Company Add(string zone, string business, params LoadShare[] serves) =>
        _companies[(zone, business)] = new(_ids.For($"{zone} {business}".ToLowerInvariant()), $"{zone} {business}", serves);
}
