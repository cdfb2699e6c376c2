using MarketOps.Engine;
using MarketOps.Market.Offers;

namespace MarketOps.Market.Runs;

/// <summary>A problem and the engine's answer to it.</summary>
internal sealed record Solved(ClearingProblem Problem, ClearingResult Result);

/// <summary>
/// The dispatch run again at the same commitment, to set prices. Eligible fast-start units may be partly on, at their composite offers,
/// and no price is above the verified offer cap. Operating Agreement, Schedule 1, sections 2.2, 2.4 and 2.5.
/// </summary>
internal static class PricingRun
{
    /// <summary>The dispatch run itself where nothing would differ, or where the pricing run fails.</summary>
    /// <param name="adder">By unit and period, where it is on: the $/MWh that its composite offer adds, or null if it is not eligible.</param>
    /// <param name="adjust">Any further change to the problem, or the same instance for none.</param>
    public static Solved Solve(ISolver solver, Solved dispatch, MarketRules rules, Func<int, int, decimal?> adder, Func<ClearingProblem, ClearingProblem>? adjust = null)
    {
        var (problem, result) = dispatch;
        var stored = problem.Reservoirs.SelectMany(reservoir => new[] { reservoir.Generator, reservoir.Pump }).ToHashSet();
        Unit[] units =
        [
            .. problem.Units.Select((unit, i) => Capped(
                rules.FastStartPricing && !stored.Contains(i) ? Relaxed(unit, result.Units[i].On, problem.PeriodHours[0], t => adder(i, t)) : unit,
                (double)Math.Max(rules.OfferCap, rules.VerifiedOfferCap))),
        ];

        var pricing = units.SequenceEqual(problem.Units, ReferenceEqualityComparer.Instance) ? problem : problem with { Units = units };
        pricing = adjust?.Invoke(pricing) ?? pricing;
        var priced = ReferenceEquals(pricing, problem) ? dispatch : SolveAgain(solver, dispatch, pricing);
        solver.Post(dispatch, priced);
        return priced;
    }

    /// <summary>What a generator's composite offer adds in a period in which it is on; null if it is not an eligible fast-start unit.</summary>
    /// <param name="hoursOff">How long it had been off when it started.</param>
    /// <param name="hoursOn">How long it has run as the period begins.</param>
    public static decimal? Adder(ResourceOutlook resource, DateTimeOffset start, TimeSpan length, double hoursOff, double hoursOn) =>
        resource.DayAt(start) is { } offer ? CompositeOffer.Adder(offer, start, resource.Limits(start, length), hoursOff, hoursOn, length) : null;

    private static Solved SolveAgain(ISolver solver, Solved dispatch, ClearingProblem pricing)
    {
        var (problem, result) = dispatch;
        pricing = pricing with { Commitment = Array.ConvertAll(result.Units, unit => unit.On) };
        var start = problem.PeriodCount == 1 ? WarmStart.After(result) : null;
        return solver.TrySolve("pricing", pricing, "The dispatch run's prices were posted.", start) is { } priced ? new(pricing, priced) : dispatch;
    }

    private static Unit Relaxed(Unit unit, bool[] on, double firstHours, Func<int, decimal?> adder)
    {
        decimal?[] adders = [.. on.Select((isOn, t) => isOn && unit.Periods[t].MaxMw > 0 ? adder(t) : null)];
        if (!adders.Where((price, t) => price > 0 || (price is not null && unit.Periods[t].MinMw > 0)).Any())
            return unit;
        return unit with { Relaxed = true, StartCosts = [], Periods = [.. unit.Periods.Select(Period)] };

        UnitPeriod Period(UnitPeriod offered, int t)
        {
            if (adders[t] is not { } price)
                return offered with { Commitment = on[t] ? Commitment.On : Commitment.Off };

            // The adder is spread over what the unit can reach, so that a MW of it costs the composite offer wherever its ramp ends.
            var starts = !(t > 0 ? on[t - 1] : unit.Initial.On);
            var maxMw = starts ? Math.Clamp(unit.StartupMw, offered.MinMw, offered.MaxMw) : offered.MaxMw;
            var reachMw = t == 0 && !starts && unit.Initial.Mw is { } mw ? Math.Clamp(mw + (firstHours * unit.RampUpMwPerHour), offered.MinMw, maxMw) : maxMw;
            return new(Commitment.Free, offered.MinMw, maxMw, (double)price * reachMw, offered.Curve, Array.ConvertAll(offered.Reserves, held => held with { OfflineMw = 0 }));
        }
    }

    private static Unit Capped(Unit unit, double cap) => !Array.Exists(unit.Periods, period => period.Curve.Segments is [.., var last] && last.ToPrice > cap) ? unit : unit with
    {
        Periods = Array.ConvertAll(unit.Periods, period => period with
        {
            Curve = new(Array.ConvertAll(period.Curve.Segments, part => part with { FromPrice = Math.Min(part.FromPrice, cap), ToPrice = Math.Min(part.ToPrice, cap) })),
        }),
    };
}
