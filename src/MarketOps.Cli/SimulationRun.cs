using MarketOps.Cli.Terminal;
using MarketOps.Client;
using MarketOps.Contracts;
using MarketOps.Market;
using MarketOps.Sandbox;

namespace MarketOps.Cli;

/// <summary>Runs the sandbox against a market in this process, from the beginning or from where the store has got to.</summary>
internal sealed class SimulationRun
{
    private readonly Simulation _simulation;

    /// <summary>Reads the case, so that a bad one is refused before any database starts.</summary>
    public SimulationRun(string? casePath, DateOnly firstDay, int days, int seed, Func<PowerSystem, Horizon, Script>? scriptFor = null)
    {
        var system = Cases.Load(casePath, firstDay, days, seed);
        foreach (var warning in system.Warnings)
            Messages.Warning(warning);
        var script = scriptFor?.Invoke(system, new Horizon(firstDay, days)) ?? Script.None;
        _simulation = new Simulation(system, firstDay, days, seed, script);
        Plan = new SimulationPlan(firstDay, days, seed, system.Name, system.Digest, _simulation.Start, SimulationScript.Describe(script));
    }

    public SimulationPlan Plan { get; }

    /// <summary>Runs what is left to run, and returns a connection from which to read the results.</summary>
    public async Task<IMarketClient> FinishAsync(MarketStore store, CancellationToken cancellationToken)
    {
        var host = await store.StartMarketAsync(runSagas: true, urls: [], cancellationToken);
        var market = new HostedMarket(host);
        if (await market.Operator.HasSettledAsync(Plan.FirstDay.AddDays(Plan.Days - 1), cancellationToken))
        {
            Messages.Note("This simulation has already run to its end, and its stored results are used.");
            return market.Operator;
        }

        Messages.Note(host.ResumedAt is { } resumedAt
            ? $"Going on from {EasternTime.Of(resumedAt):yyyy-MM-dd HH:mm} Eastern."
            : $"Simulating {Plan.Days} {(Plan.Days == 1 ? "day" : "days")} from {Plan.FirstDay:O} on {Plan.CaseName}, with seed {Plan.Seed}.");
        await ClockProgress.ShowAsync(
            _simulation.Start, _simulation.End, progress => _simulation.RunAsync(market, host.ResumedAt, progress, cancellationToken));
        return market.Operator;
    }

    private sealed class HostedMarket(MarketHost host) : ISimulatedMarket
    {
        public IMarketClient Operator { get; } = host.ClientFor(Role.Operator, "sandbox");

        public IMarketClient Participant(string id) => host.ClientFor(Role.Participant, id);

        public Task AdvanceToAsync(DateTimeOffset time, CancellationToken cancellationToken) => host.AdvanceToAsync(time, cancellationToken);
    }
}
