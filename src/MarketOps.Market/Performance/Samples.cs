namespace MarketOps.Market.Performance;

/// <summary>
/// Two-second telemetry as it is stored: whole units, each as its change from the one before, in a zigzag varint.
/// A sample takes one to three bytes, where a JSON number in PostgreSQL takes over ten.
/// </summary>
internal static class Samples
{
    public const int Seconds = 2;
    public const int PerHour = 3_600 / Seconds;
    public const int PerInterval = PerformanceScore.IntervalSeconds / Seconds;
    public const int UnitsPerMw = 1_000;
    public const int UnitsPerSignal = 1_000_000;

    public static byte[] Pack(IEnumerable<decimal> values, int unitsPerOne)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        var before = 0L;
        foreach (var value in values)
        {
            var units = (long)decimal.Round(value * unitsPerOne, MidpointRounding.AwayFromZero);
            writer.Write7BitEncodedInt64(((units - before) << 1) ^ ((units - before) >> 63));
            before = units;
        }

        return bytes.ToArray();
    }

    public static IEnumerable<long> Unpack(byte[] packed)
    {
        using var reader = new BinaryReader(new MemoryStream(packed));
        for (var units = 0L; reader.BaseStream.Position < packed.Length;)
        {
            var zigzag = reader.Read7BitEncodedInt64();
            yield return units += (zigzag >>> 1) ^ -(zigzag & 1);
        }
    }

    /// <summary>An hour's samples, null where none came. Of two that differ, the one nearer zero stands, whichever came first.</summary>
    public static long?[] OfHour(DateTimeOffset hour, IEnumerable<(DateTimeOffset Start, byte[] Packed)> blocks)
    {
        var samples = new long?[PerHour];
        foreach (var (start, packed) in blocks)
        {
            var at = (int)(start - hour).TotalSeconds / Seconds;
            foreach (var units in Unpack(packed))
            {
                if (samples[at] is not { } known || (Math.Abs(units), units).CompareTo((Math.Abs(known), known)) < 0)
                    samples[at] = units;
                at++;
            }
        }

        return samples;
    }

    /// <summary>Adds a fault for each value beyond a bound to either side of zero.</summary>
    public static void RequireWithin(IReadOnlyList<decimal> values, decimal bound, string field, Faults faults)
    {
        for (var i = 0; i < values.Count; i++)
        {
            if (Math.Abs(values[i]) > bound)
                faults.Between($"{field}[{i}]", values[i], -bound, bound);
        }
    }
}
