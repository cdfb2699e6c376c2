using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace MarketOps.Engine;

/// <summary>A fingerprint of everything in a problem. Lists are written with their lengths, so no two problems give the same bytes.</summary>
internal static class ProblemDigest
{
    private static readonly ConditionalWeakTable<Grid, byte[]> GridDigests = [];

    /// <summary>SHA-256, in lower-case hexadecimal.</summary>
    public static string Of(ClearingProblem problem) => Convert.ToHexStringLower(Hash(to =>
    {
        to.Write(GridDigests.GetValue(problem.Grid, grid => Hash(gridTo => gridTo.Write(grid))));
        to.Numbers(problem.PeriodHours);
        to.Numbers(problem.MarginalLosses ? 1 : 0, problem.OverloadPenalty, problem.ImbalancePenalty);
        to.Each(problem.LoadMw, load => to.Numbers(load));
        to.Each(problem.BranchesOut, to.Indices);
        to.Each(problem.InterfacesLifted, to.Indices);
        to.Each(problem.Units, to.Write);
        to.Each(problem.Commitment, on => to.Each(on, to.Write));
        to.Each(problem.Reservoirs, to.Write);
        to.Each(problem.Locations, location => to.Indices(location.Buses));
        to.Each(problem.Locations, location => to.Numbers(location.Weights));
        to.Each(problem.Bids, bid => to.Numbers(bid.Period, bid.Source ?? -1, bid.Sink ?? -1, bid.MaxMw, bid.Cost));
        to.Each(problem.ReserveProducts, product => to.Named(product.Name, product.SharesRamp ? 1 : 0));
        to.Each(problem.ReserveRequirements, to.Write);
    }));

    private static void Write(this BinaryWriter to, Grid grid)
    {
        to.Numbers(grid.BusCount, grid.BaseMva);
        to.Each(grid.Branches, b => to.Named(b.Name, b.From, b.To, b.Reactance, b.Resistance, b.NormalMw, b.EmergencyMw, b.ShiftRadians));
        to.Each(grid.DcLines, line => to.Named(line.Name, line.From, line.To, line.MinMw, line.MaxMw));
        to.Each(grid.Contingencies, contingency => to.Named(contingency.Name));
        to.Each(grid.Contingencies, contingency => to.Indices(contingency.Branches));
        to.Each(grid.Interfaces, path => to.Named(path.Name, [path.ForwardMw, path.BackwardMw, .. path.Weights]));
        to.Each(grid.Interfaces, path => to.Indices(path.Branches));
    }

    private static void Write(this BinaryWriter to, Reservoir reservoir)
    {
        to.Named(reservoir.Name, reservoir.Generator, reservoir.Pump, reservoir.Efficiency, reservoir.InitialMwh);
        to.Numbers(reservoir.MinMwh);
        to.Numbers(reservoir.MaxMwh);
    }

    private static void Write(this BinaryWriter to, Unit unit)
    {
        to.Named(unit.Name, unit.Bus, unit.MinRunHours, unit.MinDownHours, unit.RampUpMwPerHour, unit.RampDownMwPerHour);
        to.Numbers(unit.StartupMw, unit.ShutdownMw, unit.ShutdownWithReserveMw, unit.MaxRunHours, unit.MaxDownHours, unit.Relaxed ? 1 : 0);
        to.Each(unit.StartLimits, limit => to.Numbers(limit.FirstPeriod, limit.LastPeriod, limit.MostStarts));
        to.Numbers(unit.Initial.On ? 1 : 0, unit.Initial.Hours, unit.Initial.Mw is null ? 0 : 1, unit.Initial.Mw ?? 0);
        to.Each(unit.StartCosts, start => to.Numbers(start.HoursOff, start.Cost));
        to.Each(unit.Periods, period =>
        {
            to.Numbers((int)period.Commitment, period.MinMw, period.MaxMw, period.NoLoadCost);
            to.Each(period.Curve.Segments, segment => to.Numbers(segment.FromMw, segment.ToMw, segment.FromPrice, segment.ToPrice));
            to.Each(period.Reserves, offer => to.Numbers(offer.Product, offer.OnlineMw, offer.OfflineMw, offer.Price));
        });
    }

    private static void Write(this BinaryWriter to, ReserveRequirement requirement)
    {
        to.Named(requirement.Name);
        to.Indices(requirement.Products);
        to.Indices(requirement.Buses);
        to.Each(requirement.Steps, steps => to.Each(steps, step => to.Numbers(step.Mw, step.Penalty)));
    }

    private static void Named(this BinaryWriter to, string name, params ReadOnlySpan<double> numbers)
    {
        to.Write(name);
        to.Numbers(numbers);
    }

    private static void Numbers(this BinaryWriter to, params ReadOnlySpan<double> numbers)
    {
        to.Write(numbers.Length);
        to.Write(MemoryMarshal.AsBytes(numbers));
    }

    private static void Indices(this BinaryWriter to, int[]? indices) => to.Each(indices, to.Write);

    private static void Each<T>(this BinaryWriter to, T[]? items, Action<T> write)
    {
        to.Write(items?.Length ?? -1);
        Array.ForEach(items ?? [], write);
    }

    private static byte[] Hash(Action<BinaryWriter> write)
    {
        // Through a small buffer, since a large problem's bytes would each time take megabytes that only a full collection frees.
        using var hash = SHA256.Create();
        using (var writer = new BinaryWriter(new BufferedStream(new CryptoStream(Stream.Null, hash, CryptoStreamMode.Write), 1 << 15)))
            write(writer);
        return hash.Hash!;
    }
}
