using MarketOps.Contracts;

namespace MarketOps.Sandbox.Actors;

/// <summary>As each hour ends, the operator reports its regulation signals, and how the assigned resources followed them.</summary>
internal sealed class RegulationRecorder(PowerSystem system, RegulationSignals signals, Draws draws) : IActor
{
    /// <summary>The most that a resource wanders from the signal, as a part of its assignment.</summary>
    private const double MostNoise = 0.05;

    private static readonly TimeSpan Hour = TimeSpan.FromHours(1), NoisePeriod = TimeSpan.FromSeconds(30);

    public IEnumerable<Move> MovesFor(MarketDay day) => day.Hours.Select(hour => new Move(hour + Hour, desk => ReportAsync(day, hour, desk.Operator)));

    private async Task ReportAsync(MarketDay day, DateTimeOffset hour, Caller market)
    {
        var assigned = (await market.AskAsync(new RegulationAssignmentsQuery { Day = day.Date }))
            .Where(row => row.Start < hour + Hour && row.End > hour)
            .ToLookup(row => row.Resource);
        DateTimeOffset[] samples = [.. Enumerable.Range(0, (int)(Hour / RegulationSignals.Sample)).Select(i => hour + (i * RegulationSignals.Sample))];
        decimal[] Sent(RegulationSignal signal) => Array.ConvertAll(samples, at => Rounded(signals.At(signal, at)));

        await market.SendAsync(
            $"signals/{MarketJson.Format(hour)}", new ReportRegulationSignals { Start = hour, RegA = Sent(RegulationSignal.RegA), RegD = Sent(RegulationSignal.RegD) });
        RegulationResponse[] responses =
            [.. system.Regulators.Where(unit => assigned.Contains(unit.Resource)).Select(unit => Response(unit, [.. assigned[unit.Resource]], samples))];
        if (responses.Length > 0)
            await market.SendAsync($"responses/{MarketJson.Format(hour)}", new ReportRegulationResponses { Start = hour, Resources = responses });
    }

    private RegulationResponse Response(Regulator unit, RegulationAssignmentRow[] assignments, DateTimeOffset[] samples)
    {
        var noise = $"regulation-noise/{unit.Resource}";
        double Followed(DateTimeOffset at) => (unit.Gain * signals.At(unit.Signal, at.AddSeconds(-unit.LagSeconds))) + (MostNoise * draws.Drift(noise, at, NoisePeriod));
        return new(unit.Resource, Array.ConvertAll(samples, at =>
            Array.Find(assignments, row => row.Start <= at && at < row.End) is { } assignment ? Rounded((double)assignment.Mw * Followed(at)) : 0));
    }

    private static decimal Rounded(double value) => Math.Round((decimal)value, 3);
}
