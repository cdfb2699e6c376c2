using MarketOps.Market.Bids;
using MarketOps.Market.Calendar;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Interchange;

/// <summary>The validations of a two-settlement request. Manual 11 (2005), section 7.</summary>
internal static class ExternalTransactionRules
{
    public static async Task<Decision> HandleAsync(SubmitExternalTransaction command, CommandScope scope)
    {
        var (history, stream) = (scope.History, ExternalBook.Stream(command.OperatingDay, scope.Actor.Name));
        var gate = await Gate.EnterAsync(command.OperatingDay, scope, stream, BiddingTerms.Stream, Neighbours.Stream);
        var reservation = command.TransmissionReservation is { } id && new Faults().Id("", id) ? await history.ReadAsync(TransmissionReservation.Stream(scope.Actor.Name, id)) : null;
        return Decide(command, scope.Actor, await history.ReadAsync(stream), reservation?.Terms, await history.ReadAsync(Neighbours.Stream), await Venue.ReadAsync(history), gate);
    }

    /// <param name="reservation">The one that the command names, if the sender has it.</param>
    public static Decision Decide(
        SubmitExternalTransaction command, Actor actor, ExternalBook book, RecordTransmissionReservation? reservation, Neighbours neighbours, Venue venue, Gate gate)
    {
        var (faults, day) = (new Faults(), gate.Day);
        var standing = book.ById.GetValueOrDefault(command.Transaction);
        gate.Require(faults, "operatingDay", Window.DayAhead);
        faults.Id("transaction", command.Transaction);
        faults.Revision(command.Revision, standing?.Bid.Revision ?? 0);

        // One that stands may be withdrawn, whatever has changed since.
        if (command.Hours.Count == 0 && standing is not null)
            return faults.OrElse(ExternalBook.Stream(day.Date, actor.Name), standing with { Bid = standing.Bid with { Revision = command.Revision, Hours = [] } });

        var most = day.Rules.MaxExternalTransactions;
        faults.Require(standing is not null || book.ById.Count < most, FaultCodes.TooManyBids, "transaction", $"A participant may have {most} external transactions a day.", most);
        CheckHours(command, day, faults);
        var border = new InterchangePath
        {
            SourcePnodeId = neighbours.At(command.SourcePnodeId) is null ? null : command.SourcePnodeId,
            SinkPnodeId = neighbours.At(command.SinkPnodeId) is null ? null : command.SinkPnodeId,
        };
        var kind = border.SinkPnodeId is null ? AwardKind.Import : border.SourcePnodeId is null ? AwardKind.Export : AwardKind.Wheel;
        if (!faults.Require(border.SourcePnodeId != border.SinkPnodeId, FaultCodes.BadPath, "sourcePnodeId", "The source or the sink must be a neighbour's interface, and they must differ."))
            return Decision.Refuse(faults.All);

        CheckPoints(command, border, venue, faults);
        if (command.TransmissionReservation is null)
            faults.Require(kind == AwardKind.Import, FaultCodes.MissingField, "transmissionReservation", "An export or a wheel needs a transmission reservation.");
        else if (faults.Require(reservation is not null, FaultCodes.NotFound, "transmissionReservation", "You have no such transmission reservation.", value: command.TransmissionReservation))
            CheckReservation(command, border, reservation!, book, day, faults);
        return faults.OrElse(ExternalBook.Stream(day.Date, actor.Name), new ExternalTransactionSubmitted(day.Date, actor.Name, kind, command));
    }

    private static void CheckHours(SubmitExternalTransaction command, OperatingDay day, Faults faults)
    {
        var rules = day.Rules;
        var (floor, cap) = command.Pricing == ExternalPricing.UpTo
            ? (rules.UpToCongestionFloor, FinancialBidRules.MostUpToPrice(rules))
            : (rules.EnergyPriceFloor, rules.TransactionBidCap);
        faults.Require(command.Hours.Count > 0, FaultCodes.MissingField, "hours", "A new transaction needs an hour.");
        day.RequireHours(command.Hours.Select(hour => hour.HourBeginning), "hours", faults);
        foreach (var (i, hour) in command.Hours.Index())
        {
            var field = $"hours[{i}].price";
            faults.Mw($"hours[{i}].mw", hour.Mw);
            if (command.Pricing == ExternalPricing.Fixed)
                faults.Require(hour.Price is null, FaultCodes.PriceOutOfRange, field, "A fixed transaction takes any price, and names none.", value: hour.Price);
            else if (faults.Require(hour.Price is not null, FaultCodes.MissingField, field, "A dispatchable or up-to transaction needs a price in each hour."))
                faults.Between(field, hour.Price!.Value, floor, cap, FaultCodes.PriceOutOfRange);
        }
    }

    private static void CheckPoints(SubmitExternalTransaction command, InterchangePath border, Venue venue, Faults faults)
    {
        var hasBoth = command is { SourcePnodeId: not null, SinkPnodeId: not null };
        faults.Require(hasBoth || command.Pricing != ExternalPricing.UpTo, FaultCodes.BadPath, "pricing", "An up-to transaction needs both a source and a sink.");
        faults.Require(!hasBoth || command.Pricing != ExternalPricing.Dispatchable, FaultCodes.BadPath, "pricing", "A dispatchable transaction names only its interface. Bid on a path as up-to.");
        if (!hasBoth || border is { SourcePnodeId: not null, SinkPnodeId: not null })
            return;

        // An end inside the area is a virtual leg, which makes the transaction a bid on congestion.
        var (id, field) = border.SourcePnodeId is null ? (command.SourcePnodeId!.Value, "sourcePnodeId") : (command.SinkPnodeId!.Value, "sinkPnodeId");
        if (venue.Network.Require(id, field, faults) is not { } node)
            return;
        if (!venue.Takes(LocationUse.Virtual, node))
            faults.Add(FaultCodes.IneligibleLocation, field, "A transaction cannot begin or end there. The query eligible-locations lists where virtual bids are taken.", value: id);
        else if (venue.Terms.Paths?.Contains(new(command.SourcePnodeId!.Value, command.SinkPnodeId!.Value)) == false)
            faults.Add(FaultCodes.IneligiblePath, field, "Bids on that path are not taken. The query eligible-paths lists those that are.", value: id);
    }

    private static void CheckReservation(
        SubmitExternalTransaction command, InterchangePath border, RecordTransmissionReservation reservation, ExternalBook book, OperatingDay day, Faults faults)
    {
        faults.Require(reservation.Path == border, FaultCodes.BadPath, "transmissionReservation", "The reservation is for another path.", value: command.TransmissionReservation);
        faults.Require(reservation.PaysCongestion(), FaultCodes.UnwillingToPayCongestion, "transmissionReservation", "The reservation is not willing to pay congestion.", value: command.TransmissionReservation);
        foreach (var (i, hour) in command.Hours.Index().Where(hour => hour.Item.Mw > 0))
        {
            var leftMw = (reservation.Covers(hour.HourBeginning, day) ? reservation.Mw : 0) - book.UsedByOthersMw(command.Transaction, reservation.Reservation, hour.HourBeginning);
            if (hour.Mw > leftMw)
                faults.Add(FaultCodes.ReservationExceeded, $"hours[{i}].mw", $"The reservation has {Text.Of(leftMw)} MW left in the hour from {hour.HourBeginning.Iso()}.", leftMw, hour.Mw);
        }
    }
}
