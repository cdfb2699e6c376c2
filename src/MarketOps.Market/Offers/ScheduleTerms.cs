namespace MarketOps.Market.Offers;

/// <summary>What a schedule asks for a start, and for a MW.</summary>
internal static class ScheduleTerms
{
    public static StartTerms StartAfter(this OfferSchedule schedule, double hoursOff) =>
        schedule.ByTemperature(hoursOff, schedule.HotStart, schedule.WarmStart, schedule.ColdStart);

    public static T ByTemperature<T>(this OfferSchedule schedule, double hoursOff, T hot, T warm, T cold) =>
        hoursOff >= (double)schedule.HotToColdHours ? cold : hoursOff >= (double)schedule.HotToWarmHours ? warm : hot;

    /// <summary>From the call to the economic minimum, to the nearest minute, so that 0.1667 hours is ten minutes.</summary>
    public static TimeSpan Lead(this StartTerms start) => TimeSpan.FromMinutes((long)Math.Round(60 * (start.NotificationHours + start.StartupHours)));

    /// <summary>The price of the last MW up to an output.</summary>
    public static decimal PriceAt(this OfferSchedule schedule, decimal mw) =>
        schedule.Curve is not [var first, ..] ? 0
        : schedule.UseSlope ? Lines.At([.. schedule.Curve.Select(point => (point.Mw, point.Price))], Math.Clamp(mw, first.Mw, schedule.Curve[^1].Mw))
        : (schedule.Curve.FirstOrDefault(point => point.Mw >= mw) ?? schedule.Curve[^1]).Price;
}
