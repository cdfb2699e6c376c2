using MarketOps.Market.Rulebook;
using static System.Math;

namespace MarketOps.Market.Settlement;

/// <summary>All that a month's excess is distributed from.</summary>
/// <param name="Days">The month's, where they left anything.</param>
/// <param name="Before">The month before's.</param>
internal sealed record MonthClaims(
    Month Month,
    IReadOnlyList<Stored<CongestionCredited>> Days,
    Stored<ExcessDistributed>? Before = null,
    Stored<YearClaimsRecorded>? ArrDeficiencies = null,
    Stored<YearClaimsRecorded>? DemandCharges = null);

/// <summary>The five stages in which a month's excess congestion charges are distributed: Manual 11 (2005), section 2.</summary>
internal static class ExcessStages
{
    private const string Line = LineItems.CongestionCredit;

    private static readonly Form Stages = new Form("excess congestion charges", Cadence.Day)
        .Given("carriedIn", "What the month before carried forward, $")
        .Given("excess", "What the month's hours left after their FTRs were paid, $")
        .Given("monthDeficiency", "How far the month's target allocations went unpaid, $")
        .Given("earlierDeficiency", "How far those of the year's earlier months are still unpaid, $")
        .Given("arrDeficiency", "The year's ARR deficiencies in December, and otherwise zero, $")
        .Given("demandCharges", "The year's transmission demand charges in December, and otherwise zero, $")
        .Working(Line, "available", "What there is to distribute, $", Formula.Of((carriedIn, excess) => Max(0, carriedIn + excess)))
        .Working(Line, "stageOne", "For the month's deficiencies, $", Formula.Of((available, monthDeficiency) => Min(available, monthDeficiency)))
        .Working(Line, "stageTwo", "For earlier months' deficiencies, $", Formula.Of((available, stageOne, earlierDeficiency) => Min(available - stageOne, earlierDeficiency)))
        .Working(Line, "stageFour", "For ARR deficiencies, $", Formula.Of((available, stageOne, stageTwo, arrDeficiency) => Min(available - stageOne - stageTwo, arrDeficiency)))
        .Working(
            Line,
            "stageFive",
            "For transmission customers, $",
            Formula.Of((available, stageOne, stageTwo, stageFour, demandCharges) => demandCharges > 0 ? available - stageOne - stageTwo - stageFour : 0))
        .Amount(Line, "excessDistributed", Formula.Of((stageOne, stageTwo, stageFour, stageFive) => stageOne + stageTwo + stageFour + stageFive))
        .Working(Line, "stageThree", "Carried forward to the next month, $", Formula.Of((carriedIn, excess, excessDistributed) => carriedIn + excess - excessDistributed));

    private static readonly Form ForMonth = Stage("monthDeficiencyCredit", "one", "How far the account's target allocations of the month went unpaid, $");
    private static readonly Form ForEarlier = Stage("earlierDeficiencyCredit", "two", "How far its target allocations of the year's earlier months are still unpaid, $");
    private static readonly Form ForArrs = Stage("arrDeficiencyCredit", "four", "The account's ARR deficiency for the year, $");
    private static readonly Form ForCustomers = Stage("transmissionCustomerCredit", "five", "The account's transmission demand charges for the year, $");

    public static ExcessDistributed Distribute(MonthClaims month, Ledger ledger)
    {
        var ofMonth = Claims(month.Days, day => day.Deficiencies);
        var earlier = Claims([month.Month.Previous.EndsYear ? null : month.Before], before => before.Deficiencies);
        var arrs = Claims([month.Month.EndsYear ? month.ArrDeficiencies : null], year => year.Amounts);
        var charges = Claims([month.Month.EndsYear ? month.DemandCharges : null], year => year.Amounts);
        var carriedIn = new Fact(month.Before?.Event.Totals.CarriedForward ?? 0, month.Before?.Sequence ?? 0);
        var sheet = ledger.Sheet(Stages, Pools.MarketAccount(Line))
            .Add(0, carriedIn, month.Days.Sum(day => day.Event.Excess), Sum(ofMonth), Sum(earlier), Sum(arrs), Sum(charges))
            .Cite("excess", month.Days.Select(day => new Citation(day.Sequence)));

        var (one, two) = (Pay("stageOne", ForMonth, "monthDeficiency", ofMonth), Pay("stageTwo", ForEarlier, "earlierDeficiency", earlier));
        var (four, five) = (Pay("stageFour", ForArrs, "arrDeficiency", arrs), Pay("stageFive", ForCustomers, "demandCharges", charges));
        ParticipantAmount[] left =
        [
            .. ofMonth.Concat(earlier).Select(claim => claim.Event).Concat(ledger.Totals(ForMonth)).Concat(ledger.Totals(ForEarlier))
                .GroupBy(part => part.Participant, (holder, parts) => new ParticipantAmount(holder, parts.Sum(part => part.Amount)))
                .Where(holder => holder.Amount > 0).OrderBy(holder => holder.Participant, StringComparer.Ordinal),
        ];
        return new(new(month.Month.First, carriedIn.Value, sheet["excess"][0], one, two, four, five, sheet["stageThree"][0], left.Sum(holder => holder.Amount)), left);

        decimal Pay(string stage, Form form, string total, Stored<ParticipantAmount>[] claims)
        {
            var byAccount = claims.ToLookup(claim => claim.Event.Participant);
            ledger.Share(form, 0, -sheet[stage][0], byAccount.Select(own => (own.Key, new Fact(Sum(own)))));
            sheet.Cite(total, claims.Select(claim => new Citation(claim.Sequence)));
            foreach (var own in byAccount)
                ledger.Sheet(form, own.Key).Cite("own", own.Select(claim => new Citation(claim.Sequence)));
            return sheet[stage][0];
        }
    }

    private static Form Stage(string part, string number, string weightMeaning) =>
        Form.Share(Line, part, Cadence.Day, $"What stage {number} distributes of the excess congestion charges, with the sign reversed, $", weightMeaning);

    private static Stored<ParticipantAmount>[] Claims<TEvent>(IEnumerable<Stored<TEvent>?> events, Func<TEvent, ParticipantAmount[]> amountsOf) =>
        [.. events.OfType<Stored<TEvent>>().SelectMany(stored => amountsOf(stored.Event), (stored, amount) => new Stored<ParticipantAmount>(stored.Sequence, amount))];

    private static decimal Sum(IEnumerable<Stored<ParticipantAmount>> claims) => claims.Sum(claim => claim.Event.Amount);
}
