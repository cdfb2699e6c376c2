using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using System.Text.Json;

namespace MarketOps.Cli.Commands;

/// <summary>The options that several commands take, each with its check.</summary>
internal static class CommonOptions
{
    public const string DefaultDataFolder = "marketops-data";

    private const int MostDays = 366;
    private static readonly DateOnly EarliestDay = new(1971, 1, 1);
    private static readonly DateOnly LatestDay = new(2199, 12, 31);

    public static Option<DateOnly?> Day(string description, bool required = false) => new("--day")
    {
        Description = description,
        HelpName = "YYYY-MM-DD",
        Required = required,
        CustomParser = result =>
            DateOnly.TryParseExact(Text(result), "yyyy-MM-dd", out var day) && day >= EarliestDay && day <= LatestDay
                ? day
                : Refuse<DateOnly?>(result, $"a date written YYYY-MM-DD, from {EarliestDay.Year} to {LatestDay.Year}"),
    };

    public static Option<int?> Days(string description) => WholeNumber("--days", description, 1, MostDays);

    public static Option<int?> Seed() => WholeNumber(
        "--seed", $"Chooses the random draws; the same seed gives the same results. [default: {SimulationPlan.DefaultSeed}]", 0, int.MaxValue);

    public static Option<string> Out() => Path("--out", "DIR", "The folder for the result files.", required: true);

    public static Option<string> Path(string name, string helpName, string description, bool required = false) => new(name)
    {
        Description = description,
        HelpName = helpName,
        Required = required,

        // The parser would take the next option for a value that was left out.
        CustomParser = result =>
            string.IsNullOrWhiteSpace(Text(result)) || Text(result).StartsWith("--", StringComparison.Ordinal)
                ? Refuse<string>(result, "a path")
                : Text(result),
    };

    /// <summary>Reports an option's value as wrong, saying what it should have been.</summary>
    public static T? Refuse<T>(ArgumentResult result, string expected)
    {
        result.AddError($"{(result.Parent as OptionResult)?.Option.Name}: '{Text(result)}' is not {expected}.");
        return default;
    }

    public static string Text(ArgumentResult result) => result.Tokens is [.., var last] ? last.Value : "";

    /// <summary>An option whose values are an enumeration's, in kebab case.</summary>
    public static Option<T?> Choice<T>(string name, string description, bool required = false)
        where T : struct, Enum
    {
        var choices = Enum.GetValues<T>().ToDictionary(choice => JsonNamingPolicy.KebabCaseLower.ConvertName(choice.ToString()), StringComparer.OrdinalIgnoreCase);
        return new(name)
        {
            Description = description,
            HelpName = string.Join('|', choices.Keys),
            Required = required,
            CustomParser = result => choices.TryGetValue(Text(result), out var known) ? known : Refuse<T?>(result, $"one of {string.Join(", ", choices.Keys)}"),
        };
    }

    public static Option<int?> WholeNumber(string name, string description, int least, int most) => new(name)
    {
        Description = description,
        HelpName = "N",
        CustomParser = result =>
            int.TryParse(Text(result), NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number >= least && number <= most
                ? number
                : Refuse<int?>(result, $"a whole number from {least} to {most}"),
    };
}
