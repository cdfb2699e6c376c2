using MarketOps.Market.Calendar;

namespace MarketOps.Market.Bids;

/// <summary>The operator's commands that move a demand bid limit.</summary>
internal static class DemandBidLimitRules
{
    public static async Task<Decision> HandleAsync(AllowDemandAboveLimit command, CommandScope scope)
    {
        await scope.Transaction.LockAsync(DemandAllowances.Stream(command.OperatingDay).Key);
        var gate = await Gate.EnterAsync(command.OperatingDay, scope, BiddingTerms.Stream);
        return Decide(command, await Venue.ReadAsync(scope.History), gate);
    }

    public static Decision Decide(AllowDemandAboveLimit command, Venue venue, Gate gate)
    {
        var faults = new Faults();
        gate.Require(faults, "operatingDay", Window.DayAhead);
        RequireServer(command.Participant, command.Zone, venue, faults);
        faults.Mw("allowanceMw", command.AllowanceMw);
        faults.Name("reason", command.Reason);
        return faults.OrElse(
            DemandAllowances.Stream(command.OperatingDay), new DemandAboveLimitAllowed(command.OperatingDay, command.Participant, command.Zone, command.AllowanceMw, command.Reason));
    }

    public static Decision Decide(AssignLoadShare command, Venue venue)
    {
        var faults = new Faults();
        RequireServer(command.Participant, command.Zone, venue, faults);
        faults.Between("share", command.Share, 0, 1);
        return faults.OrElse(BiddingTerms.Stream, new LoadShareAssigned(command.Participant, command.Zone, command.Share));
    }

    private static void RequireServer(string participant, string zone, Venue venue, Faults faults)
    {
        if (venue.Members.RequireParticipant(participant, "participant", faults) & venue.Network.RequireZone(zone, "zone", faults))
            faults.Require(venue.ZonesServedBy(participant).Contains(zone), FaultCodes.IneligibleLocation, "zone", "The participant serves no load there.", value: zone);
    }
}
