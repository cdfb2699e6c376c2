using MarketOps.Market.Performance;
using MarketOps.Market.Regulation;
using MarketOps.Market.Runs;

namespace MarketOps.Market.Settlement;

/// <summary>A day's regulation: its prices, who provided it, and the scores and mileage that stand.</summary>
internal sealed class RegulationDay(DayRecord record, Stored<PriceCorrectionRow>?[] corrections)
{
    private readonly Dictionary<(string Resource, RegulationSignal Signal, DateTimeOffset Hour), Fact> _scores = [];
    private readonly Dictionary<(RegulationSignal Signal, DateTimeOffset Hour), Fact> _mileage = [];
    private ILookup<string, long> _offers = null!;

    /// <summary>By interval.</summary>
    public Stored<RegulationPriced>?[] Priced { get; } = new Stored<RegulationPriced>?[record.Day.IntervalCount];

    /// <summary>By resource and interval, with the event of the interval's prices.</summary>
    public OrderedDictionary<string, Stored<RegulationProvided>?[]> Provided { get; } = [];

    public static async Task<RegulationDay> ReadAsync(DayRecord record)
    {
        var (day, date) = (new RegulationDay(record, await PricesCorrected.ByIntervalAsync(record.Day, record.History)), record.Day.Date);
        StreamId[] streams = [RegulationPriced.Stream(date), DayScores.Stream(date), DayMileage.Stream(date), .. record.Books.Keys.Select(id => RegulationBook.Stream(date, id))];
        var events = await record.History.ScanStoredAsync<object>(streams);
        day._offers = events.Where(stored => stored.Event is RegulationOfferSubmitted).ToLookup(stored => ((RegulationOfferSubmitted)stored.Event).Resource, stored => stored.Sequence);
        foreach (var (sequence, @event) in events)
        {
            if (@event is RegulationPriced priced)
                day.Add(new(sequence, priced));
            else if (@event is RegulationScored { Score: var score })
                day._scores[(score.Resource, score.Signal, score.HourBeginning)] = new(score.Score, sequence);
            else if (@event is RegulationMileageMeasured { Mileage: var row })
                day._mileage[(row.Signal, row.HourBeginning)] = new(RegulationStanding.PerHour([row])!.Value, sequence);
        }

        return day;
    }

    /// <summary>An hour that has not been scored yet takes the historic score with which it was assigned.</summary>
    public Fact Score(Stored<RegulationProvided> provided, int hour) => provided.Event.Assignment is var assigned
        && _scores.TryGetValue((assigned.Resource, assigned.Signal, record.Day.HourStart(hour)), out var score) ? score : new(assigned.HistoricScore, provided.Sequence);

    /// <summary>An hour in which the signal was not reported takes the mileage with which it was last priced.</summary>
    public Fact Mileage(RegulationSignal signal, int hour)
    {
        if (_mileage.TryGetValue((signal, record.Day.HourStart(hour)), out var measured))
            return measured;
        var (sequence, priced) = ServicePeriod.OfHour(hour).Within(Priced)[^1];
        return new(priced.Mileage.Of(signal), sequence);
    }

    /// <summary>The event that corrected a period's regulation prices, if any did.</summary>
    public long? CorrectionOf(ServicePeriod period) => period.Within(corrections).LastOrDefault(last => last.Event.RegulationPrices is not null)?.Sequence;

    /// <summary>The event of the offer that stood in an interval.</summary>
    public long OfferOf(Stored<RegulationProvided> provided) => _offers[provided.Event.Assignment.Resource].LastOrDefault(sequence => sequence < provided.Sequence);

    private void Add(Stored<RegulationPriced> priced)
    {
        var interval = record.Day.IntervalOf(priced.Event.Prices.Start);
        Priced[interval] = priced with { Event = priced.Event with { Prices = priced.Event.Prices.As(corrections[interval]?.Event) } };
        foreach (var provided in priced.Event.Provided.Where(provided => provided.Assignment.Mw > 0))
        {
            if (!Provided.TryGetValue(provided.Assignment.Resource, out var intervals))
                Provided[provided.Assignment.Resource] = intervals = new Stored<RegulationProvided>?[Priced.Length];
            intervals[interval] = new(priced.Sequence, provided);
        }
    }
}
