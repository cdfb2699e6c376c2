using MarketOps.Contracts;

namespace MarketOps.Sandbox.Tests;

public sealed class SimulationTests
{
    private static readonly DateOnly Day = new(2026, 7, 15);

    [Theory]
    [InlineData("2026-03-08", 276)]
    [InlineData("2026-11-01", 300)]
    public async Task Every_interval_has_telemetry_and_every_unit_and_all_load_a_meter(string date, int intervals)
    {
        var log = await RunAsync(DateOnly.ParseExact(date, "O"), days: 1);
        var telemetry = log.Select(sent => sent.Command).OfType<ReportTelemetry>().ToList();
        var meters = log.Select(sent => sent.Command).OfType<SubmitMeterReadings>().ToList();

        Assert.Equal(intervals, telemetry.Count);
        Assert.Equal(telemetry[0].Resources.Select(unit => unit.Resource).Order(), meters.SelectMany(m => m.Resources).Select(m => m.Resource).Order());
        Assert.All(meters.SelectMany(sent => sent.Resources), meter => Assert.Equal(intervals, meter.Mw.Count));
        Assert.All(telemetry.Index(), report => Assert.InRange(
            meters.SelectMany(sent => sent.Loads).Sum(meter => meter.Mw[report.Index]) - report.Item.Zones.Sum(zone => zone.LoadMw), -0.003m, 0.003m));
    }

    [Fact]
    public async Task A_run_resumed_at_any_instant_sends_what_the_whole_run_sent_from_there()
    {
        var whole = await RunAsync(Day, days: 2);

        Assert.Equal(whole.Count, whole.DistinctBy(sent => (sent.Sender, sent.Id)).Count());
        foreach (var at in whole.GroupBy(sent => sent.Command.GetType(), (_, sent) => sent.Last().At).Distinct())
            Assert.Equal(whole.Where(sent => sent.At >= at).Select(sent => $"{sent}"), (await RunAsync(Day, 2, at)).Select(sent => $"{sent}"));
    }

    [Fact]
    public async Task Plant_follows_imperfectly_and_makes_nothing_under_an_outage_ticket()
    {
        var log = await RunAsync(Day, days: 20);
        var tickets = log.Select(sent => sent.Command).OfType<SubmitOutageTicket>().ToList();
        var thermal = Cases.Load(null, Day, 1, 1).Generators.Where(unit => unit.Available is null && !unit.FollowsPoorly).ToDictionary(unit => unit.Id);
        var followed = (
            from report in log.Select(sent => sent.Command).OfType<ReportTelemetry>().Skip(1)
            from reading in report.Resources
            where thermal.ContainsKey(reading.Resource)
            select (Part: reading.Mw / (thermal[reading.Resource].MaxMw / 2),
                IsOut: tickets.Any(ticket => ticket.Resource == reading.Resource && ticket.Start <= report.At && report.At < ticket.End)))
            .ToLookup(reading => reading.IsOut, reading => reading.Part);

        // 16 units that each fail once in 1,500 hours give about five trips in 20 days.
        Assert.InRange(tickets.Count, 1, 14);
        Assert.Equal([0], followed[true].Distinct());
        Assert.InRange(followed[false].Min(), 0.984m, 0.99m);
        Assert.InRange(followed[false].Max(), 1.01m, 1.016m);
    }

    [Fact]
    public async Task A_refusal_stops_the_simulation_and_names_the_command()
    {
        var system = Cases.Load(null, Day, 1, 1);
        var market = new ScriptedMarket(system) { Refuses = command => command is SubmitOffer };

        var failure = await Assert.ThrowsAsync<SimulationException>(() => new Simulation(system, Day, 1, 1).RunAsync(market, null, _ => { }, default));

        Assert.Contains("offer/2026-07-15/bluff-1/1 from bluff-coal: [gate-closed] operatingDay", failure.Message);
    }

    [Fact]
    public void The_weather_depends_on_the_seed_and_not_on_the_first_day()
    {
        static IEnumerable<double> Load(DateOnly first, int days, int seed) => Cases.Load(null, first, days, seed).Loads[0].Mw.Actual.TakeLast(288);

        Assert.Equal(Load(Day, 1, seed: 1), Load(Day.AddDays(-2), 3, seed: 1));
        Assert.NotEqual(Load(Day, 1, seed: 1), Load(Day, 1, seed: 2));
    }

    private static async Task<List<Sent>> RunAsync(DateOnly day, int days, DateTimeOffset? resumeAt = null)
    {
        var system = Cases.Load(null, day, days, seed: 1);
        var market = new ScriptedMarket(system);
        await new Simulation(system, day, days, seed: 1).RunAsync(market, resumeAt, _ => { }, default);
        return market.Log;
    }
}
