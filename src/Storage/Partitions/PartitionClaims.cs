using HrvStream.Preprocess;
using HrvStream.Service.Publishing;
using HrvStream.Service.Settings;
using HrvStream.Storage.Beats;
using HrvStream.Storage.Codecs;
using HrvStream.Storage.Postgres;

namespace HrvStream.Storage.Partitions;

/// <summary>Takes partitions over. It is the same whether the last owner handed them on, died, or still runs.</summary>
/// <remarks>
/// <list type="number">
/// <item>The epoch is raised, if this node is an active member. That waits for a commit that is under way, and refuses all later ones.</item>
/// <item>The partition's streams are read as of their last folds, and its journal is applied to them, as after a crash of a single service.</item>
/// <item>From then on it takes messages. Its first commit folds those streams, and drops the old owner's rows.</item>
/// </list>
/// </remarks>
internal sealed class PartitionClaims(
    PostgresDatabase database, PatientDatabase patient, PartitionJournal journal, NodeSeat seat, ServiceSettings settings, TimeProvider clock, ILogger<PartitionClaims> logger)
{
    /// <summary>The node that claimed a partition last, if any has.</summary>
    public Task<string?> LastHolderAsync(int number) =>
        database.RunAsync(queries => queries.Rows("SELECT node FROM partitions WHERE id = $1", row => row[0] as string, number)[0]);

    /// <summary>Gives the partition's streams, latest first.</summary>
    /// <param name="number">A partition that this node does not hold.</param>
    /// <param name="resume">Given its undelivered notices, before any new one can arise.</param>
    /// <exception cref="IOException">The database is away, or the others have evicted this node.</exception>
    public Task<List<string>> ClaimAsync(int number, Action<IEnumerable<Delivery>> resume) => database.RunAsync(queries =>
    {
        var partition = new HeldPartition(number, RaiseEpoch(queries, number), settings.Storage.Retention);
        var rows = StreamQueries.InPartition(queries, number).ToDictionary(row => row.Id);
        var notices = queries.Rows("SELECT stream, alert FROM notices WHERE partition = $1 ORDER BY id", row => Notices.Read(row.GetString(0), row[1] as string), number);
        var arrivals = rows.Values.ToDictionary(row => row.Name, row => row.Arrived);
        foreach (var stream in Replay(queries, partition, rows))
        {
            ((PostgresChunks)stream.Chunks).Source = patient;
            partition.Journal.AddRecovered(stream, BeatTime.FromDate(clock.GetUtcNow()));
            arrivals[stream.Name] = stream.Arrived;
        }

        resume(notices.OfType<Delivery>());
        journal.Hold(partition);
        return arrivals.OrderByDescending(stream => stream.Value).Select(stream => stream.Key).ToList();
    });

    private long RaiseEpoch(Queries queries, int number)
    {
        var epoch = queries.Number(
            "UPDATE partitions SET epoch = epoch + 1, node = $2 WHERE id = $1 AND EXISTS (SELECT FROM members WHERE members.node = $2 AND status = 'Active') RETURNING epoch",
            number, seat.Node);
        return epoch > 0 ? epoch : throw new IOException("The node is no active member of the cluster.");
    }

    private List<OpenStream> Replay(Queries queries, HeldPartition partition, Dictionary<long, StreamRow> rows)
    {
        var replay = new JournalReplay(id => rows.TryGetValue(id, out var row) ? OpenStream.Of(row, new PostgresChunks(id, queries, clock)) : null);
        long lastDamagedRow = 0;
        foreach (var (id, entries, senders) in StreamQueries.Journal(queries, partition.Number, after: 0))
        {
            if (Blob.Content(entries) is null)
            {
                lastDamagedRow = id;
                continue;
            }

            replay.Apply(id, entries);
            partition.Senders.Read(senders);
        }

        // A damaged row cannot say whose messages it had, and must not keep the whole partition from being served.
        if (lastDamagedRow > 0)
        {
            partition.Damaged.UnionWith(rows.Values.Where(row => row.Folded < lastDamagedRow).Select(row => row.Name));
            logger.JournalDamaged(partition.Number, string.Join(", ", partition.Damaged));
        }

        var streams = replay.Finish();
        partition.Damaged.UnionWith(streams.Where(stream => stream.TakeDamage()).Select(stream => stream.Name));
        return streams;
    }
}
