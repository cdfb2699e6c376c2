using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Settlement;

/// <summary>Takes in what is decided outside this market: who holds which rights, and who has a claim at the year's end.</summary>
internal static class FtrInputRules
{
    private const int FirstYear = 1970, LastYear = 2199;

    public static async Task<Decision> HandleAsync(RecordFtrHoldings command, CommandScope scope) => Decide(
        command,
        (await scope.Transaction.ReadLockedAsync(FtrHoldingsRecorded.Stream(Month.Of(command.Month), command.Participant))).Event,
        await scope.History.ReadAsync(Members.Stream),
        await scope.History.ReadAsync(Network.Stream));

    public static Decision Decide(RecordFtrHoldings command, FtrHoldingsRecorded? before, Members members, Network network)
    {
        var (faults, month) = (new Faults(), Month.Of(command.Month));
        faults.Require(command.Month == month.First, FaultCodes.BadPeriod, "month", "It must be a month's first day.", month.First, command.Month);
        members.RequireParticipant(command.Participant, "participant", faults);
        faults.Revision(command.Revision, before?.Revision ?? 0);
        faults.Distinct(command.Holdings.Select(held => held.Ftr), i => $"holdings[{i}].ftr");
        FtrHoldingRow[] rows =
        [
            .. command.Holdings.Select(held => new FtrHoldingRow(
                command.Participant, command.Revision, held.Ftr, held.SourcePnodeId, held.SinkPnodeId, held.Mw, held.IsOption, held.FirstDay ?? month.First, held.LastDay ?? month.Last)),
        ];
        foreach (var (i, ftr) in rows.Index())
            Check(ftr, $"holdings[{i}]", month, network, faults);

        var recorded = new FtrHoldingsRecorded(month.First, command.Participant, command.Revision, [.. rows.OrderBy(ftr => ftr.Ftr, StringComparer.Ordinal)], []);
        return faults.OrElse(() =>
            [FtrHoldingsRecorded.Stream(month, command.Participant).Append(recorded with { ChangedDays = [.. month.Days.Where(day => !Terms(recorded, day).SequenceEqual(Terms(before, day)))] })]);
    }

    public static async Task<Decision> HandleAsync(YearClaimsRecorded claims, CommandScope scope)
    {
        var (faults, stream) = (new Faults(), YearClaimsRecorded.Stream(claims.Year, claims.Claim));
        var (before, members) = (await scope.Transaction.ReadLockedAsync(stream), await scope.History.ReadAsync(Members.Stream));
        faults.Between("year", claims.Year, FirstYear, LastYear);
        faults.Revision(claims.Revision, before.Event?.Revision ?? 0);
        faults.Distinct(claims.Amounts.Select(claim => claim.Participant), i => $"amounts[{i}].participant");
        foreach (var (i, (participant, amount)) in claims.Amounts.Index())
        {
            members.RequireParticipant(participant, $"amounts[{i}].participant", faults);
            faults.Require(amount >= 0 && amount == Money.Cents(amount), FaultCodes.OutOfRange, $"amounts[{i}].amount", "It must be whole cents, and not negative.", value: amount);
        }

        return faults.OrElse(stream, claims);
    }

    private static void Check(FtrHoldingRow ftr, string place, Month month, Network network, Faults faults)
    {
        faults.Id($"{place}.ftr", ftr.Ftr);
        network.Require(ftr.SourcePnodeId, $"{place}.sourcePnodeId", faults);
        network.Require(ftr.SinkPnodeId, $"{place}.sinkPnodeId", faults);
        faults.Require(ftr.SourcePnodeId != ftr.SinkPnodeId, FaultCodes.IneligiblePath, $"{place}.sinkPnodeId", "Its two ends are the same.", value: ftr.SinkPnodeId);
        faults.Mw($"{place}.mw", ftr.Mw);
        if (RequireInMonth(ftr.FirstDay, "firstDay") & RequireInMonth(ftr.LastDay, "lastDay"))
            faults.Require(ftr.FirstDay <= ftr.LastDay, FaultCodes.LimitsOutOfOrder, $"{place}.lastDay", "It cannot be before the first day.", ftr.FirstDay, ftr.LastDay);

        bool RequireInMonth(DateOnly day, string field) => faults.Require(Month.Of(day) == month, FaultCodes.BadPeriod, $"{place}.{field}", $"It must be a day of {month}.", value: day);
    }

    private static IEnumerable<(string, long, long, decimal, bool)> Terms(FtrHoldingsRecorded? recorded, DateOnly day) =>
        (recorded?.On(day) ?? []).Select(ftr => (ftr.Ftr, ftr.SourcePnodeId, ftr.SinkPnodeId, ftr.Mw, ftr.IsOption));
}
