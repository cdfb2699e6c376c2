using MarketOps.Engine.Solver;

namespace MarketOps.Engine.Formulation;

/// <summary>A unit's reserves share its headroom with its output (Morales-España, Latorre and Ramos, 2013).</summary>
internal static class UnitReserves
{
    public static void Add(LinearProgram program, UnitVariables unit, ReserveProduct[] products, int t)
    {
        var (limits, offers, on) = (unit.Limits, unit.Limits.Unit.Periods[t].Reserves, unit.On[t]);
        unit.Reserve[t] = Array.ConvertAll(offers, _ => new Linear());
        unit.RampedOutput[t] = unit.Output[t];
        if (offers.Length == 0)
            return;

        var (ramped, unramped, offline) = (Linear.Of(unit.Output[t]), new Linear(), new Linear());
        var (rangeMw, capacityMw) = (limits.MaxMw(t) - limits.MinMw(t), Math.Max(limits.MaxMw(t), 0));
        foreach (var (offer, held) in offers.Zip(unit.Reserve[t]))
        {
            var (onlineMw, offlineMw) = (Math.Min(offer.OnlineMw, rangeMw), Math.Min(offer.OfflineMw, capacityMw));
            if (onlineMw > 0 && !unit.IsOff(t))
            {
                var mw = program.AddColumn(0, onlineMw, limits.Hours(t) * offer.Price);
                if (onlineMw < rangeMw)
                    program.AtMost(Linear.Of(mw).Add(on, -onlineMw), 0);
                (products[offer.Product].SharesRamp ? ramped : unramped).Add(mw);
                held.Add(mw);
            }

            if (offlineMw > 0 && on != Variable.Fixed(1))
            {
                var mw = program.AddColumn(0, offlineMw, limits.Hours(t) * offer.Price);
                program.AtMost(Linear.Of(mw).Add(on, offlineMw), offlineMw);
                offline.Add(mw);
                held.Add(mw);
            }
        }

        if (ramped.Terms.Count > unit.Output[t].Terms.Count)
        {
            unit.RampedOutput[t] = ramped;
            OutputLimits.Cap(program, unit, t, ramped, limits.MaxMw(t), limits.StartupMw(t), limits.ShutdownWithReserveMw(t));
        }

        if (unramped.Terms.Count > 0)
            program.AtMost(unramped.Add(ramped).Add(on, -limits.MaxMw(t)), 0);
        if (offline.Terms.Count > 1)
            program.AtMost(offline.Add(on, capacityMw), capacityMw);
    }
}
