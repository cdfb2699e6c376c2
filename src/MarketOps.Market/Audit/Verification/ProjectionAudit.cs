using System.Text.Json;
using JasperFx.Events;

namespace MarketOps.Market.Audit;

/// <summary>Builds every projection again in memory, as a fingerprint for each row, and compares the live rows with those.</summary>
internal static class ProjectionAudit
{
    /// <param name="days">Null for every row. Otherwise, only the rows that are keyed by one of these days.</param>
    public static async Task<(List<Finding> Findings, long Rows)> CheckAsync(DatabaseArchive archive, Catalog catalog, FiledRange? days)
    {
        Recipe[] recipes = [.. catalog.All<Recipe>()];
        if (days is null)
            return await CompareAsync(archive, recipes, days, nearby: false);

        // A day's rows come from events filed on or next to it. Before a row is called wrong, the rest are read too.
        var result = await CompareAsync(archive, recipes, days, nearby: true);
        return result.Findings.Count == 0 ? result : await CompareAsync(archive, recipes, days, nearby: false);
    }

    private static async Task<(List<Finding> Findings, long Rows)> CompareAsync(DatabaseArchive archive, Recipe[] recipes, FiledRange? days, bool nearby)
    {
        List<Finding> findings = [];
        var copies = Array.ConvertAll(recipes, recipe => new Copy(recipe, days));
        var byType = copies.SelectMany(copy => copy.Recipe.Events(), (copy, type) => (StoredJson.Names[type], copy)).ToLookup(entry => entry.Item1, entry => entry.copy);
        string[] types = [.. byType.Select(type => type.Key)];
        var events = nearby
            ? archive.WhereAsync($"type = any($1) and {Filing.Sql} collate \"C\" between $2 and $3", types, days!.Days.First.AddDays(-1).Iso(), days.Days.Last.AddDays(2).Iso())
            : archive.WhereAsync("type = any($1)", [types]);
        await foreach (var raw in events)
        {
            try
            {
                var @event = AsEvent(raw);

                // No replay of these days has seen it, so it cannot vouch for their rows.
                var isForeign = days is not null && Results.OfDays.Contains(raw.Type) && !days.Holds(Filing.Of(raw.Stream));
                foreach (var copy in byType[raw.Type])
                {
                    if (copy.Apply(@event) > 0 && isForeign)
                        findings.Add(Results.Unaccounted(raw));
                }
            }
            catch (Exception failure) when (Auditor.IsOfData(failure))
            {
                findings.Add(new(AuditCheck.Projections, raw.Sequence, failure is BadHistoryException ? failure.Message : $"Event {raw.Sequence} cannot be projected: {failure.Message}"));
            }
        }

        var rows = 0L;
        foreach (var copy in copies)
            rows += await copy.CompareAsync(archive, findings);
        return (findings, rows);
    }

    private static IEvent AsEvent(RawEvent raw)
    {
        var data = raw.Parse();
        var @event = (IEvent)Activator.CreateInstance(typeof(Event<>).MakeGenericType(data.GetType()), data)!;
        (@event.Sequence, @event.StreamKey, @event.Version, @event.EventTypeName) = (raw.Sequence, raw.Stream, raw.Version, raw.Type);
        (@event.Timestamp, @event.UserName, @event.CausationId) = (raw.At, raw.Actor, raw.Cause);
        return @event;
    }

    private sealed class Copy(Recipe recipe, FiledRange? days)
    {
        private readonly Func<IEvent, IEnumerable<(string Id, object Row)>> _rowsOf = recipe.Begin();
        private readonly Dictionary<string, (UInt128 Fingerprint, long Sequence)> _rows = [];

        public Recipe Recipe => recipe;

        /// <returns>How many of the rows that are asked for it writes.</returns>
        public int Apply(IEvent @event)
        {
            var written = _rowsOf(@event).Where(row => IsAsked(row.Id)).ToArray();
            foreach (var (id, row) in written)
                _rows[id] = (JsonComparison.Fingerprint(StoredJson.Write(row)), @event.Sequence);
            return written.Length;
        }

        /// <returns>How many live rows were compared.</returns>
        public async Task<long> CompareAsync(DatabaseArchive archive, List<Finding> findings)
        {
            var count = 0L;
            try
            {
                await foreach (var (id, json) in archive.RowsAsync(recipe.LiveSql, recipe.ReadLive, []).Where(row => IsAsked(row.Id)))
                {
                    count++;
                    if (!_rows.Remove(id, out var rebuilt))
                        Report(null, $"has the row {id}, which no event makes");
                    else if (rebuilt.Fingerprint != JsonComparison.Fingerprint(json))
                        Report(rebuilt.Sequence, $"has the row {id}, which is not what event {rebuilt.Sequence} makes it");
                }
            }
            catch (Exception failure) when (failure is JsonException or ArgumentException or OverflowException)
            {
                Report(null, $"has a row that cannot be read ({failure.Message})");
                return count;
            }

            foreach (var (id, rebuilt) in _rows)
                Report(rebuilt.Sequence, $"lacks the row {id}, which event {rebuilt.Sequence} makes");
            return count;

            void Report(long? sequence, string fault) => findings.Add(new(AuditCheck.Projections, sequence, $"The projection {recipe.Name} {fault}."));
        }

        // An id begins with its day or its time, unless it is a stream's key.
        private bool IsAsked(string id) => days is null || days.Holds(id is [>= '0' and <= '9', ..] ? id : Filing.Of(id));
    }
}
