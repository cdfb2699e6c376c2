namespace MarketOps.Contracts;

/// <summary>To both sides: a bilateral was reported, confirmed, rejected, withdrawn or ended.</summary>
/// <param name="ReportedBy">Who reported it.</param>
/// <param name="Status">What it has become.</param>
/// <param name="Energy">Its terms, if it is for energy.</param>
/// <param name="Ancillary">Its terms, if it is for regulation or reserve.</param>
/// <param name="ConfirmBy">When one for regulation or reserve expires unconfirmed. One for energy expires with its window.</param>
/// <param name="EndedAt">The first hour that no longer counts, if it was ended early.</param>
public sealed record BilateralNotice(
    string ReportedBy, BilateralStatus Status, ReportBilateral? Energy, ReportAncillaryBilateral? Ancillary, DateTimeOffset? ConfirmBy, DateTimeOffset? EndedAt) : INotice;

/// <summary>The operator reviewed a ticket, or the market raised one against the participant.</summary>
/// <param name="Status">What the ticket has become.</param>
/// <param name="Generator">Its terms, if it is a generator ticket.</param>
/// <param name="Transmission">Its terms, if it is a transmission ticket.</param>
/// <param name="Reason">The operator's, if one was given.</param>
public sealed record OutageTicketNotice(OutageStatus Status, SubmitOutageTicket? Generator, SubmitTransmissionTicket? Transmission, string? Reason) : INotice;

/// <summary>The operator found whether a schedule that its owner asked to decline is needed.</summary>
public sealed record ScheduleDeclineNotice(DateOnly OperatingDay, string Resource, bool Needed, string? Reason) : INotice;

/// <summary>An offer went through the screen of prices above $1,000: the price that will be used for each segment.</summary>
public sealed record OfferScreenNotice(DateOnly OperatingDay, IReadOnlyList<OfferScreenRow> Screens) : INotice;

/// <summary>The operator answered a request to verify an offer.</summary>
public sealed record OfferVerificationNotice(DecideOfferVerification Decision, decimal VerifiedPrice) : INotice;

/// <summary>A parameter exception was requested, decided or ended.</summary>
public sealed record ParameterExceptionNotice(ParameterExceptionRow Exception, string? Reason) : INotice;

/// <summary>Capacity resources of the participant's had no offer when the day-ahead market closed.</summary>
public sealed record MustOfferNotice(DateOnly OperatingDay, IReadOnlyList<string> Resources) : INotice;
