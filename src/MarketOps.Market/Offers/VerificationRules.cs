namespace MarketOps.Market.Offers;

/// <summary>The exception process for cost-based offers that fail the screen. Manual 11, section 2.3.6.2.</summary>
internal static class VerificationRules
{
    public static Decision Decide(RequestOfferVerification command, OfferContext context)
    {
        var faults = new Faults();
        var standing = context.Standing;
        faults.Require(!string.IsNullOrWhiteSpace(command.Documentation), FaultCodes.MissingField, "documentation", "A request needs its documents.");
        faults.Require(context.Gate.Now < context.Day.End, FaultCodes.GateClosed, "operatingDay", "The day is over.", context.Day.End, context.Gate.Now);
        if (context.RequireResource(command.Resource, faults) is not null)
        {
            var failed = standing.Latest is { } latest && OfferScreen.Results(latest, context.Day.Rules).Any(result =>
                result.Schedule is { Kind: ScheduleKind.Cost } schedule && schedule.Id == command.Schedule
                && result.Segments.Any(segment => segment.UsedPrice < Math.Min(segment.OfferedPrice, context.Day.Rules.VerifiedOfferCap)));
            faults.Require(failed, FaultCodes.WrongState, "schedule", "No cost-based schedule of this name has failed the screen.", value: command.Schedule);
            faults.Require(StatusOf(command.Schedule, standing) is null or VerificationStatus.Incomplete, FaultCodes.Duplicate, "schedule", "Its verification was asked for already.", value: command.Schedule);
        }

        return faults.OrElse(StandingOffer.Stream(command.OperatingDay, command.Resource), new OfferVerificationRequested(standing.Revision, command));
    }

    public static Decision Decide(DecideOfferVerification command, OfferContext context)
    {
        var faults = new Faults();
        var (standing, rules) = (context.Standing, context.Day.Rules);
        var resource = context.RequireResource(command.Resource, faults);
        faults.Require(StatusOf(command.Schedule, standing) == VerificationStatus.Requested, FaultCodes.WrongState, "schedule", "No request for it is waiting.", value: command.Schedule);
        faults.Require(command.Revision == standing.Revision, FaultCodes.StaleRevision, "revision", "It is not the offer's latest revision.", standing.Revision, command.Revision);
        faults.Require(command.Outcome != VerificationStatus.Requested, FaultCodes.OutOfRange, "outcome", "It must be approved, denied or incomplete.", value: command.Outcome);
        if (command.VerifiedPrice is { } price && faults.Require(command.Outcome == VerificationStatus.Denied, FaultCodes.OutOfRange, "verifiedPrice", "Only a denial has one.", value: price))
            faults.Between("verifiedPrice", price, rules.OfferCap, rules.VerifiedOfferCap, FaultCodes.PriceOutOfRange);
        var verifiedPrice = command.Outcome == VerificationStatus.Approved ? rules.VerifiedOfferCap : command.VerifiedPrice ?? 0;
        return faults.OrElse(() => [StandingOffer.Stream(command.OperatingDay, command.Resource).Append(new OfferVerificationDecided(resource!.Owner, command, verifiedPrice))]);
    }

    private static VerificationStatus? StatusOf(string schedule, StandingOffer standing) => standing.Verifications.GetValueOrDefault(schedule)?.Status;
}
