using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Performance;

/// <summary>What the rules of qualification decide from.</summary>
internal sealed record Certifier(Actor Actor, Regulators Regulators, Qualifications Qualifications, Rulebooks Rulebooks, DateTimeOffset Now)
{
    public static async Task<Certifier> EnterAsync(CommandScope scope)
    {
        var qualifications = await scope.Transaction.ReadLockedAsync(Qualifications.Stream);
        return new(scope.Actor, await Regulators.ReadAsync(scope.History), qualifications, await scope.History.ReadAsync(Rulebooks.Stream), scope.Now);
    }

    /// <summary>Those of today, or before the market opens, of its first day.</summary>
    public MarketRules Rules
    {
        get
        {
            var today = Rulebooks.DayOf(Now);
            return (today.RulebookVersion == 0 && Rulebooks.Versions.MinBy(version => version.EffectiveDay) is { } first ? Rulebooks.Day(first.EffectiveDay) : today).Rules;
        }
    }
}

/// <summary>The operator's say in who may regulate (Manual 12, section 4.45.1).</summary>
internal static class QualificationRules
{
    public static async Task<Decision> HandleAsync(QualifyForRegulation command, CommandScope scope) => Decide(command, await Certifier.EnterAsync(scope));

    public static async Task<Decision> HandleAsync(RequireRegulationRetest command, CommandScope scope) =>
        Decide(command, await scope.Transaction.ReadLockedAsync(Qualifications.Stream));

    public static Decision Decide(QualifyForRegulation command, Certifier certifier)
    {
        var faults = new Faults();
        var regulator = certifier.Regulators.Require(command.Resource, certifier.Actor, "resource", faults);
        RequireCapability(command.Mw, regulator, faults);
        faults.Between("score", command.Score, certifier.Rules.RegulationPassingScore, 1);
        faults.Name("reason", command.Reason);
        var decision = faults.OrElse(() => [Qualifications.Stream.Append(
            new RegulationQualified(regulator!.Participant, command.Resource, command.Signal, certifier.Now, command.Mw, command.Score, command.Reason))]);
        return ScoringSaga.EnsureBegun(decision, certifier.Now, certifier.Qualifications, certifier.Rulebooks);
    }

    public static Decision Decide(RequireRegulationRetest command, Qualifications qualifications)
    {
        var faults = new Faults();
        var isQualified = qualifications.Find(command.Resource, command.Signal)?.Status == QualificationStatus.Qualified;
        faults.Require(isQualified, FaultCodes.WrongState, "resource", "It is not qualified for this signal.", value: command.Resource);
        faults.Name("reason", command.Reason);
        return faults.OrElse(Qualifications.Stream, new RegulationRetestRequired(command.Resource, command.Signal, command.Reason));
    }

    public static void RequireCapability(decimal mw, Regulator? regulator, Faults faults) => faults.Between("mw", mw, 0.001m, regulator?.CapacityMw ?? Faults.MostMw);
}
