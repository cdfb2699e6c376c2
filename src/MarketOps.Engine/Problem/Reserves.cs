namespace MarketOps.Engine;

/// <summary>Capacity held above a unit's output. All of a unit's products share its headroom.</summary>
/// <param name="SharesRamp">Whether the reserve must also fit in the unit's ramp from the period before.</param>
internal sealed record ReserveProduct(string Name, bool SharesRamp = false);

/// <param name="OnlineMw">The most that the unit holds while on.</param>
/// <param name="OfflineMw">The most that it holds while off, as a quick-start unit can.</param>
/// <param name="Price">$/MWh held.</param>
internal readonly record struct ReserveOffer(int Product, double OnlineMw, double OfflineMw = 0, double Price = 0);

/// <summary>Demand for reserve. Requirements nest by naming the same product, or the same bus, more than once.</summary>
/// <param name="Products">The products that count toward it.</param>
/// <param name="Buses">Where they count; null for everywhere.</param>
/// <param name="Steps">The demand curve by period, dearest step first.</param>
internal sealed record ReserveRequirement(string Name, int[] Products, int[]? Buses, DemandStep[][] Steps);

/// <param name="Mw">The width of the step.</param>
/// <param name="Penalty">$/MWh of it left short; infinity makes it hard.</param>
internal readonly record struct DemandStep(double Mw, double Penalty);
