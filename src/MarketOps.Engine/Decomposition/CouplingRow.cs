using System.Numerics;
using System.Runtime.Intrinsics;
using MarketOps.Engine.Network;
using MarketOps.Engine.Solver;

namespace MarketOps.Engine.Decomposition;

internal enum RowKind
{
    Balance,
    Reserve,
    FlowLimit,
    LossTangent,
}

/// <summary>A constraint that ties blocks together in one period: supply times factors, plus slacks, is at least a target.</summary>
internal sealed class CouplingRow(RowKind kind, int period, double[] factors, double target)
{
    public RowKind Kind { get; } = kind;

    public int Period { get; } = period;

    /// <summary>By the goods of its period.</summary>
    public double[] Factors { get; } = factors;

    public double Target { get; } = target;

    public FlowLimit? Limit { get; init; }

    /// <summary>The island of a balance or a tangent.</summary>
    public int Island { get; init; }

    public List<(Slack Slack, double Coefficient)> Slacks { get; } = [];

    /// <summary>Its price in the best set found so far, which the master may stray from only so far.</summary>
    public double Center { get; set; }

    /// <summary>Its dual in the master's last solution.</summary>
    public double Dual { get; set; }

    /// <summary>The price being tried.</summary>
    public double Price { get; set; }

    /// <summary>Widens its box while the master keeps pressing against the edge.</summary>
    public double Reach { get; set; } = 1;

    public bool IsAtEdge => Bought.Mw + Sold.Mw > 1e-7;

    /// <summary>Whether a schedule that misses it is no schedule.</summary>
    public bool IsHard => Slacks.Exists(entry => entry.Slack.IsHard);

    public int IdleSolves { get; set; }

    public BasisStatus Status { get; set; } = BasisStatus.Basic;

    /// <summary>What the master buys, or sells, at the edges of the row's box of prices.</summary>
    public Slack Bought { get; } = new(0, double.PositiveInfinity);

    public Slack Sold { get; } = new(0, double.PositiveInfinity);

    public double Activity(double[] supply)
    {
        var amounts = supply.AsSpan(Period * Factors.Length, Factors.Length);
        var (sums, i) = (Vector128.Create(0.0), 0);
        for (; i + 2 <= Factors.Length; i += 2)
            sums += Vector128.Create(Factors, i) * Vector128.Create<double>(amounts[i..]);
        return Vector128.Sum(sums) + (i < Factors.Length ? Factors[i] * amounts[i] : 0);
    }

    public void AddPriceTo(double[] prices)
    {
        var own = prices.AsSpan(Period * Factors.Length, Factors.Length);
        var i = 0;
        for (; i + Vector<double>.Count <= own.Length; i += Vector<double>.Count)
            (new Vector<double>(own[i..]) + Price * new Vector<double>(Factors, i)).CopyTo(own[i..]);
        for (; i < own.Length; i++)
            own[i] += Price * Factors[i];
    }
}

/// <summary>A quantity that belongs to no block, from zero to a most: a shortfall, an overload, or losses.</summary>
internal sealed class Slack(double cost, double mostMw)
{
    public double Cost { get; set; } = cost;

    /// <summary>Whether it only stands in for a limit that must hold.</summary>
    public bool IsHard { get; init; }

    public double MostMw { get; set; } = mostMw;

    public double Mw { get; set; }

    public BasisStatus Status { get; set; } = BasisStatus.Lower;

    public List<(CouplingRow Row, double Coefficient)> Rows { get; } = [];

    public void Join(CouplingRow row, double coefficient)
    {
        Rows.Add((row, coefficient));
        row.Slacks.Add((this, coefficient));
    }
}
