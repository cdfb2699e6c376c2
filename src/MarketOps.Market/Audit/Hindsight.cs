using System.Runtime.CompilerServices;
using Marten;

namespace MarketOps.Market.Audit;

internal static class Hindsight
{
    private static readonly ConditionalWeakTable<IDocumentStore, StateCache> Caches = [];

    /// <summary>
    /// The scope with a cache apart from the market's. Past states in the market's own would displace the present ones, and the next
    /// SCED run would have to read every resource's day again.
    /// </summary>
    public static QueryScope Aside(this QueryScope scope) =>
        scope with { History = new History(scope.Session, Caches.GetValue(scope.Session.DocumentStore, _ => new()), scope.Cancellation).StandingStill() };
}
