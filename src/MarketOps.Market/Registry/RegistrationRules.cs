namespace MarketOps.Market.Registry;

internal static class RegistrationRules
{
    public static async Task<Decision> HandleAsync(RegisterParticipant command, CommandScope scope) =>
        Decide(command, await scope.Transaction.ReadLockedAsync(Members.Stream), await scope.History.ReadAsync(Network.Stream));

    public static async Task<Decision> HandleAsync(RegisterResource command, CommandScope scope) =>
        Decide(command, await scope.Transaction.ReadLockedAsync(Members.Stream), await scope.History.ReadAsync(Network.Stream));

    public static Decision Decide(RegisterParticipant command, Members members, Network network)
    {
        var faults = new Faults();
        faults.Id("participant", command.Participant);
        faults.Require(!members.Participants.ContainsKey(command.Participant), FaultCodes.Duplicate, "participant", "It is registered already.", value: command.Participant);
        faults.Name("name", command.Name);
        faults.Distinct(command.LoadZones, i => $"loadZones[{i}]");
        foreach (var (i, zone) in command.LoadZones.Index())
            network.RequireZone(zone, $"loadZones[{i}]", faults);
        return faults.OrElse(Members.Stream, new ParticipantRegistered(command));
    }

    public static Decision Decide(RegisterResource command, Members members, Network network)
    {
        var faults = new Faults();
        faults.Id("resource", command.Resource);
        faults.Require(!members.Resources.ContainsKey(command.Resource), FaultCodes.Duplicate, "resource", "It is registered already.", value: command.Resource);
        members.RequireParticipant(command.Owner, "owner", faults);
        network.RequireBus(command.Bus, "bus", faults);
        faults.Between("capacityMw", command.CapacityMw, 0.001m, Faults.MostMw);
        if (command.Fuel is not null)
            faults.Name("fuel", command.Fuel);
        if (command.InitialStatus is { } status)
            faults.Between("initialStatus.mw", status.Mw, 0, status.Online ? command.CapacityMw : 0);
        return faults.OrElse(Members.Stream, new ResourceRegistered(command));
    }
}
