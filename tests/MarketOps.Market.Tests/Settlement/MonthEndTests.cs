using MarketOps.Market.Audit;
using MarketOps.Market.Platform;
using MarketOps.Market.Rulebook;
using MarketOps.Market.Settlement;
using MarketOps.Market.Tests.Audit;
using MarketOps.Market.Tests.Reporting;
using MarketOps.Tests;
using Microsoft.Extensions.DependencyInjection;
using static MarketOps.Market.Tests.Settlement.FtrTests;

namespace MarketOps.Market.Tests.Settlement;

public sealed class MonthEndTests(TestDatabase database)
{
    private const string Credit = LineItems.CongestionCredit;

    private static readonly DateOnly December = new(2026, 12, 1), Thirtieth = new(2026, 12, 30), LastDay = new(2026, 12, 31);

    /// <summary>In each hour 100 MW cross the line at a spread of $30, which collects $3,000. The load pays 24 × 150 × $50 = $180,000 a day.</summary>
    [Fact]
    public async Task AYearEndsInInvoicesAndEachLaterChangeIsBilledOnceOnALaterOne()
    {
        await using var audited = new SealedMarket(await TestMarket.OpenAsync(database, TwoBuses(Line(limitMw: 100)), Lossless with { ScedLoadBiasPercent = 0, FinalStatementDays = 10 }, Thirtieth, days: 2));
        var market = audited.Market;
        await market.AddUnitAsync("cheap", West, Flat(300, 20));
        await market.AddUnitAsync("dear", East, Flat(300, 50));
        await market.SendAsync("gen", new Batch { Commands = [Offer("cheap", Flat(300, 20), day: LastDay), Offer("dear", Flat(300, 50), day: LastDay)] });
        await market.DemandAsync(_ => 150);
        await market.DemandAsync(_ => 150, date: LastDay);
        await market.SettlingAsync(Hedge(1, 150));
        await market.SettlingAsync(Holding(December, "gen", 1, Ftr("counterflow", East, West, 20) with { LastDay = Thirtieth }));
        await market.SettlingAsync(new RecordArrDeficiencies { Year = 2026, Revision = 1, Amounts = [new("gen", 4_400)] });
        await market.SettlingAsync(new RecordDemandCharges { Year = 2026, Revision = 1, Amounts = [new("gen", 1_000), new("lse", 3_000)] });
        await market.AdvanceToAsync(January(1, 13));

        // On the 30th, targets of $4,500 an hour meet $3,000 and the counterflow's $600, so 24 × $900 go unpaid. The 31st leaves 24 × $1,500.
        Assert.Equal([new(December, 0, 36_000, 21_600, 0, 4_400, 10_000, 0, 0)], await market.AskAsync(new CongestionExcessQuery { Month = LastDay }, "gen"));
        Assert.Equal([new(2026, 1, "lse", 3_000)], await market.AskAsync(new DemandChargesQuery { Year = 2026 }, "lse"));
        Assert.Empty(await market.AskAsync(new ArrDeficienciesQuery { Year = 2026 }, "lse"));
        const decimal Preliminary = (2 * 180_000) - (24 * 3_600) - (24 * 1_500) - 21_600 - 7_500;
        Assert.Equal([new(December, 1, InvoiceKind.Preliminary, January(1, 12), "lse", Preliminary, 0, Preliminary)], await InvoicesAsync(market));
        Assert.Equal("billing/2026-12, invoice 1", (await market.Operator.QueryAsync(new FtrHoldingsQuery { Month = December }, Cancellation)).CaughtUpTo?.Step);
        var firstLines = await market.AskAsync(new InvoiceLinesQuery { Month = December });

        // The FTR was only 100 MW. That is paid in full and leaves 24 × $600, so the month's end changes too: 14,400 + 36,000 − 4,400, three quarters to lse.
        var dispute = new OpenDispute { OperatingDay = Thirtieth, Dispute = "mw", Version = 1, LineItem = Credit, ClaimedAmount = -72_000, Reason = "We hold 100 MW." };
        await market.SendAsync("lse", dispute);
        await market.SendAsync("gen", dispute with { ClaimedAmount = 0 });
        var answer = new AnswerDispute { OperatingDay = Thirtieth, Participant = "lse", Dispute = "mw", Uphold = true, Answer = "Corrected.", ResolvedInVersion = 2 };
        AssertRefused(await market.TrySettlingAsync(answer), FaultCodes.NotFound, "resolvedInVersion");
        Assert.Equal(FaultCodes.Resettles, Assert.Single((await market.TrySettlingAsync(Hedge(2, 100))).Warnings).Code);
        await market.AdvanceToAsync(January(2, 0));
        await market.SettlingAsync(answer);
        var upheld = Assert.Single(await market.AskAsync(new DisputesQuery { Day = December, LastDay = LastDay }, "lse"));
        Assert.Equal((DisputeStatus.Upheld, -86_400m, 2, 14_400m), (upheld.Status, upheld.Amount, upheld.ResolvedInVersion, upheld.Adjustment));
        Assert.Equal("gen", Assert.Single(await market.AskAsync(new DisputesQuery { Day = Thirtieth, Status = DisputeStatus.Open })).Participant);

        await market.AdvanceToAsync(January(11, 12));
        Assert.Single(await InvoicesAsync(market));
        await market.AdvanceToAsync(January(11, 13));
        Assert.Equal(
            [(1, StatementStatus.Preliminary), (2, StatementStatus.Preliminary), (3, StatementStatus.Final)],
            (await market.AskAsync(new SettlementsQuery { Day = LastDay })).Select(row => (row.Version!.Value, row.Status)));
        const decimal Final = 14_400 + 21_600 + 7_500 - 34_500;
        Assert.Equal(new(December, 2, InvoiceKind.Final, January(11, 12), "lse", Preliminary + Final, Preliminary, Final), (await InvoicesAsync(market))[1]);
        Assert.Equal([(Thirtieth, 2, true, 14_400m), (LastDay, 2, true, Final - 14_400)], await LinesAsync(market, 2));

        // After the final invoice, $4,000 less goes to ARRs. Two such changes make one invoice, at the next month's end.
        foreach (var (revision, deficiency) in new[] { (2, 2_400), (3, 400) })
        {
            await market.SettlingAsync(new RecordArrDeficiencies { Year = 2026, Revision = revision, Amounts = [new("gen", deficiency)] });
            await market.AdvanceToAsync(January(10 + revision, 0));
        }

        Assert.Equal(2, (await InvoicesAsync(market)).Length);
        await market.AdvanceToAsync(January(70, 0));
        Assert.Equal([new(December, 3, InvoiceKind.Adjustment, January(32, 12), "lse", Preliminary + Final - 3_000, Preliminary + Final, -3_000)], (await InvoicesAsync(market))[2..]);
        Assert.Equal([(LastDay, 4, true, -1_500m), (LastDay, 5, true, -1_500m)], await LinesAsync(market, 3));

        await market.Host.RebuildProjectionsAsync(Cancellation);
        Assert.Equal(firstLines, await market.AskAsync(new InvoiceLinesQuery { Month = December, Number = 1 }));
        Assert.Equal([upheld], await market.AskAsync(new DisputesQuery { Day = Thirtieth }, "lse"));
        var ledger = (await market.AskAsync(new LedgerQuery { Day = December, LastDay = LastDay })).ToLookup(row => row.Account, row => row.Amount);
        await market.AssertViewAsync("invoices", new InvoicesQuery { Month = December });
        await market.AssertViewAsync("invoice_lines", new InvoiceLinesQuery { Month = December });
        var billed = (await market.AskAsync(new InvoicesQuery { Month = December })).ToLookup(row => row.Participant, row => row.AmountDue);
        Assert.All(ledger, account => Assert.Equal(account.Sum(), billed[account.Key].Sum()));

        // November turns out to have left $1,000 and a deficiency of $200, so December's end is settled again.
        await LeaveFromNovemberAsync(market, 1_000, new("gen", 200));
        await market.AdvanceToAsync(January(70, 1));
        Assert.Equal([new(December, 1_000, 50_400, 0, 200, 400, 50_800, 0, 0)], await market.AskAsync(new CongestionExcessQuery { Month = December }));
        await market.AssertBalancedAndExplainedAsync(Thirtieth);
        await market.AssertBalancedAndExplainedAsync(LastDay);

        // An auditor repeats every version, and finds nothing but invoices that have been altered or added, and an excess that no settlement left.
        const string Invoice = "invoice/2026-12/gen", Excess = "congestion-excess/2026-12";
        var twice = await audited.CopyAsync(Invoice, Invoice, """data || '{"lines": []}'""");
        var unbilled = await audited.CopyAsync(Invoice, Invoice, """data || '{"number": 99}'""");
        var misplaced = await audited.CopyAsync(Invoice, "invoice/2027-05/gen");
        var excess = await audited.CopyAsync(Excess, Excess, cause: "'by hand'");
        var altered = await audited.AsOwnerAsync(
            "update mt_events set data = jsonb_set(data, '{lines,0,amount}', '1') where stream_id = 'invoice/2026-12/lse' and version = 1 returning seq_id");
        var report = await audited.VerifyAsync();
        report.AssertFinds(AuditCheck.Ledger, altered, "than the journal has");
        report.AssertFinds(AuditCheck.Ledger, twice, "not one that a round of billing issued");
        report.AssertFinds(AuditCheck.Ledger, unbilled, "not one that a round of billing issued");
        report.AssertFinds(AuditCheck.Runs, misplaced, "no recorded run or settlement made");
        report.AssertFinds(AuditCheck.Runs, excess, "no recorded run or settlement made");
        var carried = await audited.AsOwnerAsync("select seq_id from mt_events where stream_id = 'invoice/2026-12/lse' and version = 2");
        report.AssertFinds(AuditCheck.Ledger, carried, "as billed before");

        // November's excess, which this test planted, is no settlement's either.
        var planted = await audited.AsOwnerAsync("select seq_id from mt_events where stream_id = 'congestion-excess/2026-11'");
        var carriedAgain = await audited.AsOwnerAsync("select seq_id from mt_events where stream_id = 'invoice/2026-12/lse' and version = 3");
        Assert.Equal([altered, carried, carriedAgain, planted, twice, unbilled, misplaced, excess], report.Findings.Select(finding => finding.Sequence).Distinct());
    }

    [Fact]
    public void ARoundIsIssuedOnceAndADayThatWasWithheldIsBilledWhenItIsSettled()
    {
        var month = Month.Of(December);
        JournalPosted[] posted = [Posted(Thirtieth, 40), Posted(LastDay, 2)];
        var preliminary = (MonthBilled)Billing.Decide(month, InvoiceKind.Preliminary, null, posted[1..])[0].Event;

        var final = Billing.Decide(month, InvoiceKind.Final, preliminary, posted);

        var invoice = (InvoiceIssued)Assert.Single(final[1..]).Event;
        Assert.Equal((2m, new InvoiceLine(Thirtieth, 1, Credit, 40)), (invoice.BilledBefore, Assert.Single(invoice.Lines)));
        Assert.Empty(Billing.Decide(month, InvoiceKind.Preliminary, preliminary, posted));
        Assert.All(Enum.GetValues<InvoiceKind>(), kind => Assert.Empty(Billing.Decide(month, kind, (MonthBilled)final[0].Event, posted)));

        static JournalPosted Posted(DateOnly day, decimal amount) =>
            new(day, 1, ["lse", "market:congestion"], [new(day, 1, "lse", "pool:congestion", Credit, amount), new(day, 1, "pool:congestion", "market:congestion", Credit, amount)]);
    }

    /// <summary>Stores what a settlement of 30 November would, since a market that ran from then takes too long for a test.</summary>
    private static Task<bool> LeaveFromNovemberAsync(TestMarket market, decimal carried, ParticipantAmount deficiency) => market.Host.Services.GetRequiredService<Journal>().TransactAsync(
        transaction =>
        {
            var november = Month.Of(December).Previous;
            var left = new ExcessDistributed(new(november.First, 0, carried, 0, 0, 0, 0, carried, deficiency.Amount), [deficiency]);
            transaction.Append([ExcessDistributed.Stream(november).Append(left)], Actor.Market, cause: "test");
            transaction.Start(new ExcessSaga { Id = "november", Day = november.Last, DueAt = transaction.Now });
            return Task.FromResult(true);
        },
        Cancellation);

    private static DateTimeOffset January(int day, int hour) => new DateTimeOffset(2027, 1, 1, 5, 0, 0, TimeSpan.Zero).AddDays(day - 1).AddHours(hour);

    private static RecordFtrHoldings Hedge(long revision, decimal mwOnThirtieth) =>
        Holding(December, "lse", revision, Ftr("early", West, East, mwOnThirtieth) with { LastDay = Thirtieth }, Ftr("late", West, East, 50) with { FirstDay = LastDay });

    private static Task<InvoiceRow[]> InvoicesAsync(TestMarket market) => market.AskAsync(new InvoicesQuery { Month = December }, "lse");

    private static async Task<IEnumerable<(DateOnly, int, bool, decimal)>> LinesAsync(TestMarket market, int number) =>
        (await market.AskAsync(new InvoiceLinesQuery { Month = December, Number = number }, "lse")).Select(row => (row.OperatingDay, row.Version, row.IsAdjustment, row.Amount));
}
