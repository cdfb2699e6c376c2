using MarketOps.Contracts;

namespace MarketOps.Sandbox.Actors;

/// <summary>The operator records each month's FTRs before the month begins, and the year's demand charges on its last day.</summary>
internal sealed class TransmissionOffice(PowerSystem system, Horizon horizon, DateTimeOffset opening) : IActor
{
    private const decimal DollarsPerMwYear = 30_000;

    public IEnumerable<Move> MovesFor(MarketDay day)
    {
        var month = new DateOnly(day.Date.Year, day.Date.Month, 1);
        if (system.Ftrs.Count > 0 && (day == horizon.Days[0] || day.Date == month))
            yield return new(day == horizon.Days[0] ? opening : day.Previous.Start, desk => desk.Operator.SendAsync($"ftrs/{month:O}", Holdings(month)));
        if (day.Next.Date.DayOfYear == 1)
            yield return new(day.Start, desk => desk.Operator.SendAsync($"demand-charges/{month.Year}", DemandCharges(day)));
    }

    private Batch Holdings(DateOnly month) => new()
    {
        Commands = [.. system.Ftrs.GroupBy(ftr => ftr.Holder, ftr => ftr.Terms, (holder, held) => new RecordFtrHoldings { Month = month, Participant = holder, Revision = 1, Holdings = [.. held] })],
    };

    // A simulation seldom holds the year's peak, so the day's forecast peak stands in for it.
    private RecordDemandCharges DemandCharges(MarketDay day)
    {
        var peakMw = system.Loads.ToDictionary(load => load.Zone, load => day.Hours.Max(load.Mw.ForecastMw));
        return new()
        {
            Year = day.Date.Year,
            Revision = 1,
            Amounts =
            [
                .. from company in system.Companies
                let mw = company.Serves.Sum(load => load.Share * peakMw[load.Zone.Name])
                where mw > 0
                select new ParticipantAmount(company.Id, Math.Round(mw * DollarsPerMwYear, 2)),
            ],
        };
    }
}
