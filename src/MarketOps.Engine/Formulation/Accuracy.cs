namespace MarketOps.Engine.Formulation;

/// <summary>How closely tangents must follow the losses and the sloped costs.</summary>
/// <param name="PriceTolerance">$/MWh.</param>
internal readonly record struct Accuracy(double LossMw, double ShareOfLosses, double PriceTolerance)
{
    /// <summary>For a dispatch that is posted.</summary>
    public static readonly Accuracy Dispatch = new(1e-5, 1e-6, 2e-4);

    /// <summary>For choosing a commitment, where every extra row slows the search.</summary>
    public static readonly Accuracy Commitment = new(1e-3, 3e-3, 0.25);

    public double LossToleranceMw(double lossMw) => LossMw + ShareOfLosses * lossMw;
}
