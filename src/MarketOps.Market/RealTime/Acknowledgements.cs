using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Runs;

namespace MarketOps.Market.RealTime;

[StoredAs("instructions_acknowledged_v1")]
internal sealed record InstructionsAcknowledged(DateOnly Day, DateTimeOffset Start, string Participant, IReadOnlyList<string> Resources)
{
    public static StreamId<Latest<InstructionsAcknowledged>> Stream(DateOnly day, string participant) => new($"acknowledgements/{day.Iso()}/{participant}");
}

internal static class AcknowledgeInstructionsRule
{
    public static async Task<Decision> HandleAsync(AcknowledgeInstructions command, CommandScope scope)
    {
        await scope.History.PrefetchAsync(Rulebooks.Stream, Members.Stream);
        var (day, members) = ((await scope.History.ReadAsync(Rulebooks.Stream)).DayOf(command.Start), await scope.History.ReadAsync(Members.Stream));
        var last = await scope.History.ReadAsync(command.Resources.Where(members.Resources.ContainsKey).Select(resource => InstructionIssued.Stream(day.Date, resource)));
        return Decide(command, scope.Actor, day, members, [.. last.Select(stream => stream.Event).OfType<InstructionIssued>()], scope.Now);
    }

    /// <param name="last">Each resource's last instruction of the day.</param>
    public static Decision Decide(AcknowledgeInstructions command, Actor actor, OperatingDay day, Members members, InstructionIssued[] last, DateTimeOffset now)
    {
        var faults = new Faults();
        var deadline = day.At(2, TimeOnly.MinValue);
        var instructed = last.Where(instruction => instruction.Start >= command.Start).Select(instruction => instruction.Resource).ToHashSet();
        faults.Require(command.Start == day.Start + (day.IntervalOf(command.Start) * OperatingDay.Interval), FaultCodes.BadPeriod, "start", "It must begin a five-minute interval.", value: command.Start);
        faults.Require(now < deadline, FaultCodes.GateClosed, "start", "The day after these instructions has ended.", deadline, now);
        faults.Require(command.Resources.Count > 0, FaultCodes.MissingField, "resources", "Name at least one resource.");
        faults.Distinct(command.Resources, i => $"resources[{i}]");
        foreach (var (i, resource) in command.Resources.Index())
        {
            if (members.RequireResource(resource, actor, $"resources[{i}]", faults) is not null)
                faults.Require(instructed.Contains(resource), FaultCodes.NotFound, $"resources[{i}]", "It has no instruction for this interval yet.", value: resource);
        }

        return faults.OrElse(InstructionsAcknowledged.Stream(day.Date, actor.Name), new InstructionsAcknowledged(day.Date, command.Start, actor.Name, command.Resources));
    }
}
