using MarketOps.Market.Registry;

namespace MarketOps.Market.Reserves;

/// <summary>Sub-zones nest, so that a MW in one counts toward each zone above it. Manual 11, section 4.2.2.</summary>
internal static class ReserveZoneRule
{
    /// <summary>Each adds two rows to every real-time solve.</summary>
    private const int MostSubZones = 20;

    public static async Task<Decision> HandleAsync(DefineReserveZone command, CommandScope scope) =>
        Decide(command, await scope.Transaction.ReadLockedAsync(ReserveZones.Stream), await scope.History.ReadAsync(Network.Stream));

    public static Decision Decide(DefineReserveZone command, ReserveZones zones, Network network)
    {
        var faults = new Faults();
        var before = zones.Find(command.ReserveZone);
        faults.Id("reserveZone", command.ReserveZone);
        faults.Require(command.ReserveZone != ReserveZones.Rto, FaultCodes.Duplicate, "reserveZone", "That is the whole market.", value: command.ReserveZone);
        faults.Require(before is not null || zones.SubZones.Count < MostSubZones, FaultCodes.OutOfRange, "reserveZone", $"There may be {MostSubZones} sub-zones.", MostSubZones);
        if (zones.Require(command.Parent, "parent", faults))
            faults.Require(before is null || before.Parent == command.Parent, FaultCodes.WrongState, "parent", "A sub-zone keeps its parent.", before?.Parent, command.Parent);
        RequirementRules.RequireWholeMw("synchronizedMw", command.SynchronizedMw, faults);
        RequirementRules.RequireWholeMw("primaryMw", command.PrimaryMw, faults);
        faults.Require(command.Zones.Count + command.Buses.Count > 0, FaultCodes.MissingField, "buses", "Name some zones or buses.");
        foreach (var (i, zone) in command.Zones.Index())
            network.RequireZone(zone, $"zones[{i}]", faults);
        foreach (var (i, bus) in command.Buses.Index())
            network.RequireBus(bus, $"buses[{i}]", faults);
        if (!faults.Any)
            CheckNesting(command, zones, network, faults);
        return faults.OrElse(ReserveZones.Stream, new ReserveZoneDefined(command));
    }

    private static void CheckNesting(DefineReserveZone command, ReserveZones zones, Network network, Faults faults)
    {
        var named = ReserveZones.BusesNamedBy(command, network).ToHashSet();
        foreach (var (bus, zone) in zones.ByBus(network).Index())
        {
            var isInside = zones.IsWithin(zone, command.ReserveZone);
            if (named.Contains(bus) ? isInside || zone == command.Parent : !isInside || zone == command.ReserveZone)
                continue;
            var message = named.Contains(bus) ? $"The bus is in {zone}, and not directly in {command.Parent}." : $"It must keep the buses of its sub-zone {zone}.";
            faults.Add(FaultCodes.ReserveZoneNotNested, "buses", message, value: network.Model.Buses[bus].PnodeId);
        }
    }
}
