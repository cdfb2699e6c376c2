using System.Collections.Immutable;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Reserves;

/// <param name="Day">The operating day on which it began.</param>
[StoredAs("emergency_action_begun_v1")]
internal sealed record EmergencyActionBegun(DateOnly Day, EmergencyActionRow Action);

/// <param name="Day">The operating day on which it began.</param>
[StoredAs("emergency_action_ended_v1")]
internal sealed record EmergencyActionEnded(DateOnly Day, EmergencyActionRow Action);

/// <summary>The voltage reductions and load dumps that began on one day. None outlasts the next day, so no run looks further back.</summary>
internal sealed record EmergencyActions(ImmutableList<EmergencyActionRow> All) : IStreamState<EmergencyActions>
{
    public static EmergencyActions Empty { get; } = new([]);

    public static StreamId<EmergencyActions> Stream(DateOnly day) => new($"emergency-actions/{day.Iso()}");

    /// <summary>Those that may be in effect on a day, each with the day on which it began.</summary>
    public static async Task<(DateOnly Day, EmergencyActionRow Action)[]> ReadAsync(DateOnly date, History history)
    {
        DateOnly[] days = [date.AddDays(-1), date];
        return [.. days.Zip(await history.ReadAsync(days.Select(Stream))).SelectMany(day => day.Second.All.Select(action => (day.First, action)))];
    }

    public EmergencyActions Evolve(object @event) => @event switch
    {
        EmergencyActionBegun e => new(All.Add(e.Action)),
        EmergencyActionEnded e => new(All.Replace(e.Action with { End = null }, e.Action)),
        _ => this,
    };
}

/// <summary>Operating Agreement, Schedule 1, section 2.5.1(d).</summary>
internal static class EmergencyActionRules
{
    // One lock for all days, as the day is known only once the time is, and the time only after the locks.
    private const string Lock = "emergency-actions";

    public static async Task<Decision> HandleAsync(BeginEmergencyAction command, CommandScope scope)
    {
        var (today, standing) = await FindAsync(command.Kind, command.ReserveZone, scope);
        var faults = new Faults();
        (await scope.History.ReadAsync(ReserveZones.Stream)).Require(command.ReserveZone, "reserveZone", faults);
        faults.Name("reason", command.Reason);
        faults.Require(standing.Action is null, FaultCodes.WrongState, "kind", "It is in effect there already.", value: command.Kind);
        return faults.OrElse(EmergencyActions.Stream(today), new EmergencyActionBegun(today, new(command.Kind, command.ReserveZone, scope.Now, null, command.Reason)));
    }

    public static async Task<Decision> HandleAsync(EndEmergencyAction command, CommandScope scope)
    {
        var (_, (day, action)) = await FindAsync(command.Kind, command.ReserveZone, scope);
        var faults = new Faults();
        faults.Require(action is not null, FaultCodes.WrongState, "kind", $"It is not in effect in {command.ReserveZone}.", value: command.Kind);
        return faults.OrElse(() => [EmergencyActions.Stream(day).Append(new EmergencyActionEnded(day, action! with { End = scope.Now }))]);
    }

    private static async Task<(DateOnly Today, (DateOnly Day, EmergencyActionRow? Action) Standing)> FindAsync(EmergencyActionKind kind, string zone, CommandScope scope)
    {
        await scope.Transaction.LockAsync(Lock);
        var today = (await scope.History.ReadAsync(Rulebooks.Stream)).DayOf(scope.Now).Date;
        var actions = await EmergencyActions.ReadAsync(today, scope.History);
        return (today, Array.Find(actions, known => known.Action.End is null && (known.Action.Kind, known.Action.ReserveZone) == (kind, zone)));
    }
}
