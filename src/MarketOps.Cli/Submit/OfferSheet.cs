using MarketOps.Contracts;

namespace MarketOps.Cli.Submit;

/// <summary>
/// Generation offers, as a row for each resource and schedule. A further row with an hour gives what differs in that hour. The first of a resource's
/// rows for the day has its limits, and a later schedule's are that schedule's own.
/// </summary>
internal static class OfferSheet
{
    private const string Min = "economic_min_mw", Max = "economic_max_mw", EmergencyMin = "emergency_min_mw", EmergencyMax = "emergency_max_mw", Ramp = "ramp_mw_per_minute";

    private static readonly string[] Heats = ["hot", "warm", "cold"];
    private static readonly string[] OfHours = ["status", Min, Max, EmergencyMin, EmergencyMax, Ramp, "storage_mode"];

    private static readonly string[] OfDayOnly =
    [
        "kind", "available", "fuel", "use_slope", "notification_hours", "startup_hours", .. Heats.SelectMany(heat => new[] { $"{heat}_start_cost", $"{heat}_startup_hours" }),
        "hot_to_warm_hours", "hot_to_cold_hours", "min_down_hours", "max_run_hours", "max_daily_starts", "max_weekly_starts", "fuel_cost", "variable_om_cost", "reference_schedule",
    ];

    public static Layout Layout { get; } = new(
        "offers", [Max], ["day", "resource", "schedule", "hour", "revision", .. OfHours, .. OfDayOnly, "no_load_cost", "min_run_hours", .. Layout.Blocks], Read, """
        day,resource,schedule,kind,hour,status,economic_min_mw,economic_max_mw,ramp_mw_per_minute,no_load_cost,hot_start_cost,warm_start_cost,cold_start_cost,min_run_hours,min_down_hours,mw1,price1,mw2,price2,mw3,price3
        DAY,unit1,cost,cost,,economic,50,200,5,400.00,1200.50,1800.00,2500.00,4,2,100,21.50,150,24.00,200,29.75
        DAY,unit1,cost,,HE15-HE18,,,180,,,,,,,,,,,,,
        """);

    private static List<Entry> Read(SubmissionSheet sheet) => sheet.Read(row => (row.Day, Resource: row.Text("resource")), (key, rows) =>
    {
        var daily = Array.FindAll(rows, row => !row.Has("hour")) is [_, ..] found ? found : throw rows[0].Error($"{key.Resource} needs a row with no hour, which has its values for the day");
        foreach (var twins in daily.GroupBy(ScheduleOf).Where(schedule => schedule.Count() > 1))
            throw twins.Last().Error($"the schedule '{twins.Key}' of {key.Resource} is in {twins.First().Name} too. A curve's points go in one row, as mw1, price1, mw2, price2");

        var hourly = HourlyRows.ByHour([.. rows.Except(daily).Select(row => Checked(row, daily))], sheet.Terms.Calendar).SelectMany(hour => hour.Rows, (hour, row) => (Row: row, hour.Hour)).ToArray();
        var limits = hourly.Where(entry => Array.Exists(OfHours, entry.Row.Has)).GroupBy(entry => entry.Hour, entry => entry.Row).ToArray();

        // An hour's limits are the unit's, on whichever schedule it runs.
        foreach (var hour in limits.Where(hour => hour.All(row => row.Has("schedule")) && hour.DistinctBy(ScheduleOf).Count() < daily.Length))
            throw hour.First().Error("an hour's limits and status hold for all of a resource's schedules, so give them in a row that names none");
        var costs = hourly.Where(entry => HasCosts(entry.Row)).GroupBy(entry => (Schedule: ScheduleOf(entry.Row, daily), entry.Hour), entry => entry.Row)
            .ToLookup(hour => hour.Key.Schedule, hour => (hour.Key.Hour, Row: HourlyRows.Only(hour.Key.Hour, [.. hour], sheet.Terms.Calendar)));
        var offer = OfferOf(daily, [.. daily.Select(row => ScheduleOf(row, daily[0], costs[ScheduleOf(row)]))]) with { Hours = Array.ConvertAll(limits, hour => HourOf(hour.Key, hour)) };
        return Entry.Of([daily[0], .. rows], revision => new SubmitOffer { OperatingDay = key.Day, Resource = key.Resource, Revision = revision, Offer = offer }, [
            .. Entry.Listed("offer.hours", limits.Select(hour => hour.First())),
            .. Entry.Listed("offer.schedules", daily),
            .. daily.SelectMany((row, i) => Entry.Listed($"offer.schedules[{i}].hours", costs[ScheduleOf(row)].Select(hour => hour.Row)))]);
    });

    private static string ScheduleOf(SubmissionRow row) => row.OptionalText("schedule") ?? new OfferSchedule().Id;

    private static string ScheduleOf(SubmissionRow hourly, SubmissionRow[] daily) =>
        daily is [var only] && !hourly.Has("schedule") ? ScheduleOf(only)
        : !hourly.Has("schedule") ? throw hourly.Error("it must name its schedule, since the resource has several")
        : Array.Exists(daily, row => ScheduleOf(row) == ScheduleOf(hourly)) ? ScheduleOf(hourly)
        : throw hourly.Error($"the schedule '{ScheduleOf(hourly)}' has no row for the day");

    private static bool HasCosts(SubmissionRow row) => row.Blocks() is [_, ..] || row.Has("no_load_cost") || row.Has("min_run_hours");

    // A value that was only copied down from the day's row does no harm.
    private static SubmissionRow Checked(SubmissionRow row, SubmissionRow[] daily) =>
        Array.Find(OfDayOnly, column => row.Has(column) && !Array.Exists(daily, day => ScheduleOf(day) == ScheduleOf(row, daily) && day.OptionalText(column) == row.OptionalText(column))) is { } differing
            ? throw row.Error($"'{differing}' cannot differ by the hour in a sheet. Give it in the row for the day")
            : row;

    private static decimal? Agreed(IEnumerable<SubmissionRow> rows, string column) => SubmissionRow.Agreed(rows, column, (row, name) => row.OptionalNumber(name));

    private static T? Agreed<T>(IEnumerable<SubmissionRow> rows, string column)
        where T : struct, Enum => SubmissionRow.Agreed(rows, column, (row, name) => row.OptionalChoice<T>(name));

    private static OfferPoint[] CurveOf(SubmissionRow row) => Array.ConvertAll(row.Blocks(), point => new OfferPoint(point.Mw, point.Price));

    private static GenerationOffer OfferOf(SubmissionRow[] daily, OfferSchedule[] schedules) => new()
    {
        Status = Agreed<CommitStatus>(daily, "status") ?? CommitStatus.Economic,
        EconomicMinMw = daily[0].Number(Min),
        EconomicMaxMw = daily[0].Number(Max),
        EmergencyMinMw = daily[0].OptionalNumber(EmergencyMin),
        EmergencyMaxMw = daily[0].OptionalNumber(EmergencyMax),
        RampMwPerMinute = Agreed(daily, Ramp),
        StorageMode = Agreed<StorageMode>(daily, "storage_mode"),
        Schedules = schedules,
    };

    private static OfferHour HourOf(DateTimeOffset hour, IEnumerable<SubmissionRow> rows) => new()
    {
        HourBeginning = hour,
        Status = Agreed<CommitStatus>(rows, "status"),
        EconomicMinMw = Agreed(rows, Min),
        EconomicMaxMw = Agreed(rows, Max),
        EmergencyMinMw = Agreed(rows, EmergencyMin),
        EmergencyMaxMw = Agreed(rows, EmergencyMax),
        RampMwPerMinute = Agreed(rows, Ramp),
        StorageMode = Agreed<StorageMode>(rows, "storage_mode"),
    };

    private static OfferSchedule ScheduleOf(SubmissionRow row, SubmissionRow first, IEnumerable<(DateTimeOffset Hour, SubmissionRow Row)> hours)
    {
        // A colder start that is left out is the one before it.
        var hot = StartOf("hot", new(0, OrZero("notification_hours"), OrZero("startup_hours")));
        var warm = StartOf("warm", hot);
        return new()
        {
            Id = ScheduleOf(row),
            Kind = row.OptionalChoice<ScheduleKind>("kind") ?? ScheduleKind.Cost,
            Available = row.OptionalFlag("available") ?? true,
            Fuel = row.OptionalText("fuel"),
            EconomicMinMw = Own(Min),
            EconomicMaxMw = Own(Max),
            EmergencyMinMw = Own(EmergencyMin),
            EmergencyMaxMw = Own(EmergencyMax),
            Curve = CurveOf(row) is [_, ..] curve ? curve : throw row.Error("it has no curve. Give at least mw1 and price1, even for a price of 0"),
            UseSlope = row.OptionalFlag("use_slope") ?? false,
            NoLoadCost = OrZero("no_load_cost"),
            HotStart = hot,
            WarmStart = warm,
            ColdStart = StartOf("cold", warm),
            HotToWarmHours = OrZero("hot_to_warm_hours"),
            HotToColdHours = OrZero("hot_to_cold_hours"),
            MinRunHours = OrZero("min_run_hours"),
            MinDownHours = OrZero("min_down_hours"),
            MaxRunHours = row.OptionalNumber("max_run_hours"),
            MaxDailyStarts = Count("max_daily_starts"),
            MaxWeeklyStarts = Count("max_weekly_starts"),
            FuelCost = row.OptionalNumber("fuel_cost"),
            VariableOmCost = OrZero("variable_om_cost"),
            ReferenceSchedule = row.OptionalText("reference_schedule"),
            Hours = [.. hours.Select(hour => new ScheduleHour
            {
                HourBeginning = hour.Hour,
                Curve = CurveOf(hour.Row) is [_, ..] own ? own : null,
                NoLoadCost = hour.Row.OptionalNumber("no_load_cost"),
                MinRunHours = hour.Row.OptionalNumber("min_run_hours"),
            })],
        };

        decimal OrZero(string column) => row.OptionalNumber(column) ?? 0;

        decimal? Own(string column) => row.OptionalNumber(column) is var mw && mw != first.OptionalNumber(column) ? mw : null;

        int? Count(string column) => row.Has(column) ? (int)Math.Clamp(row.Whole(column), int.MinValue, int.MaxValue) : null;

        StartTerms StartOf(string heat, StartTerms warmer) =>
            warmer with { Cost = row.OptionalNumber($"{heat}_start_cost") ?? warmer.Cost, StartupHours = row.OptionalNumber($"{heat}_startup_hours") ?? warmer.StartupHours };
    }
}
