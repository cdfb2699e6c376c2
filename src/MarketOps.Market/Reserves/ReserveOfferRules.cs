using MarketOps.Market.Calendar;
using MarketOps.Market.Offers;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Reserves;

/// <summary>Synchronized reserve offers, their updates, and the terms that bound them. Manual 11, sections 4.2.1 and 4.2.4.</summary>
internal static class ReserveOfferRules
{
    private const decimal MostCost = 1_000_000, MostNotificationHours = 24;

    public static async Task<Decision> HandleAsync(SubmitReserveOffer command, CommandScope scope)
    {
        var (history, closed) = (scope.History, ReserveOffersClosed.Stream(command.OperatingDay));
        await scope.Transaction.LockSharedAsync(closed.Key);
        var (gate, fleet) = (await Gate.ReadAsync(command.OperatingDay, history, scope.Now), await ReserveFleet.ReadAsync(history));
        var book = await history.ReadAsync(ReserveBook.Stream(command.OperatingDay, scope.Actor.Name));
        var requiredMw = fleet.Members.Resources.TryGetValue(command.Resource, out var unit) ? MustOffer.RequiredMw((await DayOffer.ReadAsync(gate.Day, [unit], history))[0]) : null;
        return Decide(command, scope.Actor, book, fleet, gate, isClosed: (await history.ReadAsync(closed)).Event is not null, requiredMw);
    }

    public static async Task<Decision> HandleAsync(UpdateReserveOffer command, CommandScope scope)
    {
        var book = await scope.History.ReadAsync(ReserveBook.Stream(command.OperatingDay, scope.Actor.Name));
        return Decide(command, scope.Actor, book, await ReserveFleet.ReadAsync(scope.History), await Gate.ReadAsync(command.OperatingDay, scope.History, scope.Now));
    }

    public static async Task<Decision> HandleAsync(ApproveReserveTerms command, CommandScope scope)
    {
        await scope.Transaction.LockAsync(ReserveTerms.Stream.Key);
        return Decide(command, scope.Actor, await ReserveFleet.ReadAsync(scope.History));
    }

    public static DateTimeOffset CloseOf(OperatingDay day) => day.At(-1, day.Rules.ReserveOfferClose);

    public static Decision Decide(SubmitReserveOffer command, Actor actor, ReserveBook book, ReserveFleet fleet, Gate gate, bool isClosed, decimal? requiredMw)
    {
        var faults = new Faults();
        var (day, rules) = (gate.Day, gate.Day.Rules);
        if (RequireOpened(gate, faults))
            faults.Require(gate.Now < CloseOf(day) && !isClosed, FaultCodes.GateClosed, "operatingDay", $"Reserve offers for {day.Date.Iso()} have closed.", CloseOf(day), gate.Now);
        faults.Revision(command.Revision, book.Of(command.Resource).Revision);
        if (RequireInside(command.Resource, actor, fleet, faults) is { } provider)
        {
            faults.Between("price", command.Price, 0, fleet.Terms.Of(command.Resource).OperatingCost + rules.ReserveOfferMargin, FaultCodes.PriceOutOfRange);
            CheckQuantities("", command.OfferMw, command.SpinMaxMw, provider, rules, faults);
            CheckKind(command, provider, faults);
        }

        if (MustOffer.OfferedMw(command) < requiredMw)
            faults.Warn(FaultCodes.ReserveUnderOffered, "offerMw", "A capacity resource must offer more Tier 2, or be able to say why not.", requiredMw, MustOffer.OfferedMw(command));
        return faults.OrElse(ReserveBook.Stream(day.Date, actor.Name), new ReserveOfferSubmitted(actor.Name, command));
    }

    public static Decision Decide(UpdateReserveOffer command, Actor actor, ReserveBook book, ReserveFleet fleet, Gate gate)
    {
        var faults = new Faults();
        RequireOpened(gate, faults);
        faults.Revision(command.Revision, book.Of(command.Resource).Revision);
        RequirementRules.RequireHoursNotOver([.. command.Hours.Select(hour => hour.HourBeginning)], gate.Day, gate.Now, faults);
        if (RequireInside(command.Resource, actor, fleet, faults) is { } provider)
        {
            foreach (var (i, hour) in command.Hours.Index())
                CheckQuantities($"hours[{i}].", hour.OfferMw ?? 0, hour.SpinMaxMw, provider, gate.Day.Rules, faults);
        }

        return faults.OrElse(ReserveBook.Stream(command.OperatingDay, actor.Name), new ReserveOfferUpdated(actor.Name, command));
    }

    public static Decision Decide(ApproveReserveTerms command, Actor actor, ReserveFleet fleet)
    {
        var faults = new Faults();
        var provider = fleet.Require(command.Resource, actor, faults);
        faults.Between("operatingCost", command.OperatingCost, 0, MostCost);
        faults.Name("reason", command.Reason);
        faults.Require(!command.BatchLoad || provider?.Technology is null, FaultCodes.NotForResource, "batchLoad", "Only load response can be batch load.");
        faults.Require(command.ProvidesTier1 != true || provider is not { Technology: null }, FaultCodes.NotForResource, "providesTier1", "Load response has no Tier 1 estimate.");
        return faults.OrElse(() => [ReserveTerms.Stream.Append(new ReserveTermsApproved(new(provider!.Participant, command)))]);
    }

    private static bool RequireOpened(Gate gate, Faults faults) =>
        faults.Require(gate.Operates, FaultCodes.GateNotOpen, "operatingDay", $"The market does not operate on {gate.Day.Date.Iso()}.", value: gate.Day.Date)
        && faults.Require(gate.Now >= gate.Day.SubmissionsOpen, FaultCodes.GateNotOpen, "operatingDay", "Offers for the day are not open yet.", gate.Day.SubmissionsOpen, gate.Now);

    private static ReserveProvider? RequireInside(string id, Actor actor, ReserveFleet fleet, Faults faults) =>
        fleet.Require(id, actor, faults) is { } provider
        && faults.Require(fleet.Members.Resources.GetValueOrDefault(id)?.External is null, FaultCodes.NotForResource, "resource", "It is outside the reserve zone.", value: id)
            ? provider
            : null;

    private static void CheckQuantities(string prefix, decimal offerMw, decimal? spinMaxMw, ReserveProvider provider, MarketRules rules, Faults faults)
    {
        // Storage can go from charging to discharging.
        var mostMw = provider.Technology is Technology.Storage or Technology.PumpedStorage ? 2 * provider.CapacityMw : provider.CapacityMw;
        if (offerMw != 0)
            faults.Between($"{prefix}offerMw", offerMw, rules.MinReserveOfferMw, mostMw);
        if (spinMaxMw is { } mw && faults.Require(provider.Technology is not null, FaultCodes.NotForResource, $"{prefix}spinMaxMw", "Load response has no spin maximum."))
            faults.Between($"{prefix}spinMaxMw", mw, 0, provider.CapacityMw);
    }

    private static void CheckKind(SubmitReserveOffer command, ReserveProvider provider, Faults faults)
    {
        var isLoad = provider.Technology is null;
        faults.Require(isLoad || command.ShutdownCost == 0, FaultCodes.NotForResource, "shutdownCost", "Only load response has a shutdown cost.");
        faults.Between("shutdownCost", command.ShutdownCost, 0, MostCost);
        faults.Require(!isLoad || command.RampSegments.Count == 0, FaultCodes.NotForResource, "rampSegments", "Load response has no ramp.");
        Ramp.Check(command.RampSegments, "rampSegments", faults);
        if (command.Condenser is not { } condenser)
            return;
        var canCondense = provider.Technology is Technology.CombustionTurbine or Technology.Hydro or Technology.PumpedStorage;
        faults.Require(canCondense, FaultCodes.NotForResource, "condenser", "Only a combustion turbine or a hydro unit can condense.");
        faults.Between("condenser.energyUseMw", condenser.EnergyUseMw, 0, provider.CapacityMw);
        faults.Between("condenser.hourlyCost", condenser.HourlyCost, 0, MostCost);
        faults.Between("condenser.notificationHours", condenser.NotificationHours, 0, MostNotificationHours);
        if (faults.Between("condenser.startupCost", condenser.StartupCost, 0, MostCost))
            faults.Between("condenser.toGenerateCost", condenser.ToGenerateCost, 0, condenser.StartupCost);
    }
}
