using System.Text.Json;
using MarketOps.Market.Platform;
using MarketOps.Tests;

namespace MarketOps.Market.Tests.Audit;

public sealed class TrailTests(TestDatabase database)
{
    private const string Offered = "offer_submitted_v1", Accepted = "command_accepted_v1", Refused = "command_refused_v1", Ran = "run_completed_v1";
    private const string Instructed = "instruction_issued_v1", Metered = "meter_readings_submitted_v1", Stated = "statement_issued_v1";

    private static readonly DateOnly Tomorrow = Day.AddDays(1);

    [Fact]
    public async Task TheTrailIsFoundBySubjectDayAndKindAndAParticipantSeesOnlyItsOwn()
    {
        await using var market = await TestMarket.OpenAsync(database, days: 2);
        await market.AdmitAsync("rival");
        await market.AddUnitAsync("unit", West, Flat(100, 24));
        await market.AddUnitAsync("other", West, Flat(100, 30), owner: "rival");
        await market.AdvanceToAsync(Eve(9));
        await market.SendAsync("gen", Offer("unit", Flat(100, 25), day: Tomorrow));
        var stale = await market.TryAsync("gen", Offer("unit", Flat(100, 26)));
        await market.TryAsync("rival", Offer("other", Flat(100, 31), revision: 0, day: Tomorrow));
        await market.SendAsync("gen", new SubmitOutageTicket { Ticket = "work", Revision = 1, Resource = "unit", Kind = OutageKind.Planned, Start = At(2400), End = At(2410) });
        await market.AdvanceToAsync(Eve(10));
        await market.OrderAsync(new DecideOutageTicket { Participant = "gen", Ticket = "work", Revision = 1, Approve = false, Reason = "Peak week" });
        await market.OrderAsync(new ExtendGate { OperatingDay = Day, Window = Window.DayAhead, Until = Eve(11, 20), Reason = "Portal down" });
        await market.OrderAsync(new IssueDirective { OperatingDay = Day, Name = "hold", Start = At(1), End = At(2), Reason = "Voltage", ManualDispatch = new("other", 10) });
        await market.DemandAsync(_ => 60);

        await AssertTypesAsync(new() { Day = Day, Resource = "unit" }, Offered, Refused);
        await AssertTypesAsync(new() { Day = Tomorrow }, Offered, Refused);
        await AssertTypesAsync(new() { Day = Day.AddDays(100), Resource = "unit" }, "outage_ticket_submitted_v1", "outage_ticket_decided_v1");
        await AssertTypesAsync(new() { Day = Day, Participant = "rival" }, Offered, "directive_issued_v1");
        await AssertTypesAsync(new() { Resource = "other", From = Eve(8), To = Eve(10) }, "resource_registered_v1", Offered, Refused);
        await AssertTypesAsync(new() { Participant = "gen", From = Eve(10) }, "outage_ticket_decided_v1");

        var refusal = Assert.Single(await market.AskAsync(new AuditTrailQuery { Day = Day, Only = TrailPart.Refusals }));
        Assert.Equal((stale.CommandId, "submit-offer", stale.Faults[0].Message), (refusal.Cause, refusal.Command, refusal.Reason));
        Assert.Equal(2, (await market.AskAsync(new AuditTrailQuery { Only = TrailPart.Refusals })).Length);
        (string?, string?)[] overrides = [("decide-outage-ticket", "Peak week"), ("extend-gate", "Portal down"), ("issue-directive", "Voltage")];
        Assert.Equal(overrides, (await market.AskAsync(new AuditTrailQuery { Only = TrailPart.Overrides, Limit = 1 })).Select(row => (row.Command, row.Reason)));
        Assert.Equal(overrides[1..], (await market.AskAsync(new AuditTrailQuery { Day = Day, Only = TrailPart.Overrides })).Select(row => (row.Command, row.Reason)));

        var all = await market.AskAsync(new AuditTrailQuery());
        Assert.Equal(
            all.Where(row => row.Actor == "participant/gen").Select(row => row.Sequence), (await market.AskAsync(new AuditTrailQuery { Limit = 2 }, "gen")).Select(row => row.Sequence));
        var rivals = all.First(row => row.Actor == "participant/rival" && row.Type == Offered);
        foreach (var probe in new AuditTrailQuery[] { new() { Sequence = rivals.Sequence }, new() { Stream = rivals.Stream }, new() { Resource = "other" }, new() { Only = TrailPart.Overrides } })
            Assert.Empty(await market.AskAsync(probe, "gen"));
        Assert.Empty(await market.AskAsync(new AuditTrailQuery { Resource = "'; --\"$" }));

        await AssertRefusedAsync(market, new AuditTrailQuery { Actor = "participant/rival" }, FaultCodes.Forbidden, "actor", "gen");
        await AssertRefusedAsync(market, new AuditTrailQuery { Type = "offer_submitted" }, FaultCodes.NotFound, "type");
        await AssertRefusedAsync(market, new AuditTrailQuery { From = At(1), To = At(0) }, FaultCodes.LimitsOutOfOrder, "to");
        await AssertRefusedAsync(market, new AuditChainQuery { Sequence = 1_000_000 }, FaultCodes.NotFound, "sequence");
        await AssertRefusedAsync(market, new OffersQuery { Day = Day, AsOfSequence = 1_000_000 }, FaultCodes.NotFound, "asOfSequence");
        await AssertRefusedAsync(market, new OffersQuery { Day = Day, AsOf = At(0) }, FaultCodes.OutOfRange, "asOf");
        await AssertRefusedAsync(market, new OffersQuery { Day = Day, AsOf = Eve(9), AsOfSequence = 1 }, FaultCodes.Duplicate, "asOfSequence");
        await AssertRefusedAsync(market, new OffersQuery { Day = Day, AsOf = Eve(9), Participant = "rival" }, FaultCodes.Forbidden, "participant", "gen");

        async Task AssertTypesAsync(AuditTrailQuery query, params string[] types) => Assert.Equal(types, (await market.AskAsync(query with { Limit = 1 })).Select(row => row.Type));
    }

    [Fact]
    public async Task ADayIsFollowedBothWaysAndEachPastAnswerIsTheOneThatWasGivenThen()
    {
        await using var market = await TestMarket.OpenAsync(database, rules: Lossless with { SettlementTime = new(0, 30) }, days: 2);
        List<Moment> moments = [];
        await market.AdmitAsync("rival");
        await market.OrderAsync(new RegisterResource { Resource = "unit", Owner = "gen", Bus = West, Technology = Technology.Steam, CapacityMw = 100, IsCapacityResource = true });
        await market.SendAsync("gen", Offer("unit", Flat(100, 23)));
        await market.AddUnitAsync("other", West, Flat(20, 10), owner: "rival");
        await market.DemandAsync(_ => 60);
        await market.DemandAsync(_ => 60, date: Tomorrow);
        await NoteAsync(Eve(8));

        await market.SendAsync("gen", Offer("unit", Flat(100, 24), revision: 2));
        var ticket = new SubmitOutageTicket { Ticket = "leak", Revision = 1, Resource = "unit", Kind = OutageKind.Unplanned, Start = At(2), End = At(9), ReductionMw = 10 };
        await market.SendAsync("gen", ticket);
        await market.OrderAsync(new SubmitTransmissionTicket { Ticket = "line", Revision = 1, Kind = OutageKind.Planned, Emergency = true, Branches = ["tie"], Start = At(5), End = At(6), Reason = "Paint" });
        await NoteAsync(Eve(12));
        await NoteAsync(Eve(14));
        await NoteAsync(At(2, 31));

        await market.SendAsync("gen", new EndOutageTicket { Ticket = "leak" });
        await market.SendAsync("gen", ticket with { Ticket = "moved", Start = At(20), End = At(21) });
        await NoteAsync(At(3));

        // Moved to the next day, so that only its past says that it was ever on this one.
        await market.SendAsync("gen", ticket with { Ticket = "moved", Revision = 2, Start = At(40), End = At(41) });
        await market.SendAsync("gen", new SubmitMeterReadings { Start = At(1), Revision = 1, Resources = [new("unit", [41, 42])] });
        await NoteAsync(At(24, 31));

        await market.OrderAsync(new CorrectPrices { OperatingDay = Day, Market = MarketKind.RealTime, Start = At(1), Version = 2, Reason = "Bad data", Nodes = [new(West, 48), new(East, 48)] });
        Assert.True((await market.Host.ClientFor(Role.Settlement, "books").SendAsync("again", new ResettleDay { OperatingDay = Day, Reason = "Now" }, Cancellation)).Accepted);
        await NoteAsync(At(24, 34));

        await AssertPastAnswersAsync(market, moments);
        await AssertChainsAsync(market);
        await AssertDayAsync(market);

        async Task NoteAsync(DateTimeOffset at)
        {
            await market.AdvanceToAsync(at);
            var last = (await market.AskAsync(new AuditTrailQuery { From = moments.LastOrDefault()?.At }))[^1];
            moments.Add(new(at, last.Sequence, await AnswersAsync(market, null, null)));
            await market.AdvanceToAsync(at.AddSeconds(1));
        }
    }

    private static async Task AssertPastAnswersAsync(TestMarket market, List<Moment> moments)
    {
        Assert.Equal(new Catalog().Queries.Keys.Where(type => type.IsAssignableTo(typeof(IAsOfQuery))).Select(type => type.Name).Order(), moments[0].Answers.Keys.Select(key => key.Query).Distinct().Order());
        foreach (var key in moments[0].Answers.Keys.Where(key => key.Asker is null))
            Assert.True(moments.DistinctBy(moment => moment.Answers[key]).Count() > 1, $"{key} never changed, so this shows nothing of it.");
        foreach (var moment in moments)
        {
            Assert.Equal(moment.Answers, await AnswersAsync(market, moment.At, null));
            Assert.Equal(moment.Answers, await AnswersAsync(market, null, moment.Sequence));
        }

        // Cleared at 11:00 and posted at 13:30.
        Assert.NotEmpty(await market.AskAsync(new AwardsQuery { Day = Day, AsOf = Eve(12) }));
        Assert.Empty(await market.AskAsync(new AwardsQuery { Day = Day, AsOf = Eve(12) }, "gen"));
        var price = new PricesQuery { Day = Day, Market = MarketKind.RealTime, Start = At(1), PnodeId = West };
        Assert.Equal((24m, 48m), ((await market.AskAsync(price with { AsOf = At(2) })).Single().Lmp, (await market.AskAsync(price)).Single().Lmp));

        // A run's results were stored with it, so its first event brings them all.
        var run = (await market.AskAsync(new AuditTrailQuery { Cause = "run/day-ahead/2026-07-15" }))[0];
        Assert.Equal(3 * 24, (await market.AskAsync(new AwardsQuery { Day = Day, AsOfSequence = run.Sequence })).Length);
        Assert.Empty(await market.AskAsync(new AwardsQuery { Day = Day, AsOfSequence = run.Sequence - 1 }));
    }

    private static async Task AssertChainsAsync(TestMarket market)
    {
        var offers = await market.AskAsync(new AuditTrailQuery { Resource = "unit", Type = Offered });
        var (replaced, used, carried) = (offers[0], offers[1], offers[2]);
        var statements = await market.AskAsync(new AuditTrailQuery { Stream = "statement/2026-07-15/gen" });

        var back = await market.AskAsync(new AuditChainQuery { Sequence = statements[0].Sequence, Resource = "unit", At = At(1, 7) });
        var instruction = Assert.Single(back, row => row.Link == ChainLink.Metered);
        Assert.Equal(At(1, 5), instruction.Start);
        Assert.Equal([(Stated, null), (Metered, ChainLink.Cited), (Instructed, ChainLink.Metered)], PathTo(instruction, back));
        Assert.Equal(
            ["run/day-ahead/2026-07-15", "run/sced/2026-07-15T05:05:00Z"], back.Where(row => row is { Type: Ran, Depth: 2 }).Select(row => row.Stream));
        Assert.Contains(back, row => row is { Type: "day_ahead_awarded_v1", Link: ChainLink.Cited });
        Assert.Contains(back, row => row is { Type: "outage_ticket_submitted_v1", Link: ChainLink.Read });
        Assert.Equal(Accepted, Assert.Single(back, row => row.Via == used.Sequence).Type);
        Assert.DoesNotContain(back, row => row.Stream.EndsWith("/other", StringComparison.Ordinal) || row.Actor is "participant/rival" or "participant/lse");
        Assert.Contains(await market.AskAsync(new AuditChainQuery { Sequence = statements[1].Sequence, At = At(1), Depth = 1 }), row => row.Type == "prices_corrected_v1");

        var fromInstruction = await market.AskAsync(new AuditChainQuery { Sequence = instruction.Sequence });
        Assert.Equal(
            [(Instructed, null), (Ran, ChainLink.Caused), (Offered, ChainLink.Read), (Accepted, ChainLink.Caused)],
            PathTo(fromInstruction.Single(row => row.Type == Accepted && row.Cause == used.Cause), fromInstruction));
        Assert.Equal(ChainLink.ReadEarlier, fromInstruction.Single(row => row.Sequence == replaced.Sequence).Link);
        Assert.Contains(fromInstruction, row => row.Stream == "offer/2026-07-15/other");
        Assert.Equal([At(1), At(1, 5)], fromInstruction.Where(row => row.Stream == instruction.Stream).Select(row => row.Start!.Value).Order());

        var command = Assert.Single(await market.AskAsync(new AuditTrailQuery { Cause = used.Cause, Type = Accepted }));
        var forward = await market.AskAsync(new AuditChainQuery { Sequence = command.Sequence, Direction = ChainDirection.Forward, Participant = "gen", At = At(1, 7), Limit = 5 });
        Assert.Equal(
            [(Accepted, null), (Offered, ChainLink.Caused), (Ran, ChainLink.Read), (Instructed, ChainLink.Caused), (Metered, ChainLink.Metered), (Stated, ChainLink.Cited)],
            PathTo(forward.Single(row => row.Sequence == statements[0].Sequence), forward));
        Assert.Equal([instruction.Sequence], forward.Where(row => row.Type == Instructed).Select(row => row.Sequence));
        Assert.Equal(statements.Select(row => row.Sequence), forward.Where(row => row.Type == Stated).Select(row => row.Sequence));
        Assert.Contains(forward, row => row.Stream == "awards/2026-07-15/gen");
        Assert.Equal((used.Sequence, ChainLink.CarriedForward), forward.Where(row => row.Sequence == carried.Sequence).Select(row => (row.Via, row.Link)).Single());
        Assert.Equal([carried.Sequence, used.Sequence, command.Sequence], (await market.AskAsync(new AuditChainQuery { Sequence = carried.Sequence })).Select(row => row.Sequence));

        var wholeDay = await market.AskAsync(new AuditChainQuery { Sequence = used.Sequence, Direction = ChainDirection.Forward, Resource = "unit", Day = Day });
        Assert.Equal(288, wholeDay.Count(row => row.Stream == instruction.Stream));

        static IEnumerable<(string, ChainLink?)> PathTo(ChainRow row, ChainRow[] chain) =>
            (row.Via is null ? [] : PathTo(chain.Single(other => other.Sequence == row.Via), chain)).Append((row.Type, row.Link));
    }

    private static async Task AssertDayAsync(TestMarket market)
    {
        var day = await market.AskAsync(new AuditTrailQuery { Day = Day, Limit = 700 });
        Assert.Equal(day.Select(row => row.Sequence).Distinct().Order(), day.Select(row => row.Sequence));
        Assert.Equal((2 * 288, 288), (day.Count(row => row.Type == Instructed), day.Count(row => row.Type == Ran && row.Stream.StartsWith("run/sced/", StringComparison.Ordinal))));

        var abridged = day.First(row => row.Stream == "worksheets/2026-07-15/gen/1");
        var whole = Assert.Single(await market.AskAsync(new AuditTrailQuery { Sequence = abridged.Sequence }));
        Assert.Contains("sheets", abridged.Omitted);
        Assert.Equal(("gen", false), (abridged.Data.GetProperty("account").GetString(), abridged.Data.TryGetProperty("sheets", out _)));
        Assert.Equal((0, true), (whole.Omitted.Count, whole.Data.TryGetProperty("sheets", out _)));
    }

    /// <summary>Every query that has a past, for staff, an owner and a rival. Pages are short, so that each answer has several.</summary>
    private static async Task<Dictionary<(string Query, int Case, string? Asker), string>> AnswersAsync(TestMarket market, DateTimeOffset? at, long? sequence)
    {
        Dictionary<(string Query, int Case, string? Asker), string> answers = [];
        await AskAsync(new OffersQuery { Day = Day, Limit = 1 });
        await AskAsync(new OfferHoursQuery { Day = Day });
        await AskAsync(new GeneratorOutagesQuery { Day = Day });
        await AskAsync(new TransmissionOutagesQuery { Day = Day });
        await AskAsync(new AwardsQuery { Day = Day, Limit = 50 });
        await AskAsync(new CommitmentsQuery { Day = Day });
        await AskAsync(new PricesQuery { Day = Day, Market = MarketKind.DayAhead, Limit = 51 });
        await AskAsync(new PricesQuery { Day = Day, Market = MarketKind.RealTime, Start = At(1), AllVersions = true });
        await AskAsync(new StatementsQuery { Day = Day });
        await AskAsync(new LedgerQuery { Day = Day, LastDay = Tomorrow });
        return answers;

        async Task AskAsync<TRow>(AsOfQuery<TRow> query)
        {
            var number = answers.Count;
            foreach (var asker in new[] { null, "gen", "rival" })
                answers[(query.GetType().Name, number, asker)] = JsonSerializer.Serialize(await market.AskAsync(query with { AsOf = at, AsOfSequence = sequence }, asker), MarketJson.Options);
        }
    }

    private static async Task AssertRefusedAsync<TRow>(TestMarket market, Query<TRow> query, string code, string field, string? participant = null)
    {
        var fault = Assert.Single((await Assert.ThrowsAsync<QueryRefusedException>(() => market.AskAsync(query, participant))).Faults);
        Assert.Equal((code, field), (fault.Code, fault.Field));
    }

    private sealed record Moment(DateTimeOffset At, long Sequence, Dictionary<(string Query, int Case, string? Asker), string> Answers);
}
