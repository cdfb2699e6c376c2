using System.Text.Json;
using MarketOps.Client;
using MarketOps.Contracts;

namespace MarketOps.Sandbox.Tests;

/// <summary>Records commands, and tells every unit to make half of its maximum. The command line's tests use the real market.</summary>
internal sealed class ScriptedMarket(PowerSystem system) : ISimulatedMarket
{
    private DateTimeOffset _now;

    public List<Sent> Log { get; } = [];

    public Predicate<ICommand> Refuses { get; init; } = _ => false;

    public IMarketClient Operator => new Client(this, "operator");

    public IMarketClient Participant(string id) => new Client(this, id);

    public Task AdvanceToAsync(DateTimeOffset time, CancellationToken cancellationToken)
    {
        Assert.True(time >= _now, "The clock went back.");
        _now = time;
        return Task.CompletedTask;
    }

    private IEnumerable<object> Answer(Query query) => query switch
    {
        InstructionsQuery asked =>
            from start in new MarketDay(asked.Day).Intervals
            where start < _now && start == (asked.Start ?? start)
            from unit in system.Resources
            select new InstructionRow(start, unit.Owner, unit.Id, Online: true, unit.MaxMw / 2, 0),
        LoadForecastsQuery asked =>
            from hour in new MarketDay(asked.Day).Hours
            from load in system.Loads
            select new LoadForecastRow(hour, load.Zone, load.Mw.ForecastMw(hour)),
        _ => [],
    };

    private sealed class Client(ScriptedMarket market, string sender) : IMarketClient
    {
        public Task<Reply> SendAsync(string commandId, ICommand command, CancellationToken cancellationToken = default)
        {
            market.Log.Add(new(market._now, sender, commandId, command));
            Fault[] faults = market.Refuses(command) ? [new(FaultCodes.GateClosed, "operatingDay", "It has closed.")] : [];
            return Task.FromResult(new Reply(commandId, faults.Length == 0, market._now, faults));
        }

        public Task<Reply> DryRunAsync(string commandId, ICommand command, CancellationToken cancellationToken = default) =>
            throw new NotSupportedException("The sandbox makes no dry runs.");

        public Task<Page<TRow>> QueryAsync<TRow>(Query<TRow> query, CancellationToken cancellationToken = default) =>
            Task.FromResult(new Page<TRow>([.. market.Answer(query).Cast<TRow>()], null));
    }
}

internal sealed record Sent(DateTimeOffset At, string Sender, string Id, ICommand Command)
{
    public override string ToString() => $"{At:O} {Sender} {Id} {JsonSerializer.Serialize(Command, Command.GetType(), MarketJson.Options)}";
}
