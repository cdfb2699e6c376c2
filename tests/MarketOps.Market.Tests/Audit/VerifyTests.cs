using MarketOps.Engine;
using MarketOps.Market.Audit;
using MarketOps.Tests;

namespace MarketOps.Market.Tests.Audit;

public sealed class VerifyTests(TestDatabase database)
{
    private const string DayAheadRun = "stream_id = 'run/day-ahead/2026-07-15' and version = 1";

    [Fact]
    public async Task ARunRecordedWithAWrongPriceIsCaughtWithNoSolver()
    {
        // An engine that posts $45 in the eighth hour, while a unit offered at $40 has 50 MW to spare.
        await using var audited = await Auditing.ThreeUnitsAsync(database, options => options with { Engine = new(Crooked) });
        var market = audited.Market;
        await market.AdvanceToAsync(Eve(14));
        Assert.Equal(45, (await market.PriceAsync(MarketKind.DayAhead, At(7), East)).Lmp);

        var report = await audited.VerifyAsync();

        report.AssertFinds(AuditCheck.Runs, await audited.AsOwnerAsync($"select seq_id from mt_events where {DayAheadRun}"), "mid");
        Assert.All(report.Findings, finding => Assert.Equal(AuditCheck.Runs, finding.Check));

        static ClearingResult Crooked(ClearingProblem problem, SolveOptions options, CancellationToken cancellation)
        {
            var result = Clearing.Solve(problem, options, cancellation);
            return result with { Periods = [.. result.Periods.Select((period, t) => t == 7 ? period with { EnergyPrice = [45, 45] } : period)] };
        }
    }

    [Fact]
    public async Task ResultsThatARunDidNotGiveAndRowsThatNoEventMadeAreLocated()
    {
        await using var audited = await Auditing.ThreeUnitsAsync(database);
        var market = audited.Market;
        await market.DispatchAsync(At(0), 150);
        await market.SendAsync("gen", new AcknowledgeInstructions { Start = At(0), Resources = ["cheap"] });
        var clean = await audited.VerifyAsync();
        Assert.Empty(clean.Findings);

        // Three offers and a bid. The day-ahead market, RAC, two ASO runs, IT SCED and SCED.
        var counts = Assert.Single(clean.Days, day => day.Day == Day);
        Assert.Equal((4, 6), (counts.Submissions, counts.Runs));

        await audited.AsOwnerAsync("""
            update mt_doc_awardsview set data = replace(data::text, '50', '55')::jsonb where id like '%/gen/';
            delete from mt_doc_periodview where id like '%realTime%';
            insert into mt_doc_fallbackview (id, data) values ('2026-07-15/made-up/', '{}');
            update instructions set base_point_mw = 51 where resource = 'mid';
            update instructions set acknowledged_at = start where resource = 'dear'
            """);
        foreach (var days in new[] { null, new DayRange(Day, Day) })
        {
            var rows = await audited.VerifyAsync(days);
            rows.AssertFinds(AuditCheck.Projections, await SequenceAsync("awards/2026-07-15/gen"), "AwardsView has the row 2026-07-15/gen/, which is not");
            rows.AssertFinds(AuditCheck.Projections, await SequenceAsync("prices/2026-07-15/realTime"), "PeriodView lacks the row");
            rows.AssertFinds(AuditCheck.Projections, null, "2026-07-15/made-up/, which no event makes");
            rows.AssertFinds(AuditCheck.Projections, await SequenceAsync("instructions/2026-07-15/mid"), "Instructions has the row");
            rows.AssertFinds(AuditCheck.Projections, null, "Acknowledgements has the row 2026-07-15T04:00:00.000000/dear/");
            Assert.Equal(5, rows.Findings.Count);
        }

        var price = await audited.AsOwnerAsync(
            "update mt_events set data = jsonb_set(data, '{prices,energy,1}', '41.5') where stream_id = 'prices/2026-07-15/dayAhead' and version = 3 returning seq_id");
        var stray = await audited.AsOwnerAsync("update mt_events set causation_id = 'by hand' where stream_id = 'instructions/2026-07-15/dear' returning seq_id");
        var unknown = await audited.AsOwnerAsync("update mt_events set type = 'gift_made_v1' where stream_id like 'acknowledgements/%' returning seq_id");
        var events = await audited.VerifyAsync();
        events.AssertFinds(AuditCheck.Runs, price, "prices.energy[1] is 41.5, not 40");
        events.AssertFinds(AuditCheck.Runs, stray, "no recorded run or settlement made");
        events.AssertFinds(AuditCheck.Chain, unknown, "unknown type 'gift_made_v1'");

        Task<long> SequenceAsync(string stream) => audited.AsOwnerAsync($"select max(seq_id) from mt_events where stream_id = '{stream}'");
    }

    [Fact]
    public async Task AFalseResultIsFoundInWhateverStreamItIsPut()
    {
        const string Prices = "prices/2026-07-15/dayAhead", Raised = "jsonb_set(data, '{prices,energy,1}', '99')";
        await using var audited = await Auditing.ThreeUnitsAsync(database);
        await audited.Market.AdvanceToAsync(At(0, 1));
        var undated = await audited.CopyAsync(Prices, "extra", Raised);
        var inTheRun = await audited.CopyAsync(Prices, "run/day-ahead/2026-07-15", Raised);
        var assigned = await audited.CopyAsync("reserves-assigned/2026-07-15", "reserves-assigned/2026-07-15", cause: "'by hand'");
        var unknown = await audited.CopyAsync("members", "gifts", type: "'gift_made_v1'");
        var anotherDay = await audited.CopyAsync(Prices, "prices/2026-09-01/dayAhead", "jsonb_set(data, '{prices,energy,1}', '98')", cause: "'by hand'");
        await audited.AsOwnerAsync("update mt_doc_pricesview set data = jsonb_set(data, '{prices,energy,1}', '98') where id like '2026-07-15/dayAhead/2026-07-15T04:%'");

        foreach (var days in new[] { null, new DayRange(Day, Day) })
        {
            var report = await audited.VerifyAsync(days);
            report.AssertFinds(AuditCheck.Runs, inTheRun, "gives no such event");
            report.AssertFinds(AuditCheck.Chain, unknown, "unknown type 'gift_made_v1'");
            foreach (var stray in new[] { undated, assigned, anotherDay })
                report.AssertFinds(AuditCheck.Runs, stray, "no recorded run or settlement made");
        }
    }

    [Fact]
    public async Task ARangeHasTheRowsOfItsEveningWhichIsTheNextDayInUtc()
    {
        await using var audited = await Auditing.ThreeUnitsAsync(database);
        await audited.AsOwnerAsync("""
            insert into instructions (start, resource, participant, online, base_point_mw, reserve_mw, regulation_mw, basis)
            select start, 'dear', 'rival', true, 1, 0, 0, '0' from unnest('{2026-07-15T03:55Z, 2026-07-16T03:55Z, 2026-07-16T04:00Z}'::timestamptz[]) start
            """);

        Assert.Contains("2026-07-16T03:55:00.000000/dear/, which no event makes", Assert.Single((await audited.VerifyAsync(new(Day, Day))).Findings).Message);
    }

    [Fact]
    public async Task ARangeMissesNeitherADeletedTicketNorADeletedRefusal()
    {
        await using var audited = await Auditing.ThreeUnitsAsync(database);
        await audited.SealAsync();
        await audited.Market.SendAsync("gen", new SubmitOutageTicket { Ticket = "t", Revision = 1, Resource = "mid", Kind = OutageKind.Unplanned, Start = Eve(8), End = At(2) });
        await audited.SealAsync();
        await audited.Market.TryAsync("gen", Offer("mid", Flat(100, 1)));
        await audited.SealAsync();

        var ticket = await audited.AsOwnerAsync("delete from mt_events where stream_id = 'outage/gen/t' returning seq_id");
        var refusal = await audited.AsOwnerAsync("delete from mt_events where type = 'command_refused_v1' returning seq_id");

        Assert.Equal([ticket, refusal], (await audited.VerifyAsync(new(Day, Day))).Findings.Select(finding => finding.Sequence));
    }

    [Fact]
    public async Task AFallbackThatIsKeptOffTheListIsLocated()
    {
        await using var audited = await Auditing.ThreeUnitsAsync(database, options => options with { Engine = new((_, _, _) => throw new InfeasibleProblemException("No schedule.")) });
        await audited.Market.AdvanceToAsync(Eve(14));
        await audited.AsOwnerAsync("delete from mt_events where type = 'run_fell_back_v1'; delete from mt_doc_fallbackview");

        (await audited.VerifyAsync()).AssertFinds(AuditCheck.Runs, await audited.AsOwnerAsync($"select seq_id from mt_events where {DayAheadRun}"), "lists 0 fallbacks");
    }

    [Fact]
    public async Task ASubmissionThatWasLeftOutOrLetInLateIsLocated()
    {
        await using var audited = await Auditing.ThreeUnitsAsync(database);
        var market = audited.Market;
        await market.SendAsync("rival", new SubmitOutageTicket { Ticket = "t", Revision = 1, Resource = "dear", Kind = OutageKind.Unplanned, Start = Eve(8), End = At(2) });
        await market.AdvanceToAsync(Eve(14));
        var run = await audited.AsOwnerAsync($"select seq_id from mt_events where {DayAheadRun}");

        var late = await audited.AsOwnerAsync($"update mt_events set timestamp = '{MarketJson.Format(Eve(11))}' where stream_id = 'offer/2026-07-15/cheap' returning seq_id");
        var (offer, ticket) = (await UnreadAsync("offer/2026-07-15/dear"), await UnreadAsync("outage/rival/t"));
        var report = await audited.VerifyAsync();

        report.AssertFinds(AuditCheck.Submissions, late, "after its window closed");
        report.AssertFinds(AuditCheck.Submissions, offer, "did not read it");
        report.AssertFinds(AuditCheck.Submissions, ticket, "left it out");
        report.AssertFinds(AuditCheck.Runs, run, "The events give its solve 'commitment' the input");

        Task<long> UnreadAsync(string stream) => audited.AsOwnerAsync($$"""
            with unread as (select seq_id from mt_events where stream_id = '{{stream}}')
            update mt_events set data = jsonb_set(data, '{read}', (select jsonb_agg(pin) from jsonb_array_elements(data -> 'read') pin where pin::bigint <> unread.seq_id))
            from unread where {{DayAheadRun}} returning unread.seq_id
            """);
    }
}
