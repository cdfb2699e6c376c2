using MarketOps.Market.Outages;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Reserves;

/// <summary>The call and end of a reserve event, and demand resources' data on it. Manual 12, section 4.1.2, and Manual 11, section 4.2.8.</summary>
internal static class ReserveEventRules
{
    /// <summary>One lock for all days, as a call's day is known only after its locks.</summary>
    public const string Lock = "reserve-events";

    private const int MostReadings = 2_880;

    public static async Task<Decision> HandleAsync(CallReserveEvent command, CommandScope scope)
    {
        await scope.Transaction.LockAsync(Lock);
        var history = scope.History;
        var rulebooks = await history.ReadAsync(Rulebooks.Stream);
        var day = rulebooks.DayOf(scope.Now);
        var recent = await history.ReadAsync([ReserveEventCalled.Stream(day.Date.AddDays(-1)), ReserveEventCalled.Stream(day.Date)]);
        var (zones, network, held) = (await history.ReadAsync(ReserveZones.Stream), await history.ReadAsync(Network.Stream), await ReservesDispatched.StandingAsync(day.Date, history));

        var faults = new Faults();
        faults.Require(rulebooks.Operates(day.Date), FaultCodes.GateNotOpen, "", $"The market does not operate on {day.Date.Iso()}.", value: day.Date);
        Check(command, zones, [.. recent.SelectMany(events => events.All)], day.Date, faults);
        return faults.Any ? Decision.Refuse(faults.All) : Call(command, day, zones, network, held, scope.Now);
    }

    public static async Task<Decision> HandleAsync(EndReserveEvent command, CommandScope scope)
    {
        await scope.Transaction.LockAsync(Lock);
        var stream = ReserveEventEnded.Stream(command.OperatingDay);
        var faults = new Faults();
        if (Require(command.Event, await scope.History.ReadAsync(stream), faults) is { End: { } end })
            faults.Add(FaultCodes.WrongState, "event", "It has ended already.", end, command.Event);
        return faults.OrElse(stream, new ReserveEventEnded(command.OperatingDay, command.Event, scope.Now));
    }

    public static async Task<Decision> HandleAsync(SubmitReserveLoadData command, CommandScope scope)
    {
        await scope.Transaction.LockAsync(Lock);
        var history = scope.History;
        var (events, responses) = (await history.ReadAsync(ReserveEventCalled.Stream(command.OperatingDay)), await history.ReadAsync(ReserveResponses.Stream(command.OperatingDay, command.Event)));
        return Decide(command, scope.Actor, events, responses, await ReserveFleet.ReadAsync(history), await history.ReadAsync(Rulebooks.Stream), scope.Now);
    }

    /// <summary>The end of the last business day on which load data may come.</summary>
    public static DateTimeOffset LoadDataDue(DateOnly date, Rulebooks rulebooks) =>
        rulebooks.Day(BusinessDays.After(date, rulebooks.Day(date).Rules.ReserveLoadDataBusinessDays)).End;

    public static Decision Decide(
        SubmitReserveLoadData command, Actor actor, ReserveEvents events, ReserveResponses responses, ReserveFleet fleet, Rulebooks rulebooks, DateTimeOffset now)
    {
        var faults = new Faults();
        var (known, provider, due) = (Require(command.Event, events, faults), fleet.Require(command.Resource, actor, faults), LoadDataDue(command.OperatingDay, rulebooks));
        faults.Require(now < due, FaultCodes.GateClosed, "operatingDay", "Load data for the day's events was due earlier.", due, now);
        faults.Require(known is not { End: null }, FaultCodes.WrongState, "event", "It has not ended.", value: command.Event);
        faults.Require(provider?.Technology is null, FaultCodes.NotForResource, "resource", "A generator is measured by its telemetry.", value: command.Resource);
        faults.Require(command.LoadMw.Count <= MostReadings, FaultCodes.OutOfRange, "loadMw", $"It may have {MostReadings} readings.", MostReadings, command.LoadMw.Count);
        foreach (var (i, mw) in command.LoadMw.Index())
            faults.Mw($"loadMw[{i}]", mw);
        if (faults.Any)
            return Decision.Refuse(faults.All);

        var (call, held) = (known!.Call, responses.Held.GetValueOrDefault(command.Resource));
        faults.Require(call.Buses?.Contains(provider!.Bus) != false, FaultCodes.IneligibleLocation, "resource", $"It is not in {call.ReserveZone}.", value: command.Resource);
        faults.Require(!responses.Measured.ContainsKey(command.Resource), FaultCodes.WrongState, "resource", "Its response has been measured.", value: command.Resource);
        var isBatchLoad = held is null ? fleet.Terms.Of(command.Resource).BatchLoad : held.Tier2?.Source == Tier2Source.BatchLoad;
        var verification = new Verification(call.Start, known.End, rulebooks.Day(call.Day).Rules);
        var (first, last, needed) = (call.Start - Verification.Margin, command.Start.AddMinutes(command.LoadMw.Count - 1), verification.LastNeeded(isBatchLoad));
        faults.Require(command.Start <= first, FaultCodes.BadPeriod, "start", "The readings must begin a minute before the event.", first, command.Start);
        faults.Require(last >= needed, FaultCodes.BadPeriod, "loadMw", "The readings end too early.", needed, last);
        faults.Require(last <= now, FaultCodes.BadPeriod, "loadMw", "The last reading is in the future.", now, last);
        return faults.OrElse(() =>
        {
            var reductionMw = verification.ReductionMw([.. command.LoadMw.Select((mw, minute) => new Sample(command.Start.AddMinutes(minute), mw))], isBatchLoad);
            var stream = ReserveResponses.Stream(call.Day, call.Event);
            return
            [
                stream.Append(new ReserveLoadDataSubmitted(actor.Name, command)),
                stream.Append(new ReserveResponsesMeasured(call.Day, call.Event, [verification.Judge(actor.Name, command.Resource, held, call.Percent, reductionMw)])),
            ];
        });
    }

    private static void Check(CallReserveEvent command, ReserveZones zones, ReserveEvent[] recent, DateOnly today, Faults faults)
    {
        faults.Id("event", command.Event);
        faults.Name("reason", command.Reason);
        faults.Require(command.Percent is 25 or 50 or 75 or 100, FaultCodes.OutOfRange, "percent", "It must be 25, 50, 75 or 100.", value: command.Percent);
        faults.Require(!recent.Any(known => (known.Call.Day, known.Call.Event) == (today, command.Event)), FaultCodes.Duplicate, "event", "The day has an event with this id.", value: command.Event);
        zones.Require(command.ReserveZone, "reserveZone", faults);

        // A MW can answer only one call at a time.
        foreach (var open in recent.Where(known => known.End is null).Select(known => known.Call))
        {
            if (zones.IsWithin(open.ReserveZone, command.ReserveZone) || zones.IsWithin(command.ReserveZone, open.ReserveZone))
                faults.Add(FaultCodes.WrongState, "reserveZone", $"The event {open.Event} of {open.Day.Iso()} has not ended in {open.ReserveZone}.", value: command.ReserveZone);
        }
    }

    private static Decision Call(CallReserveEvent command, OperatingDay day, ReserveZones zones, Network network, HeldReserve[] held, DateTimeOffset now)
    {
        var buses = zones.BusesOf(command.ReserveZone, zones.ByBus(network))?.Select(bus => network.Model.Buses[bus].PnodeId).ToArray();
        var called = new ReserveEventCalled(day.Date, command.Event, command.ReserveZone, buses, now, command.Percent, command.Reason);
        var owed = new ReserveObligationsFixed(day.Date, command.Event, Array.FindAll(held, row => zones.IsWithin(row.Zone, command.ReserveZone)));
        var measuredAt = now.AddMinutes(day.Rules.ReserveSustainMinutes + day.Rules.ReserveTelemetryWaitMinutes);
        return new([], [ReserveEventCalled.Stream(day.Date).Append(called), ReserveResponses.Stream(day.Date, command.Event).Append(owed)])
        {
            Sagas = [new ReserveEventSaga { Id = $"{day.Date.Iso()}/{command.Event}", Day = day.Date, DueAt = measuredAt, EventId = command.Event }],
        };
    }

    private static ReserveEvent? Require(string id, ReserveEvents events, Faults faults)
    {
        var known = events.Find(id);
        faults.Require(known is not null, FaultCodes.NotFound, "event", "The day has no such event.", value: id);
        return known;
    }
}
