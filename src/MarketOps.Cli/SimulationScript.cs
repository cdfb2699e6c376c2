using System.CommandLine;
using System.Globalization;
using System.Text.RegularExpressions;
using MarketOps.Sandbox;

namespace MarketOps.Cli;

/// <summary>The options that script a simulation. They are read once the case is, since they name its units and branches.</summary>
internal sealed partial class SimulationScript
{
    private const string TripOption = "--trip", LineOption = "--line-outage", ScarcityOption = "--scarcity";
    private const int DefaultHours = 4, MostHours = 8_760, MostNamesShown = 8;

    private readonly Option<string[]> _trips = new(TripOption)
    {
        Description = $"Trips a unit, as UNIT@[YYYY-MM-DDT]HH:MM[+HOURS] in Eastern time: on the first day and for {DefaultHours} hours unless given. Repeatable.",
        HelpName = "UNIT@TIME",
    };

    private readonly Option<string[]> _lineOutages = new(LineOption)
    {
        Description = $"Takes a branch out with no notice, with a time as for {TripOption}. Repeatable.",
        HelpName = "BRANCH@TIME",
    };

    private readonly Option<string[]> _scarcity = new(ScarcityOption)
    {
        Description = "Makes fuel short from 17:00 to 20:00 on that day, so that reserve falls short. Repeatable.",
        HelpName = "YYYY-MM-DD",
    };

    public SimulationScript(Command command)
    {
        command.Add(_trips);
        command.Add(_lineOutages);
        command.Add(_scarcity);
    }

    /// <summary>The options that give a script, in one order and form however they were typed.</summary>
    public static string Describe(Script script)
    {
        static string Timed(string option, Outage outage) =>
            $"{option} {outage.Facility}@{MarketDay.WallClock(outage.Start):yyyy-MM-ddTHH:mm}+{(outage.End - outage.Start).TotalHours:0.##}";
        return string.Join(' ', script.Trips.Select(trip => Timed(TripOption, trip))
            .Concat(script.LineOutages.Select(outage => Timed(LineOption, outage)))
            .Concat(script.ScarceEvenings.Select(day => $"{ScarcityOption} {day}")));
    }

    public Script Read(ParseResult parsed, PowerSystem system, Horizon horizon) => new(
        Outages(TripOption, parsed.GetValue(_trips) ?? [], "unit", [.. system.Resources.Select(unit => unit.Id)], horizon),
        Outages(LineOption, parsed.GetValue(_lineOutages) ?? [], "branch", [.. system.Network.Branches.Select(branch => branch.Name)], horizon),
        [.. (parsed.GetValue(_scarcity) ?? []).Select(text => DayOf(text, horizon, cause => Error(ScarcityOption, text, cause))).Distinct().OrderBy(day => day.Date)]);

    private static Outage[] Outages(string option, string[] texts, string kind, string[] names, Horizon horizon)
    {
        List<Outage> outages = [];
        foreach (var text in texts)
        {
            var outage = OutageOf(text, kind, names, horizon, cause => Error(option, text, cause));
            outages.Add(outages.Any(outage.Overlaps) ? throw Error(option, text, $"overlaps another outage of {outage.Facility}") : outage);
        }

        return [.. outages.OrderBy(outage => outage.Start).ThenBy(outage => outage.Facility, StringComparer.Ordinal)];
    }

    private static Outage OutageOf(string text, string kind, string[] names, Horizon horizon, Func<string, UsageException> error)
    {
        if (Form().Match(text) is not { Success: true, Groups: var parts })
            throw error($"is not of the form {kind.ToUpperInvariant()}@[YYYY-MM-DDT]HH:MM[+HOURS], such as {names.FirstOrDefault("name")}@14:05+2");

        var name = parts["name"].Value;
        if (!names.Contains(name))
            throw error($"names no {kind} of this system. {Suggest(name, names)}");
        if (!TimeOnly.TryParseExact(parts["time"].Value, "H:mm", out var time) || time.Minute % MarketDay.Interval.Minutes != 0)
            throw error("needs a time from 00:00 to 23:55 that begins a five-minute interval");

        double hours = DefaultHours;
        if (parts["hours"].Success
            && !(double.TryParse(parts["hours"].Value, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out hours) && hours is >= 0.25 and <= MostHours))
        {
            throw error($"needs a length of 0.25 to {MostHours} hours");
        }

        var start = (parts["day"].Success ? DayOf(parts["day"].Value, horizon, error) : horizon.Days[0]).At(time);
        return new(name, start, start + (Math.Round(TimeSpan.FromHours(hours) / MarketDay.Interval) * MarketDay.Interval));
    }

    private static MarketDay DayOf(string text, Horizon horizon, Func<string, UsageException> error) =>
        !DateOnly.TryParseExact(text, "yyyy-MM-dd", out var date) ? throw error("needs a date written YYYY-MM-DD")
        : horizon.Days.FirstOrDefault(day => day.Date == date) ?? throw error($"is outside the simulated days, {horizon.Days[0]} to {horizon.Days[^1]}");

    /// <summary>The names that begin most like the one that was typed.</summary>
    private static string Suggest(string typed, string[] names) => names.Length == 0 ? "It has none" : $"Of its {names.Length}, the closest are " + string.Join(
        ", ", names.OrderByDescending(name => name.ToUpperInvariant().AsSpan().CommonPrefixLength(typed.ToUpperInvariant())).Take(MostNamesShown));

    private static UsageException Error(string option, string text, string cause) => new($"{option}: '{text}' {cause}.");

    [GeneratedRegex(@"^(?<name>.+)@((?<day>[^T@]+)T)?(?<time>[^+@]+)(\+(?<hours>[^@]*))?$")]
    private static partial Regex Form();
}
