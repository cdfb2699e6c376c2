using MarketOps.Market.Bids;
using MarketOps.Market.Calendar;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Regulation;

/// <summary>The operator's hand in regulation. Each order counts from the next run. Manual 12, sections 4.34.3 and 4.34.4.</summary>
internal static class RegulationOrderRules
{
    public static Decision Decide(SetRegulationRequirement command, Gate gate)
    {
        var faults = Begin(command.Reason, gate);
        faults.Require(command.Hours.Count > 0, FaultCodes.MissingField, "hours", "Name at least one hour.");
        gate.Day.RequireHours(command.Hours.Select(hour => hour.HourBeginning), "hours", faults);
        foreach (var (i, (hour, mw)) in command.Hours.Index())
        {
            RequireNotOver(hour, $"hours[{i}].hourBeginning", gate, faults);
            if (mw is not null && faults.Mw($"hours[{i}].mw", mw.Value))
                faults.Require(decimal.IsInteger(mw.Value), FaultCodes.OutOfRange, $"hours[{i}].mw", "It must be whole MW.", value: mw);
        }

        return faults.OrElse(RegulationOrders.Stream(gate.Day.Date), new RegulationRequirementSet(command));
    }

    /// <param name="offered">The resource's offer for the day.</param>
    public static Decision Decide(ReassignRegulation command, Gate gate, RegulationOfferSubmitted? offered, RegulationClearings clearings)
    {
        var faults = Begin(command.Reason, gate);
        var hour = command.HourBeginning;
        if (faults.Require(gate.Day.Hours.Contains(hour), FaultCodes.BadPeriod, "hourBeginning", $"It must begin an hour of {gate.Day.Date.Iso()}.", value: hour))
        {
            RequireNotOver(hour, "hourBeginning", gate, faults);
            faults.Require(clearings.Of(hour) is not null || gate.Now >= hour, FaultCodes.WrongState, "hourBeginning", "The hour has not cleared yet.", value: hour);
        }

        if (offered is null)
        {
            faults.Add(FaultCodes.NotFound, "resource", "There is no regulation offer of this resource for the day.", value: command.Resource);
        }
        else if (command.Mw is { } mw and not 0)
        {
            if (faults.Require(offered.IsOn(gate.Day, hour), FaultCodes.WrongState, "resource", "It offers no regulation in the hour.", value: command.Resource))
                faults.Between("mw", mw, gate.Day.Rules.MinRegulationOfferMw, offered.At(hour).CapabilityMw);
        }

        return faults.OrElse(() => [RegulationOrders.Stream(gate.Day.Date).Append(new RegulationReassigned(offered!.Participant, command))]);
    }

    public static Decision Decide(SuspendRegulation command, Gate gate, Members members, BiddingTerms terms)
    {
        var (faults, day) = (Begin(command.Reason, gate), gate.Day);
        faults.Id("suspension", command.Suspension);
        faults.Require(gate.Now < day.End, FaultCodes.GateClosed, "operatingDay", "The day is over.", day.End, gate.Now);
        faults.Require(command.Start >= day.Start, FaultCodes.BadPeriod, "start", $"It must be within {day.Date.Iso()}.", day.Start, command.Start);
        faults.Require(command.End > command.Start && command.End <= day.End, FaultCodes.BadPeriod, "end", "It must be after the start, and by the end of the day.", day.End, command.End);
        faults.Distinct(command.Resources, i => $"resources[{i}]");
        if (members.RequireParticipant(command.Participant, "participant", faults))
        {
            foreach (var (i, resource) in command.Resources.Index())
                Regulator.Require(resource, command.Participant, members, terms, $"resources[{i}]", faults);
        }

        return faults.OrElse(RegulationOrders.Stream(day.Date), new RegulationSuspended(command));
    }

    public static bool RequireNotOver(DateTimeOffset hour, string field, Gate gate, Faults faults) =>
        faults.Require(gate.Now < hour + OperatingDay.Hour, FaultCodes.GateClosed, field, "The hour is over.", hour + OperatingDay.Hour, gate.Now);

    private static Faults Begin(string reason, Gate gate)
    {
        var faults = new Faults();
        faults.Name("reason", reason);
        faults.Require(gate.Operates, FaultCodes.GateNotOpen, "operatingDay", $"The market does not operate on {gate.Day.Date.Iso()}.", value: gate.Day.Date);
        return faults;
    }
}
