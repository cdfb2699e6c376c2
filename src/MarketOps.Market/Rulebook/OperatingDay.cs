using System.Collections.Concurrent;
using NodaTime;

namespace MarketOps.Market.Rulebook;

/// <summary>A date in the market's zone, with the rules that hold on it. It has 23, 24 or 25 hours, and ends as the next begins.</summary>
internal sealed class OperatingDay
{
    public const int IntervalsPerHour = 12;

    public static readonly TimeSpan Hour = TimeSpan.FromHours(1);
    public static readonly TimeSpan Interval = Hour / IntervalsPerHour;

    private readonly DateTimeZone _zone;
    private readonly ConcurrentDictionary<(int Days, TimeOnly Time), DateTimeOffset> _instants = new(concurrencyLevel: 1, capacity: 8);

    public OperatingDay(DateOnly date, MarketRules rules, int rulebookVersion)
    {
        (Date, Rules, RulebookVersion) = (date, rules, rulebookVersion);
        _zone = DateTimeZoneProviders.Tzdb[rules.TimeZone];
        Start = At(0, TimeOnly.MinValue);
        End = At(1, TimeOnly.MinValue);
    }

    public DateOnly Date { get; }

    public MarketRules Rules { get; }

    public int RulebookVersion { get; }

    public DateTimeOffset Start { get; }

    public DateTimeOffset End { get; }

    public int HourCount => (int)((End - Start) / Hour);

    public int IntervalCount => HourCount * IntervalsPerHour;

    public IEnumerable<DateTimeOffset> Hours => Enumerable.Range(0, HourCount).Select(HourStart);

    public IEnumerable<DateTimeOffset> Intervals => Enumerable.Range(0, IntervalCount).Select(interval => Start + (interval * Interval));

    /// <summary>The start of the day before, when this day's sagas begin.</summary>
    public DateTimeOffset Eve => At(-1, TimeOnly.MinValue);

    public DateTimeOffset SubmissionsOpen => At(-Rules.SubmissionHorizonDays, TimeOnly.MinValue);

    public DateTimeOffset DayAheadClose => At(-1, Rules.DayAheadClose);

    public DateTimeOffset DayAheadPosting => At(-1, Rules.DayAheadPosting);

    public DateTimeOffset RebidClose => At(-1, Rules.RebidClose);

    public DateTimeOffset SettlementClose => At(1, Rules.SettlementTime);

    public DateTimeOffset HourStart(int hour) => Start + (hour * Hour);

    /// <summary>The index of the hour that holds an instant of this day.</summary>
    public int HourOf(DateTimeOffset instant) => (int)((instant - Start).Ticks / Hour.Ticks);

    public int IntervalOf(DateTimeOffset instant) => (int)((instant - Start).Ticks / Interval.Ticks);

    /// <summary>Checks that a list names hours of this day, each at most once.</summary>
    public void RequireHours(IEnumerable<DateTimeOffset> hours, string list, Faults faults)
    {
        var given = hours.ToArray();
        faults.Distinct(given, i => $"{list}[{i}].hourBeginning");
        foreach (var (i, hour) in given.Index())
        {
            if (hour < Start || hour >= End || hour != HourStart(HourOf(hour)))
                faults.Add(FaultCodes.BadPeriod, $"{list}[{i}].hourBeginning", $"It must begin an hour of {Date.Iso()}.", $"{Start.Iso()} to {(End - Hour).Iso()}", hour);
        }
    }

    /// <summary>A wall-clock time some days from this one. One that is skipped moves forward; one that comes twice is the first.</summary>
    public DateTimeOffset At(int days, TimeOnly time) => _instants.GetOrAdd(
        (days, time),
        static (wall, day) => day._zone.AtLeniently(LocalDate.FromDateOnly(day.Date.AddDays(wall.Days)) + LocalTime.FromTimeOnly(wall.Time)).ToInstant().ToDateTimeOffset(),
        this);
}
