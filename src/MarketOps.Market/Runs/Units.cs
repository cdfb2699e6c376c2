using MarketOps.Engine;
using MarketOps.Market.Offers;
using MarketOps.Market.Registry;

namespace MarketOps.Market.Runs;

/// <summary>Resources as the engine's units.</summary>
internal static class Units
{
    public static readonly UnitPeriod Off = new(Commitment.Off, 0, 0, 0, CostCurve.Free, []);

    /// <summary>A unit with its ramp, and no start cost or minimum time.</summary>
    public static Unit Dispatchable(RegisterResource resource, HourOffer? offer, Network network, InitialState initial, params UnitPeriod[] periods) => new()
    {
        Name = resource.Resource,
        Bus = network.IndexOf(resource.Bus),
        Periods = periods,
        Initial = initial,
        RampUpMwPerHour = 60 * (double)(offer?.RampMwPerMinute ?? 1),
        RampDownMwPerHour = 60 * (double)(offer?.RampMwPerMinute ?? 1),
    };

    /// <summary>A unit that a run of hourly periods may start and stop. It has an hour's ramp from and to zero.</summary>
    public static Unit Committable(RegisterResource resource, HourOffer? offer, Network network, InitialState initial, params UnitPeriod[] periods)
    {
        var unit = Dispatchable(resource, offer, network, initial, periods);
        return offer is null ? unit : unit with
        {
            StartCosts = offer.Schedule.StartCosts(),
            MinRunHours = (double)offer.Schedule.MinRunHours,
            MinDownHours = (double)offer.Schedule.MinDownHours,
            MaxRunHours = (double?)offer.Schedule.MaxRunHours ?? double.PositiveInfinity,
            StartupMw = unit.RampUpMwPerHour,
            ShutdownMw = unit.RampDownMwPerHour,
        };
    }

    public static UnitPeriod Period(Commitment commitment, HourLimits limits, HourOffer offer, CostCurve curve, ReserveOffer[] reserves) =>
        new(commitment, (double)limits.MinMw, (double)limits.MaxMw, (double)offer.Schedule.NoLoadCost, curve, reserves);
}
