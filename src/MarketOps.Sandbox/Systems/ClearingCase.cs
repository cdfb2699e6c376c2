using MarketOps.Engine;

namespace MarketOps.Sandbox;

/// <summary>A public case as a problem for the engine, with what its results need to speak of it in the file's own terms.</summary>
/// <param name="BusNumbers">By the problem's bus index.</param>
internal sealed record ClearingCase(ClearingProblem Problem, int[] BusNumbers, IReadOnlyList<string> Warnings);
