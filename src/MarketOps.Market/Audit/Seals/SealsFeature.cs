using System.Data.Common;
using System.Text;
using Npgsql;

namespace MarketOps.Market.Audit;

/// <summary>Publishes the checkpoints to everyone, and to each sender the proof that its command is in one.</summary>
internal sealed class SealsFeature : IFeature
{
    /// <summary>A command's events are numbered in the same transaction as its receipt, so they are sought no further from it than this.</summary>
    private const long Reach = 100_000;

    public void Register(Catalog catalog)
    {
        catalog.Query<CheckpointsQuery, Checkpoint>(CheckpointsAsync);
        catalog.Query<InclusionProofsQuery, InclusionProofRow>(ProofsAsync);
    }

    private static async Task<Page<Checkpoint>> CheckpointsAsync(CheckpointsQuery query, QueryScope scope)
    {
        if (!await HasSealsAsync(scope))
            return new([], null);
        await using var command = new NpgsqlCommand($"{SealTable.Select} where number >= $1 order by number limit $2");
        command.With(Math.Max(scope.After.Row, query.FromSeal ?? 0)).With(scope.Limit + 1);
        return await scope.PageAsync(command, row => SealTable.From(row).Checkpoint, checkpoint => new Cursor("", checkpoint.Seal));
    }

    private static async Task<Page<InclusionProofRow>> ProofsAsync(InclusionProofsQuery query, QueryScope scope)
    {
        var sender = scope.Owner(query.Participant) is { } participant ? new Actor(Role.Participant, participant) : scope.Actor;
        await using var command = new NpgsqlCommand($"""
            select {RawEvent.Columns} from {DatabaseArchive.Events}
            where seq_id in (
                select near.seq_id from {DatabaseArchive.Events} receipt cross join lateral (
                    select seq_id from {DatabaseArchive.Events}
                    where seq_id between receipt.seq_id - {Reach} and receipt.seq_id + {Reach} and user_name = receipt.user_name and causation_id = receipt.causation_id offset 0) near
                where receipt.stream_id = $1 and receipt.user_name = $2 and near.seq_id >= $3)
            order by seq_id limit $4
            """);
        command.With(Receipts.Stream(sender, query.CommandId).Key).With(sender.ToString()).With(scope.After.Row).With(scope.Limit + 1);
        var events = await scope.PageAsync(command, RawEvent.From, raw => new Cursor("", raw.Sequence));

        using var hasher = new Hasher();
        var hasSeals = await HasSealsAsync(scope);
        List<InclusionProofRow> rows = [];
        (Seal Seal, SealContents Contents, MerkleTree Tree)? current = null;
        foreach (var raw in events.Items)
        {
            if (hasSeals && !(raw.Sequence <= current?.Seal.Header.LastSequence))
            {
                current = await SealOfAsync(raw.Sequence, scope, hasher);
                hasSeals = current is not null;
            }

            var proof = current is var (seal, contents, tree) && contents.Leaves.FindIndex(leaf => leaf.Sequence == raw.Sequence) is >= 0 and var index
                ? new InclusionProof(index, contents.SaltOf(raw.Sequence, hasher), tree.PathOf([index]), seal.Header, seal.Checkpoint)
                : null;
            rows.Add(new(raw.Sequence, raw.Stream, raw.Version, raw.Type, raw.At, raw.Actor, raw.Cause, Encoding.UTF8.GetString(raw.Json), proof));
        }

        return new(rows, events.Next);
    }

    private static async Task<(Seal, SealContents, MerkleTree)?> SealOfAsync(long sequence, QueryScope scope, Hasher hasher)
    {
        const string Covering = $"from {SealTable.Name} where last_sequence >= $1 order by last_sequence limit 1";
        return await FirstAsync(scope, $"select number, seal {Covering}", SealTable.From, sequence) is { } seal
            && await FirstAsync(scope, $"select {SealContents.Columns} {Covering}", SealContents.From, sequence) is { } contents
            ? (seal, contents, contents.Tree(hasher))
            : null;
    }

    private static Task<bool> HasSealsAsync(QueryScope scope) => FirstAsync(scope, SealTable.Exists, row => row.GetBoolean(0));

    private static async Task<TRow?> FirstAsync<TRow>(QueryScope scope, string sql, Func<DbDataReader, TRow> read, long? parameter = null)
    {
        await using var command = new NpgsqlCommand(sql);
        await using var reader = await scope.Session.ExecuteReaderAsync(parameter is { } given ? command.With(given) : command, scope.Cancellation);
        return await reader.ReadAsync(scope.Cancellation) ? read(reader) : default;
    }
}
