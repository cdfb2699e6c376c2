using MarketOps.Market.Outages;

namespace MarketOps.Market.Offers;

/// <summary>Parameter limits, their exceptions, and real-time values. Manual 11, sections 2.3.4.1 to 2.3.4.4.</summary>
internal static class ParameterRules
{
    private const int LongestTemporaryDays = 30, RevocationBusinessDays = 3;

    public static Decision Decide(SetParameterLimits command, TermsContext context)
    {
        var faults = new Faults();
        RequireCapacityResource(command.Resource, context, faults);
        faults.Require(command.FirstDay > context.Today, FaultCodes.BadPeriod, "firstDay", "It must be after today.", context.Today, command.FirstDay);
        Parameters.CheckRanges(command.Limits, "limits", faults);
        return faults.OrElse(FleetTerms.Stream, new ParameterLimitsSet(command));
    }

    public static Decision Decide(RequestParameterException command, TermsContext context)
    {
        var faults = new Faults();
        var terms = RequireCapacityResource(command.Resource, context, faults);
        if (faults.Id("request", command.Request))
            faults.Require(terms?.Exception(command.Request) is null, FaultCodes.Duplicate, "request", "The resource has a request of this name.", value: command.Request);
        RequireReason(command.Reason, faults);
        faults.Require(command.Limits != new OperatingParameters(), FaultCodes.MissingField, "limits", "It must change a limit.");
        Parameters.CheckRanges(command.Limits, "limits", faults);
        CheckDays(command, context, faults);
        return faults.OrElse(FleetTerms.Stream, new ParameterExceptionChanged(new(context.Actor.Name, command, ParameterExceptionStatus.Requested, command.LastDay), null));
    }

    public static Decision Decide(DecideParameterException command, TermsContext context) => Change(command.Resource, command.Request, command.Reason, context, row => row.Status switch
    {
        ParameterExceptionStatus.Requested => row with { Status = command.Approve ? ParameterExceptionStatus.Approved : ParameterExceptionStatus.Denied },
        ParameterExceptionStatus.Approved when !command.Approve => EndingBy(BusinessDays.After(context.Today, RevocationBusinessDays), row) with { Status = ParameterExceptionStatus.Revoked },
        _ => null,
    });

    public static Decision Decide(EndParameterException command, TermsContext context) => Change(command.Resource, command.Request, null, context, row => row switch
    {
        // One that never counted must not begin to.
        { Status: ParameterExceptionStatus.Requested, Request.Kind: not ParameterExceptionKind.Temporary } => EndingBy(row.Request.FirstDay.AddDays(-1), row) with { Status = ParameterExceptionStatus.Ended },
        { Status: ParameterExceptionStatus.Requested or ParameterExceptionStatus.Approved } => EndingBy(context.Today, row) with { Status = ParameterExceptionStatus.Ended },
        _ => null,
    });

    public static Decision Decide(SubmitRealTimeValues command, OfferContext context)
    {
        var faults = new Faults();
        var (day, now) = (context.Day, context.Gate.Now);
        if (context.RequireResource(command.Resource, faults) is not null)
            faults.Revision(command.Revision, context.Standing.RealTimeValues?.Terms.Revision ?? 0);

        // Not between the close and the posting, or they could slip into the day-ahead run.
        faults.Require(context.Gate.Progress.Posted, FaultCodes.GateNotOpen, "operatingDay", "Real-time values open when the day-ahead market is posted.", day.DayAheadPosting, now);
        faults.Require(now < day.End, FaultCodes.GateClosed, "operatingDay", "The day is over.", day.End, now);
        faults.Require(command.Values is { MaxDailyStarts: null, MaxWeeklyStarts: null }, FaultCodes.OutOfRange, "values", "Starts have no real-time values.");
        RequireReason(command.Reason, faults);
        Parameters.CheckRanges(command.Values, "values", faults);
        return faults.OrElse(StandingOffer.Stream(day.Date, command.Resource), new RealTimeValuesSubmitted(now < day.Start ? day.Start : day.HourStart(day.HourOf(now)), command));
    }

    private static void RequireReason(string reason, Faults faults) =>
        faults.Require(!string.IsNullOrWhiteSpace(reason), FaultCodes.MissingField, "reason", "It needs the physical limitation that calls for it.");

    private static ResourceTerms? RequireCapacityResource(string id, TermsContext context, Faults faults) =>
        context.Require(id, faults) is var (resource, terms)
        && faults.Require(resource.IsCapacityResource, FaultCodes.NotForResource, "resource", "Only a capacity resource has parameter limits.", value: id) ? terms : null;

    private static void CheckDays(RequestParameterException command, TermsContext context, Faults faults)
    {
        var first = command.FirstDay;
        var deliveryYear = new DateOnly(first.Month >= 6 ? first.Year : first.Year - 1, 6, 1);
        var (days, inOneYear) = (command.LastDay?.DayNumber - first.DayNumber + 1, command.LastDay < deliveryYear.AddYears(1));
        var (fits, rule) = command.Kind switch
        {
            ParameterExceptionKind.Temporary => (days is >= 1 and <= LongestTemporaryDays && inOneYear, "A temporary exception lasts 1 to 30 days, within a delivery year."),
            ParameterExceptionKind.Period => (days > LongestTemporaryDays && inOneYear, "A period exception lasts at least 31 days, within a delivery year."),
            ParameterExceptionKind.Persistent => (command.LastDay >= first.AddYears(1).AddDays(-1), "A persistent exception lasts at least a year."),
            _ => (first == deliveryYear && command.LastDay is null, "An adjustment begins on June 1, and has no last day."),
        };
        faults.Require(fits, FaultCodes.BadPeriod, "lastDay", rule, value: command.LastDay);
        if (command.Kind == ParameterExceptionKind.Temporary)
            faults.Require(first >= context.Today, FaultCodes.BadPeriod, "firstDay", "It cannot be before today.", context.Today, first);
        else
            context.RequireBy(new(deliveryYear.Year, 2, 28), "firstDay", faults);
    }

    private static Decision Change(string resource, string request, string? reason, TermsContext context, Func<ParameterExceptionRow, ParameterExceptionRow?> change)
    {
        var faults = new Faults();
        if (context.Require(resource, faults) is not var (_, terms))
            return Decision.Refuse(faults.All);
        if (terms.Exception(request) is not { } row)
            return Decision.Refuse([new(FaultCodes.NotFound, "request", "There is no such request.", Value: Text.Of(request))]);

        var changed = change(row);
        faults.Require(changed is not null, FaultCodes.WrongState, "request", $"It is {Text.Of(row.Status)} already.", value: request);
        return faults.OrElse(() => [FleetTerms.Stream.Append(new ParameterExceptionChanged(changed!, reason))]);
    }

    private static ParameterExceptionRow EndingBy(DateOnly day, ParameterExceptionRow row) => row with { LastDay = row.LastDay < day ? row.LastDay : day };
}
