using MarketOps.Engine;
using MarketOps.Market.Offers;
using MarketOps.Market.Runs;

namespace MarketOps.Market.Reserves;

/// <summary>What one generator can hold in one period, while it runs and while it does not. Manual 11, section 4.2.1.</summary>
/// <param name="Energy">Its period in the energy problem.</param>
internal readonly record struct GeneratorReserve(ResourcePeriod Period, UnitPeriod Energy, ReserveHour Hour)
{
    private bool CanHoldAny => Period is { IsAvailable: true, ManualMw: null, Resource.External: null };

    /// <summary>Such a unit holds only what its owner offers.</summary>
    private bool IsExpectedToHoldNone => Period.Resource.Technology is Technology.Nuclear or Technology.Wind or Technology.Solar;

    private decimal Minutes => Hour.Rules.ReserveResponseMinutes;

    /// <summary>The period with its reserve offers, and the Tier 1 above its economic maximum, for which the period has no room.</summary>
    /// <param name="economicMw">Its output for energy alone.</param>
    /// <param name="condensing">What it offers as a condenser.</param>
    public (UnitPeriod Period, double AboveMaxMw) Offered(double economicMw, ReserveOffer? condensing)
    {
        if (!CanHoldAny)
            return (Energy, 0);
        var offer = Hour.OfferOf(Period.Resource.Resource);
        var (tier1Mw, aboveMaxMw, tier2Mw, selfMw) = Running(offer, Recorded.Mw(economicMw));
        var (firmMw, candidate) = condensing is { Product: ReserveProducts.Firm } firm ? (firm.OfflineMw, default(ReserveOffer)) : (0.0, condensing.GetValueOrDefault());
        ReserveOffer[] offers =
        [
            new(ReserveProducts.Tier1, (double)tier1Mw),
            new(ReserveProducts.Flexible, (double)tier2Mw, 0, (double)offer.Price),
            candidate,
            new(ReserveProducts.Firm, (double)selfMw, firmMw),
            new(ReserveProducts.NonSynchronized, 0, Math.Max(0, (double)QuickStartMw() - firmMw)),
        ];
        offers = Array.FindAll(offers, held => held.OnlineMw > 0 || held.OfflineMw > 0);

        // The engine bounds what a unit holds while off by its maximum.
        var maxMw = Energy.Commitment == Commitment.Off && offers.Length > 0 ? (double)Period.Limits.MaxMw : Energy.MaxMw;
        return (Energy with { MaxMw = maxMw, Reserves = offers }, (double)aboveMaxMw);
    }

    /// <summary>The most that it could give from condensing.</summary>
    public decimal CondensingMw(HourReserveOffer offer) =>
        CanHoldAny && Energy.Commitment != Commitment.On && offer.Daily?.Condenser is not null ? Math.Max(0, Math.Min(offer.OfferMw ?? 0, Period.Limits.MaxMw)) : 0;

    private (decimal Tier1Mw, decimal AboveMaxMw, decimal Tier2Mw, decimal SelfMw) Running(HourReserveOffer offer, decimal economicMw)
    {
        var (minMw, maxMw, energy) = (Recorded.Mw(Energy.MinMw), Recorded.Mw(Energy.MaxMw), Period.Offer!);
        var isOnAPath = Energy.Commitment == Commitment.On && ReferenceEquals(Energy.Curve, CostCurve.Free) && minMw == maxMw;
        if (Energy.Commitment == Commitment.Off || isOnAPath)
            return default;
        var rampMw = energy.Ramp.ReachMw(economicMw, Minutes, up: true);
        var offeredMw = Math.Min(offer.OfferMw ?? (IsExpectedToHoldNone ? 0 : rampMw), Math.Min(rampMw, Math.Max(0, maxMw - minMw)));
        var selfMw = offer.IsSelfScheduled ? offeredMw : 0;
        var (reachMw, roomMw, extraRoomMw) = Tier1(offer, economicMw, rampMw, maxMw);
        var tier1Mw = Math.Max(0, Math.Min(reachMw, roomMw) - selfMw);
        var aboveMaxMw = Math.Clamp(reachMw - Math.Max(roomMw, selfMw), 0, extraRoomMw);
        return (tier1Mw, aboveMaxMw, offer.IsSelfScheduled ? 0 : Math.Clamp(rampMw - tier1Mw - aboveMaxMw, 0, offeredMw), selfMw);
    }

    /// <summary>How far it can rise in an event, and its room below and above the top of its range.</summary>
    private (decimal ReachMw, decimal RoomMw, decimal ExtraRoomMw) Tier1(HourReserveOffer offer, decimal economicMw, decimal rampMw, decimal maxMw)
    {
        var (limits, offered) = (Period.Limits, Period.Offer!.Limits);
        if (!Hour.Fleet.ProvidesTier1(Period.Resource) || (offered.Status == CommitStatus.MustRun && economicMw <= limits.MinMw))
            return default;
        var reachMw = offer.Daily?.RampSegments is [_, ..] segments ? Math.Max(rampMw, new Ramp(segments).ReachMw(economicMw, Minutes, up: true)) : rampMw;
        var spinMaxMw = offer.SpinMaxMw ?? maxMw;
        var topMw = Hour.Fleet.Terms.Of(Period.Resource.Resource).SpinMaxException ? Math.Min(spinMaxMw, maxMw) : maxMw;

        // An outage, the weather, a stability limit or regulation that lowers the maximum also closes the way above it.
        var mayGoAbove = spinMaxMw > maxMw && Energy.Commitment == Commitment.On && maxMw >= Recorded.Mw((double)offered.MaxMw) && !Period.IsStabilityLimited;
        var extraRoomMw = mayGoAbove ? Math.Min(spinMaxMw, Period.Outlook.CapacityMw(Period.Start, Period.Length)) - maxMw : 0;
        return (reachMw, Math.Max(0, topMw - economicMw), Math.Max(0, extraRoomMw));
    }

    /// <summary>Non-synchronized reserve: what it could make in time if it were called now.</summary>
    private decimal QuickStartMw()
    {
        var (state, limits, offer) = (Period.State, Period.Limits, Period.Offer!);
        if (state.On || Energy.Commitment == Commitment.On || IsExpectedToHoldNone || limits.MinMw < 0)
            return 0;
        var hoursOff = state.HoursAt(Period.Start);
        var minutesLeft = Minutes - (decimal)offer.Schedule.StartAfter(hoursOff).Lead().TotalMinutes;
        return minutesLeft >= 0 && hoursOff >= (double)offer.Schedule.MinDownHours && Period.Outlook.HasStartToSpare(state, Period.Start)
            ? Math.Min(limits.MaxMw, limits.MinMw + offer.Ramp.ReachMw(limits.MinMw, minutesLeft, up: true))
            : 0;
    }
}
