using MarketOps.Market.Calendar;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Offers;

/// <summary>Temperatures and alerts. Each counts in the runs that follow it.</summary>
internal static class ConditionRules
{
    public const decimal ColdestF = -100, HottestF = 150;

    public static async Task<Decision> HandleAsync(SubmitTemperatureForecast command, CommandScope scope)
    {
        var conditions = await scope.Transaction.ReadLockedAsync(DayConditions.Stream(command.OperatingDay));
        var gate = await Gate.EnterAsync(command.OperatingDay, scope);
        return Decide(command, scope.Actor, conditions, await scope.History.ReadAsync(Members.Stream), gate);
    }

    public static async Task<Decision> HandleAsync(DeclareAlert command, CommandScope scope)
    {
        await scope.Transaction.LockAsync(DayConditions.Stream(command.OperatingDay).Key);
        return Decide(command, (await scope.History.ReadAsync(Rulebooks.Stream)).Day(command.OperatingDay), scope.Now);
    }

    public static Decision Decide(SubmitTemperatureForecast command, Actor actor, DayConditions conditions, Members members, Gate gate)
    {
        var faults = new Faults();
        var day = gate.Day;
        var participant = actor.Role == Role.Participant ? actor.Name : null;
        if (participant is null)
            faults.Require(command.WeatherPoint is null, FaultCodes.Forbidden, "weatherPoint", "A weather point's temperatures are its owner's to give.");
        else
            faults.Require(command.WeatherPoint is not null && members.Resources.Values.Any(resource => resource.Owner == participant && resource.WeatherPoint == command.WeatherPoint), FaultCodes.NotFound, "weatherPoint", "None of your turbines has this weather point.", value: command.WeatherPoint);

        // An owner's forecast moves its own limits, so it keeps the windows of an offer.
        if (participant is null)
            faults.Require(gate.Now < day.End, FaultCodes.GateClosed, "operatingDay", "The day is over.", day.End, gate.Now);
        else
            gate.Require(faults, "operatingDay", Window.DayAhead, Window.Rebid);
        faults.Revision(command.Revision, conditions.Temperatures.GetValueOrDefault((participant, command.WeatherPoint))?.Revision ?? 0);
        faults.Between("daytimeF", command.DaytimeF, ColdestF, HottestF);
        faults.Between("nighttimeF", command.NighttimeF, ColdestF, HottestF);
        return faults.OrElse(DayConditions.Stream(day.Date), new TemperatureForecastSubmitted(participant, command));
    }

    public static Decision Decide(DeclareAlert command, OperatingDay day, DateTimeOffset now)
    {
        var faults = new Faults();
        faults.Require(now < day.End, FaultCodes.GateClosed, "operatingDay", "The day is over.", day.End, now);
        faults.Name("reason", command.Reason);
        faults.Distinct(command.Hours, i => $"hours[{i}]");
        foreach (var (i, hour) in command.Hours.Index())
            faults.Require(day.Hours.Contains(hour), FaultCodes.BadPeriod, $"hours[{i}]", $"It must begin an hour of {day.Date.Iso()}.", value: hour);
        return faults.OrElse(DayConditions.Stream(day.Date), new AlertDeclared(command));
    }
}
