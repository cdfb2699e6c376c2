using MarketOps.Contracts;

namespace MarketOps.Sandbox.Actors;

/// <summary>
/// A scarcity evening. Fuel runs short, and the thermal units are derated until they can serve the evening's highest load but hold
/// only a part of the reserve. The cut is sized from the last dispatch, so that it bites alike on any system and in any season.
/// </summary>
internal sealed class FuelShortage(PowerSystem system, Script script, ForcedOutages outages) : IActor
{
    private const string Reason = "Fuel supply curtailed";

    /// <summary>What is left above the highest load, as a part of the synchronized reserve requirement.</summary>
    private const decimal ReservePartLeft = 0.4m;

    /// <summary>The output that one more MW of load takes, with its losses.</summary>
    private const decimal LossFactor = 1.04m;

    private static readonly TimeOnly Warned = new(15, 0), Begins = new(17, 0), Ends = new(20, 0);

    public IEnumerable<Move> MovesFor(MarketDay day) => !script.ScarceEvenings.Contains(day) ? [] :
    [
        new(day.At(Warned), desk => DeclareAsync(AlertKind.MaximumGenerationAlert, day, desk)),
        new(day.At(Warned), desk => DeclareAsync(AlertKind.PrimaryReserveAlert, day, desk)),
        new(day.At(Begins), desk => DerateAsync(day, desk)),
        new(day.At(Begins), desk => DeclareAsync(AlertKind.PrimaryReserveWarning, day, desk)),
        new(day.At(Begins), desk => DeclareAsync(AlertKind.MaximumGenerationEmergency, day, desk)),
    ];

    private static Task DeclareAsync(AlertKind kind, MarketDay day, Desk desk) => desk.Operator.SendAsync(
        $"alert/{day}/{kind}", new DeclareAlert { OperatingDay = day.Date, Kind = kind, Hours = [.. Evening(day.Hours, day)], Reason = Reason });

    private async Task DerateAsync(MarketDay day, Desk desk)
    {
        var start = day.At(Begins);
        var last = await desk.Operator.AskAsync(new InstructionsQuery { Day = day.Date, Start = start - MarketDay.Interval });
        var basePointMw = last.ToDictionary(row => row.Resource, row => row.BasePointMw);
        var thermal = system.Generators.Where(unit => unit.Available is null).ToList();
        var neededMw = thermal.Sum(unit => basePointMw[unit.Id]) + (LossFactor * await HighestRiseMwAsync(day, desk))
            + (ReservePartLeft * system.Rules.SynchronizedReserveMw);

        var keptMw = Ration([.. thermal.Where(unit => !outages.IsOut(unit, start))], basePointMw, neededMw);
        var tickets =
            from unit in thermal.Index()
            let reductionMw = Math.Round(unit.Item.MaxMw - keptMw.GetValueOrDefault(unit.Item.Id), 1, MidpointRounding.ToZero)
            where reductionMw > 0
            select (unit.Item.Owner, (ICommand)new SubmitOutageTicket
            {
                Ticket = $"fuel-{day}-{unit.Index + 1}",
                Revision = 1,
                Resource = unit.Item.Id,
                Kind = OutageKind.Unplanned,
                Start = start,
                End = day.At(Ends),
                ReductionMw = keptMw.ContainsKey(unit.Item.Id) ? reductionMw : null,
                Reason = Reason,
            });
        await desk.SendByOwnerAsync($"fuel/{day}", tickets);
    }

    /// <summary>By how much the load that wind, sun, water and storage leave to the thermal units will grow, at most.</summary>
    private async Task<decimal> HighestRiseMwAsync(MarketDay day, Desk desk)
    {
        var stored = (await desk.Operator.AskAsync(new AwardsQuery { Day = day.Date }))
            .Where(award => system.Storage.Any(unit => unit.Id == award.Resource))
            .ToList();
        decimal NetLoadMw(DateTimeOffset at) => system.Loads.Sum(load => load.Mw.ActualMw(at))
            - system.Generators.Sum(unit => unit.Available?.ActualMw(at) ?? 0)
            - stored.Where(award => award.HourBeginning <= at && at < award.HourBeginning.AddHours(1)).Sum(award => award.Mw);
        return Evening(day.Intervals, day).Max(NetLoadMw) - NetLoadMw(day.At(Begins) - MarketDay.Interval);
    }

    /// <summary>The running units keep fuel, and then the quickest to start. Each keeps its output and a like share of its headroom.</summary>
    private static Dictionary<string, decimal> Ration(Generator[] units, Dictionary<string, decimal> basePointMw, decimal neededMw)
    {
        var kept = units.Where(unit => basePointMw[unit.Id] > 0).ToList();
        foreach (var unit in units.Where(unit => basePointMw[unit.Id] <= 0).OrderBy(unit => unit.Costs.ColdStart.StartupHours).ThenBy(MeritOrder.FullLoadCost))
        {
            if (kept.Sum(other => other.MaxMw) < neededMw)
                kept.Add(unit);
        }

        decimal LeastMw(Generator unit) => Math.Max(unit.MinMw, basePointMw[unit.Id]);
        var headroomMw = kept.Sum(unit => unit.MaxMw - LeastMw(unit));
        var share = headroomMw > 0 ? Math.Clamp((neededMw - kept.Sum(LeastMw)) / headroomMw, 0, 1) : 0;
        return kept.ToDictionary(unit => unit.Id, unit => LeastMw(unit) + (share * (unit.MaxMw - LeastMw(unit))));
    }

    private static IEnumerable<DateTimeOffset> Evening(IEnumerable<DateTimeOffset> periods, MarketDay day) =>
        periods.Where(at => day.At(Begins) <= at && at < day.At(Ends));
}
