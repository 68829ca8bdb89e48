using System.Collections.Concurrent;
using HrvStream.Ingest;
using HrvStream.Pipeline;
using HrvStream.Preprocess;
using HrvStream.Service.Errors;
using HrvStream.Service.Health;
using HrvStream.Service.Nodes;
using HrvStream.Storage.Beats;
using HrvStream.Storage.Postgres;

namespace HrvStream.Storage.Partitions;

/// <summary>Writes the partitions that this node holds to PostgreSQL, with a <see cref="Journal"/> for each.</summary>
/// <remarks>
/// Two nodes may both believe that they own a partition. The commit is what keeps that safe:
/// <list type="number">
/// <item>What other threads have posted since the last commit is taken: marks of delivery, and alerts.</item>
/// <item>Each partition with news gives its deletions, folds and journal row. Once a second all take part, so that a loss shows without traffic.</item>
/// <item>One statement locks the partitions whose epochs still match, and writes only those. It is tried until the database answers.</item>
/// <item>A partition that was refused, or is being released, is dropped here, and its streams by the intake. Their messages are sent to the new owner.</item>
/// </list>
/// <see cref="PartitionClaims"/> has the other half.
/// </remarks>
internal sealed class PartitionJournal(PatientDatabase database, NodeSeat seat, ServiceHealth health, TimeProvider clock, ILogger<PartitionJournal> logger) : IBeatJournal
{
    private const long CheckIntervalMs = 900;
    private const int FloodWeight = 20_000;

    private readonly HeldPartition?[] _held = new HeldPartition[Partition.Count];
    private readonly ConcurrentQueue<(string Stream, Action<HeldPartition, long> Change)> _posted = new();
    private readonly HashSet<int> _lost = [];
    private long _commits;
    private long _streamsCreated;
    private long _lastCheckMs;

    private long Now => BeatTime.FromDate(clock.GetUtcNow());

    /// <summary>The partition, if this node holds it. Any thread may ask.</summary>
    public HeldPartition? Holding(int partition) => Volatile.Read(ref _held[partition]);

    /// <summary>Starts to write a partition that this node did not hold. Any thread may call it.</summary>
    public void Hold(HeldPartition partition) => Volatile.Write(ref _held[partition.Number], partition);

    /// <summary>Has the next commit make a change, which is given the time, if the stream is still this node's. Any thread may call it.</summary>
    public void Post(string stream, Action<HeldPartition, long> change) => _posted.Enqueue((stream, change));

    public Admission Admit(in Submission submission)
    {
        if (Holding(Partition.Of(submission.Stream)) is not { IsLeaving: false } partition)
        {
            return Admission.NotOwned;
        }

        return submission.Receipt switch
        {
            IForwarded message when message.Holding != partition => Admission.NotOwned,
            IForwarded message when !partition.Senders.Take(message.Sender, message.Number) => Admission.Repeated,
            _ => Admission.Admitted,
        };
    }

    public SavedStream Open(string stream)
    {
        var partition = PartitionOf(stream);
        var open = partition.Journal.Find(stream) ?? Read(partition, stream) ?? Create(stream);
        var alerts = open.IsStored ? database.Run(queries => StreamQueries.Alerts(queries, stream)) : [];
        open.Chunks.IsDamaged |= partition.Damaged.Remove(stream);
        partition.Journal.Add(open);
        return open.ToSaved(alerts);
    }

    public void Append(SavedStream stream, in BeatMessage message, DateTimeOffset arrival, bool hasBeats)
    {
        var open = OpenStream.Of(stream);
        PartitionOf(open.Name).Journal.Append(open, message, arrival, hasBeats);
    }

    public void Released(string stream) => PartitionOf(stream).Journal.Released(stream, Now);

    public void Close(string stream) => PartitionOf(stream).Journal.Close(stream);

    public bool Delete(string stream)
    {
        var partition = PartitionOf(stream);
        var open = partition.Journal.Remove(stream) ?? Read(partition, stream);
        if (open is not { IsStored: true })
        {
            return false;
        }

        partition.Deletions.Add(Changes.Delete(partition.Number, open.Id, stream));
        partition.Deleted.Add(stream);
        return true;
    }

    public void Commit()
    {
        if (seat.Writer == 0)
        {
            return;
        }

        var checksAll = Environment.TickCount64 - _lastCheckMs >= CheckIntervalMs || health.WriteProblem is not null;
        var (commit, released) = Prepare(checksAll);
        if (checksAll || commit.Partitions.Any())
        {
            Run(commit);
            _lastCheckMs = checksAll ? Environment.TickCount64 : _lastCheckMs;
        }

        released.ForEach(Drop);
    }

    // Until the next round's calls have come from all nodes. A flood, a takeover and a handover go on at once.
    public TimeSpan PauseAfter(List<Submission> batch, int loadedStreams)
    {
        var isRoutine = batch.TrueForAll(submission => submission.Kind is SubmissionKind.Message or SubmissionKind.Tick)
            && batch.Sum(submission => submission.Weight) < FloodWeight;
        return isRoutine ? Rounds.TimeToNext(loadedStreams, share: 0.15) : TimeSpan.Zero;
    }

    public Predicate<string>? TakeLost()
    {
        if (_lost.Count == 0)
        {
            return null;
        }

        HashSet<int> lost = [.. _lost];
        _lost.Clear();
        return stream => lost.Contains(Partition.Of(stream));
    }

    private HeldPartition PartitionOf(string stream) => Holding(Partition.Of(stream))!;

    private OpenStream? Read(HeldPartition partition, string stream)
    {
        var row = partition.Deleted.Contains(stream) ? null : database.Run(queries => StreamQueries.Find(queries, stream));
        return row is null ? null : OpenStream.Of(row, new PostgresChunks(row.Id, database, clock));
    }

    private OpenStream Create(string stream)
    {
        _streamsCreated++;
        var id = NodeSeat.FirstStreamId(seat.Writer) + _streamsCreated;
        return new OpenStream(id, stream, new PostgresChunks(id, database, clock));
    }

    private (CommitStatement Commit, List<HeldPartition> Released) Prepare(bool checksAll)
    {
        // Before the posted changes are taken, so that all which came before a release are in its last commit.
        var held = _held.OfType<HeldPartition>().ToList();
        var released = held.FindAll(partition => partition.IsReleased);

        var now = Now;
        while (_posted.TryDequeue(out var posted))
        {
            if (Holding(Partition.Of(posted.Stream)) is { } partition)
            {
                posted.Change(partition, now);
            }
        }

        var commit = new CommitStatement(seat.Writer, _commits + 1);
        foreach (var partition in held)
        {
            var oldestNeeded = partition.Journal.Plan(now, foldAll: false);
            if (checksAll || partition.HasNews)
            {
                partition.WriteTo(commit, oldestNeeded);
            }
        }

        return (commit, released);
    }

    private void Run(CommitStatement commit)
    {
        var written = database.Run(commit.Run) ?? throw new FailureException(
            "The database lacks commits that it had confirmed, as after a restore, or a failover to a standby that was not synchronous. "
            + "This node stops, since it knows more than the database; a restart carries on from what the database has.");
        _commits++;
        health.WriteProblem = null;
        foreach (var partition in commit.Partitions)
        {
            if (written.Contains(partition.Number))
            {
                partition.NoteCommitted();
            }
            else
            {
                Drop(partition);
            }
        }

        if (_lost.Count > 0)
        {
            logger.PartitionsLost(_lost.Count);
        }
    }

    private void Drop(HeldPartition partition)
    {
        // It may have been both refused and released, and claimed anew since.
        if (Interlocked.CompareExchange(ref _held[partition.Number], null, partition) == partition)
        {
            _lost.Add(partition.Number);
            partition.Journal.Dispose();
        }
    }
}
