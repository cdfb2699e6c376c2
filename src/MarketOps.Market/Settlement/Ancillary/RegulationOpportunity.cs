using MarketOps.Market.Regulation;
using MarketOps.Market.Rulebook;

namespace MarketOps.Market.Settlement;

/// <summary>What one resource gave up to regulate, at the real-time prices that stand. Manual 11 (2015), sections 3.2.8 and 3.2.10.</summary>
/// <param name="provided">By interval.</param>
internal sealed class RegulationOpportunity(OperatingDay day, PriceSeries realTime, long bus, Stored<RegulationProvided>?[] provided)
{
    private readonly decimal?[] _hourLmps = new decimal?[day.HourCount];

    /// <summary>In $/h, for one of a period's intervals.</summary>
    public decimal PerHour(RegulationProvided interval, ServicePeriod period) => TermsOf(interval) is { } terms
        ? LostOpportunity.PerHour(terms, interval.Assignment.Mw, period.Length == 1 ? realTime.At(period.First, bus).Lmp.Value : HourLmp(period.Hour))
        : 0;

    /// <summary>In dollars: moving into its band if its regulation begins with the hour, and out of it if it ends with the hour. Only the day's own hours count.</summary>
    public decimal InShoulders(int hour)
    {
        var (first, length) = ServicePeriod.OfHour(hour);
        return Shoulder(first, first - 1, hour - 1) + Shoulder(first + length - 1, first + length, hour + 1);

        decimal Shoulder(int edge, int beyond, int shoulderHour) =>
            beyond >= 0 && beyond < provided.Length && provided[beyond] is null && provided[edge]?.Event is { } interval && TermsOf(interval) is { } terms
                ? LostOpportunity.InShoulderHour(terms, interval.Assignment.Mw, HourLmp(shoulderHour))
                : 0;
    }

    // The market valued a hydro unit's water at day-ahead prices, and settlement does so at real-time ones.
    private OpportunityTerms? TermsOf(RegulationProvided interval) =>
        interval.Assignment.SelfScheduled ? null
        : interval.Terms is { Water: { } water } terms ? terms with { Water = water with { AverageLmp = Mean.Of(water.ValuedHours.Select(at => HourLmp(day.HourOf(at)))) } }
        : interval.Terms;

    private decimal HourLmp(int hour) => _hourLmps[hour] ??= realTime.HourMean(hour, bus).Lmp.Value;
}
