using System.IO.Compression;
using MarketOps.Engine;

namespace MarketOps.Market.Runs;

/// <summary>The engine's answers to one run, with their duals: all that a replay needs in place of a solver.</summary>
/// <param name="Results">One for each of the run's solves that had an answer, in order.</param>
[StoredAs("solves_recorded_v1")]
internal sealed record SolvesRecorded(byte[] Results)
{
    private const double PerDollar = 1e6, PerMw = 1e3;

    /// <summary>Rounds what there is one of for each bus and branch, which is nearly all of a result's size. The run goes on from the rounded result.</summary>
    public static ClearingResult Rounded(ClearingResult result) => result with
    {
        Periods = Array.ConvertAll(result.Periods, period => period with
        {
            EnergyPrice = Rounded(period.EnergyPrice, PerDollar),
            CongestionPrice = Rounded(period.CongestionPrice, PerDollar),
            LossPrice = Rounded(period.LossPrice, PerDollar),
            FlowMw = Rounded(period.FlowMw, PerMw),
        }),
    };

    public static SolvesRecorded Of(IReadOnlyList<ClearingResult> results)
    {
        using var packed = new MemoryStream();
        using (var writer = new BinaryWriter(new BufferedStream(new BrotliStream(packed, CompressionLevel.Fastest), 1 << 14)))
            new Packer(writer).Each(results, (to, result) => to.Write(result));
        return new(packed.ToArray());
    }

    /// <exception cref="InvalidDataException">The bytes are not results.</exception>
    public ClearingResult[] Unpack()
    {
        try
        {
            using var reader = new BinaryReader(new BufferedStream(new BrotliStream(new MemoryStream(Results), CompressionMode.Decompress), 1 << 14));
            var from = new Unpacker(reader);
            return from.Each(from.Result);
        }
        catch (Exception failure) when (failure is IOException or InvalidOperationException or FormatException or OverflowException)
        {
            throw new InvalidDataException("The recorded results cannot be read.", failure);
        }
    }

    private static double[] Rounded(double[] values, double scale) => Array.ConvertAll(values, value => Steps(value, scale) / scale);

    private static long Steps(double value, double scale) => (long)Math.Round(value * scale, MidpointRounding.AwayFromZero);

    private sealed class Packer(BinaryWriter to)
    {
        public void Each<T>(IReadOnlyList<T> items, Action<Packer, T> write)
        {
            to.Write7BitEncodedInt(items.Count);
            foreach (var item in items)
                write(this, item);
        }

        public void Write(ClearingResult result)
        {
            Numbers(result.Objective, result.Bound);
            Each(result.Units, (packer, unit) => packer.Write(unit));
            Each(result.Reservoirs, (packer, reservoir) => packer.Rows(reservoir.Mwh, reservoir.WaterValue));
            Rows(result.BidMw);
            Each(result.Periods, (packer, period) => packer.Write(period));
        }

        private void Write(UnitSchedule unit)
        {
            Each(unit.On, (packer, on) => packer.Whole(on ? 1 : 0));
            Rows(unit.Mw);
            Each(unit.ReserveMw, (packer, mw) => packer.Rows(mw));
            Each(unit.BindingRamps, (packer, ramp) => packer.Numbers(ramp.Period, ramp.Up ? 1 : 0, ramp.ShadowPrice));
            Rows(unit.OnShare ?? []);
        }

        private void Write(PeriodResult period)
        {
            Differences(period.EnergyPrice, PerDollar);
            Differences(period.CongestionPrice, PerDollar);
            Differences(period.LossPrice, PerDollar);
            Differences(period.FlowMw, PerMw);
            Rows(period.DcLineMw, period.ReservePrice, period.ReserveShortMw, period.UnservedMwByBus);
            Each(period.BindingLimits, (packer, limit) => packer.Numbers(limit.Branch, limit.Contingency ?? -1, limit.FlowMw, limit.LimitMw, limit.ShadowPrice));
            Numbers(period.LossMw, period.UnservedMw, period.SurplusMw, period.SplittingContingencies);
        }

        // Neighbours are alike, so each value is written as a step from the one before.
        private void Differences(double[] values, double scale)
        {
            to.Write7BitEncodedInt(values.Length);
            var before = 0L;
            foreach (var value in values)
            {
                var steps = Steps(value, scale);
                Whole(steps - before);
                before = steps;
            }
        }

        private void Whole(long value) => to.Write7BitEncodedInt64((value << 1) ^ (value >> 63));

        private void Rows(params ReadOnlySpan<double[]> rows)
        {
            foreach (var row in rows)
            {
                to.Write7BitEncodedInt(row.Length);
                Numbers(row);
            }
        }

        private void Numbers(params ReadOnlySpan<double> numbers)
        {
            foreach (var number in numbers)
                to.Write(number);
        }
    }

    private sealed class Unpacker(BinaryReader from)
    {
        private const int LongestList = 10_000_000;

        public T[] Each<T>(Func<T> read)
        {
            var items = new T[from.Read7BitEncodedInt() is >= 0 and <= LongestList and var count ? count : throw new FormatException()];
            for (var i = 0; i < items.Length; i++)
                items[i] = read();
            return items;
        }

        public ClearingResult Result() => new()
        {
            Objective = Number(),
            Bound = Number(),
            Units = Each(Unit),
            Reservoirs = Each(() => new ReservoirSchedule(Row(), Row())),
            BidMw = Row(),
            Periods = Each(Period),
        };

        private UnitSchedule Unit() => new(Each(() => Whole() == 1), Row(), Each(Row))
        {
            BindingRamps = Each(() => new BindingRamp((int)Number(), Number() == 1, Number())),
            OnShare = Row() is [_, ..] shares ? shares : null,
        };

        private PeriodResult Period() => new()
        {
            EnergyPrice = Differences(PerDollar),
            CongestionPrice = Differences(PerDollar),
            LossPrice = Differences(PerDollar),
            FlowMw = Differences(PerMw),
            DcLineMw = Row(),
            ReservePrice = Row(),
            ReserveShortMw = Row(),
            UnservedMwByBus = Row(),
            BindingLimits = Each(() => new BindingLimit((int)Number(), Number() is >= 0 and var contingency ? (int)contingency : null, Number(), Number(), Number())),
            LossMw = Number(),
            UnservedMw = Number(),
            SurplusMw = Number(),
            SplittingContingencies = (int)Number(),
        };

        private double[] Differences(double scale)
        {
            var steps = 0L;
            return Each(() => (steps += Whole()) / scale);
        }

        private long Whole()
        {
            var folded = from.Read7BitEncodedInt64();
            return (folded >>> 1) ^ -(folded & 1);
        }

        private double[] Row() => Each(Number);

        private double Number() => from.ReadDouble();
    }
}
