using MarketOps.Market.Calendar;
using MarketOps.Market.Metering;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Performance;

/// <summary>Takes in the signals and the responses (Manual 12, section 4.34.2), until some days after their own.</summary>
internal static class RegulationTelemetryRules
{
    public static async Task<Decision> HandleAsync(ReportRegulationSignals command, CommandScope scope)
    {
        var hour = await HourOfAsync(command.Start, scope.History);
        await scope.Transaction.LockAsync(RegulationSignalsReported.Stream(hour).Key);
        var gate = await EnterAsync(hour, scope);
        return await ScoringSaga.EnsureScoredAsync(WarnedIfLate(Decide(command, hour, gate), gate), hour, scope);
    }

    public static async Task<Decision> HandleAsync(ReportRegulationResponses command, CommandScope scope)
    {
        var hour = await HourOfAsync(command.Start, scope.History);
        if (scope.Actor.Role == Role.Operator)
            await scope.Transaction.LockAsync(RegulationResponsesReported.Stream(hour, null).Key);
        var gate = await EnterAsync(hour, scope);
        return await ScoringSaga.EnsureScoredAsync(WarnedIfLate(Decide(command, scope.Actor, await Regulators.ReadAsync(scope.History), hour, gate), gate), hour, scope);
    }

    public static Decision Decide(ReportRegulationSignals command, DateTimeOffset hour, Gate gate)
    {
        var faults = new Faults();
        var room = Room(command.Start, hour, gate, faults);
        faults.Require(command.RegA.Count + command.RegD.Count > 0, FaultCodes.MissingField, "regA", "A block needs samples of one signal at least.");
        CheckBlock(command.RegA, 1, room, "regA", faults);
        CheckBlock(command.RegD, 1, room, "regD", faults);
        return faults.OrElse(() => [RegulationSignalsReported.Stream(hour).Append(
            new RegulationSignalsReported(command.Start, Samples.Pack(command.RegA, Samples.UnitsPerSignal), Samples.Pack(command.RegD, Samples.UnitsPerSignal)))]);
    }

    public static Decision Decide(ReportRegulationResponses command, Actor actor, Regulators regulators, DateTimeOffset hour, Gate gate)
    {
        var faults = new Faults();
        var room = Room(command.Start, hour, gate, faults);
        faults.Require(command.Resources.Count > 0, FaultCodes.MissingField, "resources", "A block needs one resource at least.");
        faults.Distinct(command.Resources.Select(response => response.Resource), i => $"resources[{i}].resource");
        foreach (var (i, response) in command.Resources.Index())
        {
            if (regulators.Require(response.Resource, actor, $"resources[{i}].resource", faults) is { } regulator)
                CheckBlock(response.Mw, regulator.PlausibleMw, room, $"resources[{i}].mw", faults);
        }

        return faults.OrElse(() => [RegulationResponsesReported.Stream(hour, actor.Role == Role.Operator ? null : actor.Name).Append(
            new RegulationResponsesReported(command.Start, [.. command.Resources.Select(response => new PackedResponse(response.Resource, Samples.Pack(response.Mw, Samples.UnitsPerMw)))]))]);
    }

    public static Decision WarnedIfLate(Decision decision, Gate gate) => decision.Faults.Count > 0 || !gate.HasClosed(Window.Settlement) ? decision : decision with
    {
        Warnings = [new(FaultCodes.Resettles, "", $"The meters of {gate.Day.Date.Iso()} have closed, so the day will be settled again if a score or the mileage changes.")],
    };

    private static async Task<DateTimeOffset> HourOfAsync(DateTimeOffset instant, History history) => ScoringSaga.HourOf(instant, await history.ReadAsync(Rulebooks.Stream));

    // Scoring takes the hour's lock exclusively, so a block is either in the score or known to be late.
    public static async Task<Gate> EnterAsync(DateTimeOffset hour, CommandScope scope)
    {
        await scope.Transaction.LockSharedAsync(HourScoring.LockOf(hour));
        return await Gate.EnterAsync((await scope.History.ReadAsync(Rulebooks.Stream)).DayOf(hour).Date, scope, Qualifications.Stream);
    }

    /// <summary>How many samples a block may have: those that have been taken, up to the end of the hour.</summary>
    public static int Room(DateTimeOffset start, DateTimeOffset hour, Gate gate, Faults faults)
    {
        gate.RequireMetersOrLate(faults, "start", gate.Day.Rules.LateRegulationDays);
        faults.Require(start.IsOn(TimeSpan.FromSeconds(Samples.Seconds)), FaultCodes.BadPeriod, "start", "It must be on an even second.", value: start);
        var taken = Math.Floor((gate.Now + ReportTelemetryRule.ClockSkew - start).TotalSeconds / Samples.Seconds) + 1;
        return (int)Math.Clamp(taken, 0, (hour + OperatingDay.Hour - start).TotalSeconds / Samples.Seconds);
    }

    public static void CheckBlock(IReadOnlyList<decimal> values, decimal bound, int room, string field, Faults faults)
    {
        if (faults.Require(values.Count <= room, FaultCodes.BadPeriod, field, "The samples must lie within one hour, and not in the future.", room, values.Count))
            Samples.RequireWithin(values, bound, field, faults);
    }
}
