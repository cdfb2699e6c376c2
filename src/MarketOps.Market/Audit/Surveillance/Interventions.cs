using System.Globalization;
using MarketOps.Market.Balancing;
using MarketOps.Market.Bids;
using MarketOps.Market.BlackStart;
using MarketOps.Market.Calendar;
using MarketOps.Market.Constraints;
using MarketOps.Market.DayAhead;
using MarketOps.Market.Interchange;
using MarketOps.Market.Offers;
using MarketOps.Market.Outages;
using MarketOps.Market.Performance;
using MarketOps.Market.RealTime;
using MarketOps.Market.Regulation;
using MarketOps.Market.Reserves;
using MarketOps.Market.Runs;
using MarketOps.Market.Settlement;
using static MarketOps.Contracts.InterventionKind;

namespace MarketOps.Market.Audit;

/// <summary>The events that are interventions when a member of staff causes them, each in words.</summary>
internal static class Interventions
{
    public static void Project(ViewProjection<InterventionView> view)
    {
        InDispatch(view);
        InAncillaryServices(view);
        InAreaRecords(view);
        InReviews(view);
        AtTheBorder(view);
        InBlackStart(view);
        view.On<PricesCorrected>(e => new(e.Day, PriceCorrection, Say($"Posted version {e.Correction.Version} of the {e.Market} prices of {e.Correction.Start}"), e.Correction.Reason));
        view.On<GateExtended>(e => new(e.Day, InterventionKind.GateExtension, Say($"Kept the {e.Window} window open until {e.Until}"), e.Reason));
        view.On<DemandAboveLimitAllowed>(e => new(e.Day, BiddingLimit, Say($"Allowed {e.AllowanceMw} MW of demand above the limit in {e.Zone}"), e.Reason) { Participant = e.Participant });
        view.On<BidCountsLimited>(e => new(null, BiddingLimit, $"Turned the limit on virtual bids {OnOrOff(e.Virtual)}, and on up-to congestion bids {OnOrOff(e.UpToCongestion)}", e.Reason));
        view.On<SettlementRequested>(e => new(e.Day, InterventionKind.Resettlement, $"Asked for the day to be settled again{(e.Rules is null ? "" : ", under corrected rules")}", e.Reason));

        static string OnOrOff(bool isOn) => isOn ? "on" : "off";
    }

    private static void InDispatch(ViewProjection<InterventionView> view)
    {
        view.On<UnitsCommitted>(e => new(e.Day, InterventionKind.Commitment, $"Committed {Span(e.Commitments)}", e.Commitments[0].Reason, e.Commitments[0].Resource));
        view.On<CommitmentCancelled>(e => new(e.Day, Cancellation, $"Cancelled the commitment {Span(e.Cancellation.Commitments)}", e.Cancellation.Reason, e.Cancellation.Resource));
        view.On<RacRunOrdered>(e => new(e.Day, RacRun, Say($"Ordered RAC to run again from {e.From}"), e.Reason));
        view.On<DirectiveIssued>(e => Issued(e.Directive));
        view.On<DirectiveLifted>(e => new(e.Day, Directive, $"Lifted {e.Name}", e.Reason));
        view.On<ScedCaseApproved>(e => new(e.Day, InterventionKind.CaseApproval, Say($"Approved the {e.Cases.First(row => row.ApprovedBy is not null).Case} case of {e.Start}"), null));
        view.On<LoadReliefWarningIssued>(e => new(e.Day, Alert, $"Issued the load relief warning {e.Warning.Terms.Warning} for {e.Warning.Facility}", e.Warning.Terms.Reason));
        view.On<LoadReliefWarningCancelled>(e => new(e.Day, Alert, $"Cancelled the load relief warning {e.Warning.Terms.Warning}", null));
        view.On<AlertDeclared>(e => new(e.Alert.OperatingDay, Alert, Say($"Set the {e.Alert.Kind} alert for {e.Alert.Hours.Count} of the day's hours"), e.Alert.Reason));
    }

    private static void InAncillaryServices(ViewProjection<InterventionView> view)
    {
        view.On<EmergencyActionBegun>(e => new(e.Day, EmergencyAction, Say($"Began a {e.Action.Kind} in {e.Action.ReserveZone}"), e.Action.Reason));
        view.On<EmergencyActionEnded>(e => new(e.Day, EmergencyAction, Say($"Ended a {e.Action.Kind} in {e.Action.ReserveZone}"), null));
        view.On<ReserveEventCalled>(e => new(e.Day, InterventionKind.ReserveEvent, Say($"Called {e.Event} for {e.Percent}% of the reserve in {e.ReserveZone}"), e.Reason));
        view.On<ReserveEventEnded>(e => new(e.Day, InterventionKind.ReserveEvent, $"Ended {e.Event}", null));
        view.On<ReserveRequirementSet>(e => new(
            e.Change.OperatingDay, Requirement, Say($"Set the reserve requirements of {e.Change.ReserveZone} for {e.Change.Hours.Count} of the day's hours"), e.Change.Reason));
        view.On<RegulationRequirementSet>(e => new(e.Order.OperatingDay, Requirement, Say($"Set the regulation requirement for {e.Order.Hours.Count} of the day's hours"), e.Order.Reason));
        view.On<RegulationReassigned>(e => new(
            e.Order.OperatingDay, InterventionKind.Regulation, Say($"Reassigned the hour of {e.Order.HourBeginning}{(e.Order.Mw is { } mw ? Say($" to {mw} MW") : "")}"), e.Order.Reason, e.Order.Resource));
        view.On<RegulationSuspended>(e => new(
            e.Order.OperatingDay, InterventionKind.Regulation, Say($"Suspended from {e.Order.Start} to {e.Order.End}"), e.Order.Reason, [.. e.Order.Resources])
        { Participant = e.Order.Participant });
        view.On<AreaTelemetryDiscarded>(e => new(e.Day, InterventionKind.Regulation, Say($"Discarded the area's telemetry from {e.Start} until {e.End}"), e.Reason));
        view.On<AreaControlSet>(e => new(null, InterventionKind.Regulation, Say($"Changed the settings of ACE from {e.From}"), e.Change.Reason));
        view.On<RegulationQualified>(e => new(null, InterventionKind.Regulation, Say($"Qualified {e.Mw} MW for {e.Signal}"), e.Reason, e.Resource));
        view.On<RegulationRetestRequired>(e => new(null, InterventionKind.Regulation, Say($"Required a retest for {e.Signal}"), e.Reason, e.Resource));
    }

    private static void InAreaRecords(ViewProjection<InterventionView> view)
    {
        view.On<TimeCorrectionOrdered>(e => new(e.Day, AreaOrder, Say($"Ordered the time correction {e.Order.Correction} of {e.Order.OffsetHz} Hz from {e.Order.Start}"), null));
        view.On<TimeCorrectionEnded>(e => new(e.Day, AreaOrder, Say($"Ended the time correction {e.Order.Correction} at {e.Order.End}"), e.Reason));
        view.On<PaybackScheduled>(e => new(e.Day, AreaOrder, Say($"Scheduled the payback {e.Order.Payback} of {e.Order.Mw} MW from {e.Order.Start} to {e.Order.End}"), e.Reason));
        view.On<PaybackEnded>(e => new(e.Day, AreaOrder, $"Ended the payback {e.Order.Payback}", e.Reason));
        view.On<SharedReserveActivated>(e => new(e.Day, AreaOrder, Say($"Activated {e.Order.Activation}: {e.Order.Mw} MW of shared reserve to {e.Order.Neighbour}"), e.Reason));
        view.On<SharedReserveReleased>(e => new(e.Day, AreaOrder, $"Released {e.Order.Activation}", null));
        view.On<FrequencyEventSelected>(e => new(e.Day, Review, Say($"Selected the frequency event of {e.Start}"), null));
        view.On<GovernorSet>(e => new(null, Review, Say($"Set the governor to a droop of {e.Governor.DroopPercent}% and a deadband of {e.Governor.DeadbandHz} Hz"), null, e.Resource));
    }

    private static void InReviews(ViewProjection<InterventionView> view)
    {
        view.On<OfferVerificationDecided>(e => new(e.Decision.OperatingDay, Review, Say($"Verification of the schedule {e.Decision.Schedule}: {e.Decision.Outcome}"), e.Decision.Reason, e.Decision.Resource));
        view.On<ScheduleDeclineReviewed>(e => new(e.Day, Review, $"Found the declined schedule {(e.Needed ? "needed" : "not needed")}", e.Reason, e.Resource));
        view.On<ParameterExceptionChanged>(e => new(null, Review, Say($"Parameter exception {e.Exception.Request.Request}: {e.Exception.Status}"), e.Reason, e.Exception.Request.Resource));
        view.On<ReserveTermsApproved>(e => new(null, Review, e.Row.Terms.Suspended ? "Suspended from reserve" : "Approved reserve terms", e.Row.Terms.Reason, e.Row.Terms.Resource));
        view.On<DisputeAnswered>(e => new(e.Dispute.OperatingDay, Review, Say($"Dispute {e.Dispute.Dispute}: {e.Dispute.Status}"), e.Dispute.Answer) { Participant = e.Dispute.Participant });
        view.From<OutageTicketDecided>((e, stored) => InterventionView.Of(new(null, Review, $"{(e.Approved ? "Approved" : "Denied")} {stored.StreamKey}", e.Reason), stored));
        view.From<OutageTicketCancelled>((_, stored) => InterventionView.Of(new(null, Review, $"Cancelled {stored.StreamKey}", null), stored));
        view.From<OutageTicketCompleted>((_, stored) => InterventionView.Of(new(null, Review, $"Ended {stored.StreamKey}", null), stored));
    }

    private static void AtTheBorder(ViewProjection<InterventionView> view)
    {
        view.On<RampLimitSet>(e => new(e.Change.OperatingDay, InterventionKind.Interchange, Say($"Set the ramp limit of {e.Change.Neighbour ?? "the area"} from {e.Change.Profile[0].Start}"), e.Change.Reason));
        view.On<InterchangeCurtailed>(e => new(
            e.Day, InterventionKind.Interchange, Say($"Ordered the {(e.Row.IsRecall ? "recall" : "curtailment")} {e.Row.Curtailment} from {e.Row.Relief[0].Start}"), e.Row.Reason));
        view.From<TagLimited>((e, stored) => InterventionView.Of(new(e.Day, InterventionKind.Interchange, Say($"Limited {stored.StreamKey} from {e.Limits[0].Start}"), e.Reason), stored));
        view.On<InterchangeReloaded>(e => new(e.Day, InterventionKind.Interchange, Say($"Reloaded {e.Row.Curtailment} from {e.From}"), e.Reason));
    }

    private static void InBlackStart(ViewProjection<InterventionView> view)
    {
        view.On<BlackStartUnitDesignated>(e => Of(e.Resource, $"Designated for {e.Terms.Zone} from {e.Terms.FirstDay}, at ${e.Terms.AnnualRevenue} a year"));
        view.On<BlackStartRevenueApproved>(e => Of(e.Resource, $"Approved ${e.AnnualRevenue} a year from {e.From}"));
        view.On<BlackStartTested>(e => Of(e.Test.Report.Resource, $"Recorded a {(e.Test.Passed ? "passed" : "failed")} test of {e.Test.Report.Start}"));
        view.On<BlackStartRepairExtended>(e => Of(e.Resource, $"Extended the repair to {e.LastDay}", e.Reason));
        view.On<BlackStartServiceTerminated>(e => Of(e.Resource, $"Ended the service with {e.LastDay}, for {e.Ground}", e.Reason));
        view.On<BlackStartSubstitutionDecided>(e => Of(e.Request.Resource, $"{(e.Approved ? "Approved" : "Denied")} the substitute {e.Request.Substitute}", e.Reason));

        static Intervention Of(string resource, FormattableString action, string? reason = null) => new(null, InterventionKind.BlackStart, Say(action), reason, resource);
    }

    private static Intervention Issued(IssueDirective directive)
    {
        (string What, string[] Resources) order = directive switch
        {
            { ManualDispatch: { } manual } => (Say($"manual dispatch to {manual.Mw} MW"), [manual.Resource]),
            { StabilityLimit: { } limit } => (Say($"a stability limit of {limit.MaxMw} MW"), [.. limit.Resources]),
            { InterfaceLimit: { } limit } => (Say($"an interface limit of {limit.MaxMw} MW"), []),
            { CaseApproval.Automatic: { } load } => (Say($"automatic approval of the {load} case"), []),
            _ => ("approval of cases by hand", []),
        };
        return new(directive.OperatingDay, Directive, Say($"Issued {directive.Name}: {order.What} from {directive.Start} to {directive.End}"), directive.Reason, order.Resources);
    }

    private static void On<TEvent>(this ViewProjection<InterventionView> view, Func<TEvent, Intervention> describe) =>
        view.From<TEvent>((e, stored) => InterventionView.Of(describe(e), stored));

    private static string Span(IReadOnlyList<CommitmentRow> rows) => Say($"from {rows.Min(row => row.Start)} to {rows.Max(row => row.End)}");

    /// <summary>With each value as the API writes it, whatever the machine's culture.</summary>
    private static string Say(FormattableString words) =>
        string.Format(CultureInfo.InvariantCulture, words.Format, [.. words.GetArguments().Select(Text.Of)]);
}
