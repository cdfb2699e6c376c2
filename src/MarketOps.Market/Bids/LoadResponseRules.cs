using MarketOps.Market.Calendar;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Bids;

/// <summary>Economic load response in the day-ahead market (Manual 11, sections 2.3.1, 2.3.5 and 2.3.9).</summary>
internal static class LoadResponseRules
{
    private const decimal MostShutdownCost = 10_000_000;

    public static Task<Decision> HandleAsync(SubmitLoadResponseBid command, CommandScope scope) => HandleAsync(command, command.OperatingDay, scope, Decide);

    public static Task<Decision> HandleAsync(ReportLoadReduction command, CommandScope scope) => HandleAsync(command, command.OperatingDay, scope, Decide);

    public static Decision Decide(RegisterLoadResponse command, Venue venue)
    {
        var faults = new Faults();
        faults.Id("resource", command.Resource);
        faults.Require(!venue.Members.Resources.ContainsKey(command.Resource), FaultCodes.Duplicate, "resource", "A generator has this id.", value: command.Resource);
        venue.Members.RequireParticipant(command.Participant, "participant", faults);
        venue.Network.RequireBus(command.Bus, "bus", faults);
        faults.Mw("capabilityMw", command.CapabilityMw);
        if (venue.Terms.LoadResponse.TryGetValue(command.Resource, out var known) && (known.Participant, known.Bus) != (command.Participant, command.Bus))
            faults.Add(FaultCodes.Duplicate, "resource", "It is registered with another provider or bus.", value: command.Resource);
        return faults.OrElse(BiddingTerms.Stream, new LoadResponseRegistered(new(command.Participant, command.Resource, command.Bus, command.CapabilityMw)));
    }

    public static Decision Decide(SubmitLoadResponseBid command, Actor actor, LoadResponseBook book, BiddingTerms terms, Gate gate)
    {
        var faults = new Faults();
        var day = gate.Day;
        gate.Require(faults, "operatingDay", Window.DayAhead);
        var resource = RequireOwn(command.Resource, actor, terms, faults);
        faults.Revision(command.Revision, book.Bids.GetValueOrDefault(command.Resource)?.Bid.Revision ?? 0);
        faults.Between("shutdownCost", command.ShutdownCost, 0, MostShutdownCost);
        faults.Between("minDownHours", command.MinDownHours, 0, 24);
        faults.Mw("minReductionMw", command.MinReductionMw);
        Blocks.Check(command.Hours, day, 0, day.Rules.TransactionBidCap, faults);
        foreach (var (i, mw) in command.Hours.Select(hour => Blocks.TotalMw(hour.Blocks)).Index())
        {
            if (mw > resource?.CapabilityMw)
                faults.Add(FaultCodes.OutOfRange, $"hours[{i}].blocks", "The blocks add up to more than the resource's capability.", resource.CapabilityMw, mw);
            if (mw > 0 && mw < command.MinReductionMw)
                faults.Add(FaultCodes.LimitsOutOfOrder, $"hours[{i}].blocks", "The blocks add up to less than the minimum reduction.", command.MinReductionMw, mw);
        }

        return faults.OrElse(() => [LoadResponseBook.Stream(day.Date, actor.Name).Append(new LoadResponseBidSubmitted(actor.Name, resource!.Bus, command))]);
    }

    public static Decision Decide(ReportLoadReduction command, Actor actor, LoadResponseBook book, BiddingTerms terms, Gate gate)
    {
        var faults = new Faults();
        var day = gate.Day;
        gate.RequireMetersOrLate(faults, "operatingDay");
        if (RequireOwn(command.Resource, actor, terms, faults) is not null)
            faults.Require(book.Bids.ContainsKey(command.Resource), FaultCodes.WrongState, "resource", "It has no bid for the day.", value: command.Resource);
        faults.Revision(command.Revision, book.Reports.GetValueOrDefault(command.Resource)?.Revision ?? 0);
        day.RequireHours(command.Hours.Select(hour => hour.HourBeginning), "hours", faults);
        foreach (var (i, (beginning, mw)) in command.Hours.Index())
        {
            faults.Require(beginning <= gate.Now - OperatingDay.Hour, FaultCodes.BadPeriod, $"hours[{i}].hourBeginning", "The hour has not ended.", value: beginning);
            faults.Mw($"hours[{i}].mw", mw);
        }

        return faults.OrElse(LoadResponseBook.Stream(day.Date, actor.Name), new LoadReductionReported(day.Date, actor.Name, command.Resource, command.Revision, command.Hours));
    }

    private static async Task<Decision> HandleAsync<TCommand>(
        TCommand command, DateOnly date, CommandScope scope, Func<TCommand, Actor, LoadResponseBook, BiddingTerms, Gate, Decision> decide)
    {
        var stream = LoadResponseBook.Stream(date, scope.Actor.Name);
        var gate = await Gate.EnterAsync(date, scope, stream, BiddingTerms.Stream);
        return decide(command, scope.Actor, await scope.History.ReadAsync(stream), await scope.History.ReadAsync(BiddingTerms.Stream), gate);
    }

    private static LoadResponseResourceRow? RequireOwn(string id, Actor actor, BiddingTerms terms, Faults faults)
    {
        if (!terms.LoadResponse.TryGetValue(id, out var resource))
            faults.Add(FaultCodes.NotFound, "resource", "There is no such load response resource.", value: id);
        else if (faults.Require(resource.Participant == actor.Name, FaultCodes.Forbidden, "resource", "The resource is not yours.", value: id))
            return resource;
        return null;
    }
}
