using static MarketOps.Engine.Tests.Cases;
using static MarketOps.Engine.Tests.RandomProblems;

namespace MarketOps.Engine.Tests;

public class StorageTests
{
    private static readonly Unit Turbine = Startable(0, 0, 50) with { Name = "Turbine" }, Pump = Startable(0, -50, 0) with { Name = "Pump" };

    /// <summary>Storage that is the first two units, and starts empty.</summary>
    internal static ClearingProblem Stored(double[] loadMw, double maxMwh, params Unit[] others) => Hours(loadMw, [Turbine, Pump, .. others]) with
    {
        Reservoirs = [new("Lake", 0, 1, 0.8, 0, new double[loadMw.Length], Many(loadMw.Length, _ => maxMwh))],
    };

    [Fact]
    public void Storage_at_the_margin_sets_the_peak_price_at_the_cost_of_pumping()
    {
        var result = Stored([40, 120], 100, Running(20, 100), Running(90, 100)).Solve();

        Near([-25, 20, 20, 0], [result.Units[1].Mw[0], result.Units[0].Mw[1], .. result.Reservoirs[0].Mwh]);
        Near([20, 25, 25, 25], [result.Lmps(0)[0], result.Lmps(1)[0], .. result.Reservoirs[0].WaterValue]);
    }

    [Fact]
    public void A_full_reservoir_parts_the_water_values()
    {
        var result = Stored([40, 120], 8, Running(20, 100), Running(90, 100)).Solve();

        Near([25, 90, 150 * 20 + 12 * 90], [.. result.Reservoirs[0].WaterValue, result.Objective]);
    }

    [Fact]
    public void A_negative_price_cannot_be_earned_by_pumping_and_generating_at_once() =>
        Near([0, -10, 50], Stored([40], 8, Running(-20, 100)).Solve().Outputs());

    [Fact]
    public void Pumped_storage_earns_what_its_best_path_in_whole_megawatt_hours_earns()
    {
        for (var seed = 0; seed < 60; seed++)
        {
            var random = new Random(seed);
            var (prices, maxMwh, endMwh) = (Many(5, _ => (double)random.Next(-20, 70)), random.Next(6, 12), random.Next(4));
            var problem = Hours(Many(5, _ => 10.0), Startable(3, 2, 5, noLoadCost: 7), Startable(0, -6, -6)) with
            {
                Bids = Many(5, t => new Bid(t, 0, null, 100, prices[t])),
                Reservoirs = [new("Lake", 0, 1, 0.5, 4, [0, 0, 0, 0, endMwh], Many(5, _ => (double)maxMwh))],
            };

            Near([seed, Cheapest(0, 4)], [seed, problem.Solve().Objective]);

            double Cheapest(int t, int mwh) =>
                mwh < 0 || mwh > maxMwh ? Unlimited
                : t == 5 ? (mwh >= endMwh ? 0 : Unlimited)
                : Enumerable.Range(2, 4).Append(0).Append(-6)
                    .Min(mw => (10 - mw) * prices[t] + (mw > 0 ? 7 + 3 * mw : 0) + Cheapest(t + 1, mwh - (mw > 0 ? mw : mw / 2)));
        }
    }
}
