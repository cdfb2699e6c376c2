using MarketOps.Market.Platform;

namespace MarketOps.Market.Tests.Schedules;

/// <summary>The market's own command and query handlers over events in memory, with a clock that may be set to any time. Nothing runs.</summary>
internal sealed class PaperMarket : IEventSource
{
    /// <summary>Stands for the operator where a sender is named.</summary>
    public const string Desk = "desk";

    private static readonly Catalog Catalog = new();

    private readonly Dictionary<string, List<StoredEvent>> _streams = [];
    private readonly StateCache _cache = new();
    private long _sequence;

    public DateTimeOffset Now { get; set; } = Eve(8);

    /// <summary>With the neighbours of <see cref="Ties"/>, and the participants <c>gen</c>, <c>lse</c> and <c>agent</c>.</summary>
    public static async Task<PaperMarket> OpenAsync(MarketRules? rules = null)
    {
        var market = new PaperMarket();
        await market.SendAsync(
            Desk,
            [
                new AdoptRulebook { EffectiveDay = Day, Rules = rules ?? Lossless }, new LoadNetwork { Network = Ties.Model },
                .. new[] { "gen", "lse", "agent" }.Select(id => new RegisterParticipant { Participant = id, Name = id }), new OpenMarket { FirstDay = Day }, .. Ties.Neighbours,
            ]);
        return market;
    }

    /// <summary>Decides a command, and stores nothing.</summary>
    public Task<Decision> TryAsync(string sender, ICommand command, DateTimeOffset? at = null) =>
        Catalog.KindOf(command).Handle(command, new(ActorOf(sender), new(null!, new(this, _cache), new SimulatedClock(at ?? Now), new Needs(), bulk: null, Cancellation)));

    /// <summary>Stores commands that must be accepted, a second apart.</summary>
    /// <returns>The warnings of the last.</returns>
    public async Task<IReadOnlyList<Fault>> SendAsync(string sender, params ICommand[] commands)
    {
        IReadOnlyList<Fault> warnings = [];
        foreach (var command in commands)
        {
            var decision = await TryAsync(sender, command);
            Assert.Empty(decision.Faults);
            Store([.. decision.Events]);
            (warnings, Now) = (decision.Warnings, Now.AddSeconds(1));
        }

        return warnings;
    }

    public void Store(params PendingEvent[] pending)
    {
        foreach (var (stream, @event) in pending)
        {
            var events = _streams.TryGetValue(stream.Key, out var known) ? known : _streams[stream.Key] = [];
            events.Add(new(stream.Key, events.Count + 1, ++_sequence, @event));
        }
    }

    /// <summary>Submits a tag, and has each neighbour on its path agree.</summary>
    public async Task FlowAsync(SubmitTag tag, string participant = "gen")
    {
        await SendAsync(participant, tag);
        foreach (var neighbour in (await TagAsync(tag.Tag, tag.OperatingDay)).AwaitsCheckoutWith)
            await SendAsync(Desk, Ties.Agree(tag.Tag, neighbour, participant) with { OperatingDay = tag.OperatingDay });
    }

    public async Task AssertTakesAsync(string sender, ICommand command, DateTimeOffset? at = null) => Assert.Empty((await TryAsync(sender, command, at)).Faults);

    /// <summary>That a command has one fault and no other.</summary>
    public async Task<Fault> AssertRefusesAsync(string sender, ICommand command, string code, string field, DateTimeOffset? at = null)
    {
        var faults = (await TryAsync(sender, command, at)).Faults;
        Assert.Equal([(code, field)], faults.Select(fault => (fault.Code, fault.Field)));
        return faults[0];
    }

    /// <summary>That a command is taken until a time, and refused at it.</summary>
    public async Task AssertDueAsync(string sender, ICommand command, DateTimeOffset deadline, string field = "profile[0].start")
    {
        await AssertTakesAsync(sender, command, deadline.AddMilliseconds(-1));
        await AssertRefusesAsync(sender, command, FaultCodes.DeadlinePassed, field, deadline);
    }

    public async Task<IReadOnlyList<TRow>> AskAsync<TRow>(Query<TRow> query, string sender = Desk) =>
        ((Page<TRow>)await Catalog.Queries[query.GetType()].Answer(query, new(ActorOf(sender), null!, new(this, _cache), Now, 10_000, new("", 0), Cancellation))).Items;

    public async Task<TagRow> TagAsync(string id, DateOnly? day = null) => (await AskAsync(new TagsQuery { Day = day ?? Day })).Single(row => row.Terms.Tag == id);

    /// <summary>What each of some tags is to carry at an instant.</summary>
    public async Task<decimal[]> FlowsAsync(DateTimeOffset at, params string[] ids)
    {
        var rows = (await AskAsync(new TagsQuery { Day = Day })).ToDictionary(row => row.Terms.Tag);
        return Array.ConvertAll(ids, id => rows[id].Flowing.Where(block => block.Start <= at && at < block.End).Sum(block => block.Mw));
    }

    public Task<ILookup<string, StoredEvent>?> ReadAsync(StreamRange[] ranges, LockRequest? locks) => Task.FromResult<ILookup<string, StoredEvent>?>(
        ranges.SelectMany(range => _streams.GetValueOrDefault(range.Stream, []).Skip((int)range.After)).ToLookup(stored => stored.Stream));

    public async Task<IEnumerable<string>> FindAsync<TState>(Func<IQueryable<TState>, IQueryable<TState>> filter)
        where TState : class, IStreamState<TState>, IFindable => !_streams.Keys.Any(key => key.StartsWith(TState.KeyPrefix, StringComparison.Ordinal))
            ? []
            : (await new History(this, _cache).PassingAsync(_streams.Keys, filter)).Select(state => state.Id);

    public Task<Dictionary<string, long>> VersionsAtAsync(long[] sequences) => throw new NotSupportedException();

    public Task<TView?> ViewAsync<TView>(string id)
        where TView : class, IView => throw new NotSupportedException();

    private static Actor ActorOf(string sender) => new(sender == Desk ? Role.Operator : Role.Participant, sender);
}
