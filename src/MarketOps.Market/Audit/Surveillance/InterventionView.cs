using System.Security.Cryptography;
using System.Text;
using JasperFx.Events;
using MarketOps.Market.Bids;
using MarketOps.Market.Outages;
using MarketOps.Market.Registry;
using MarketOps.Market.Rulebook;
using Marten;
using Marten.Linq.MatchesSql;

namespace MarketOps.Market.Audit;

/// <summary>What one event says of a decision made by hand.</summary>
/// <param name="Day">Null where it names no operating day.</param>
internal sealed record Intervention(DateOnly? Day, InterventionKind Kind, string Action, string? Reason, params string[] Resources)
{
    public string? Participant { get; init; }
}

/// <param name="Done">Null where the event was the market's own step, or a participant's.</param>
internal sealed record InterventionView(string Id, DateTimeOffset At, string Actor, string CommandId, string Stream, Intervention? Done) : IView
{
    private const string Undated = "undated", NotByHand = "automatic";

    // An inline projection is not told the sequence, so the events of one batch are told apart by what they say.
    public static InterventionView Of(Intervention done, IEvent stored)
    {
        var (at, actor, cause, stream) = (stored.Timestamp.ToUniversalTime(), stored.UserName ?? "", stored.CausationId ?? "", stored.StreamKey!);
        var isByHand = actor != Platform.Actor.Market && !actor.StartsWith($"{Text.Of(Role.Participant)}/", StringComparison.Ordinal);
        var digest = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', [stream, done.Action, done.Reason, .. done.Resources]))), 0, 8);
        return new(ViewId.Of(!isByHand ? NotByHand : done.Day?.Iso() ?? Undated, at, actor, cause, digest), at, actor, cause, stream, isByHand ? done : null);
    }

    public static async Task<IEnumerable<InterventionRow>> RowsAsync(InterventionsQuery query, OperatingDay day, QueryScope scope)
    {
        var (from, until) = (ViewId.Of(Undated, day.Start), ViewId.Of(Undated, day.End));
        var dated = await scope.Of<InterventionView>(day.Date).ToListAsync(scope.Cancellation);
        var undated = await scope.Session.Query<InterventionView>().Where(view => view.MatchesSql("d.id >= ? and d.id < ?", from, until)).ToListAsync(scope.Cancellation);
        List<InterventionRow> rows = [];
        foreach (var view in dated.Concat(undated).OrderBy(view => view.At).ThenBy(view => view.Id, StringComparer.Ordinal))
            rows.Add(await view.RowAsync(day.Date, scope.History));
        return rows.Where(row => (query.Kind ?? row.Kind) == row.Kind && (query.Actor ?? row.Actor) == row.Actor && query.Covers(row.Participants, row.Resources));
    }

    private async Task<InterventionRow> RowAsync(DateOnly day, History history)
    {
        var (members, terms) = (await history.ReadAsync(Members.Stream), await history.ReadAsync(BiddingTerms.Stream));
        var ticket = Stream.StartsWith(OutageTicket.KeyPrefix, StringComparison.Ordinal) ? await history.ReadAsync(new StreamId<OutageTicket>(Stream)) : null;
        var resources = ticket?.Terms is { } outage ? [outage.Resource] : Done!.Resources;
        var owners = resources.Select(id => members.Resources.GetValueOrDefault(id)?.Owner ?? terms.LoadResponse.GetValueOrDefault(id)?.Participant);
        var named = owners.Append(Done!.Participant ?? ticket?.Participant).OfType<string>().Where(members.Participants.ContainsKey);
        return new(day, At, Actor, CommandId, Done.Kind, Done.Action, Done.Reason, [.. named.Distinct()], resources);
    }
}
