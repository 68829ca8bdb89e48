using System.Runtime.InteropServices;

namespace HrvStream.Pipeline;

/// <summary>Takes the hub's queue, a batch at a time, on one thread.</summary>
/// <remarks>
/// The commit protocol, by which no acknowledgement and no result rests on beats that a crash could lose:
/// <list type="number">
/// <item>Each message is given to its stream's timeline, and noted in the journal. What the shards and senders are to hear of it is put aside.</item>
/// <item>A stream whose past has changed has its beats read back, if new ones wait for its windows. Otherwise that is left to the next tick, so a backlog costs one rebuild a second.
/// A stream that comes from the store takes beats at once, and gets its windows in this batch or a later one: first those that have had a message.</item>
/// <item>The journal commits the whole batch at once.</item>
/// <item>In a cluster, streams that have gone to another node meanwhile are dropped, with all that was put aside for them.</item>
/// <item>The shards get their work, and then the senders their acknowledgements, both in order.</item>
/// </list>
/// </remarks>
internal sealed class Intake
{
    private const int GroupSize = 16;

    private readonly HubContext _hub;
    private readonly IBeatJournal _journal;
    private readonly WindowFeeder _windows;
    private readonly StreamTable _streams;
    private readonly List<(IReceipt Receipt, int Token, string Stream, StreamError? Refusal)> _receipts = [];

    // The streams from the store that no sweep has looked at with their windows yet. The longest silent come last.
    private readonly Stack<IntakeStream> _restored = [];

    public Intake(HubContext hub, IBeatJournal journal, Shard[] shards)
    {
        _hub = hub;
        _journal = journal;
        _windows = new WindowFeeder(hub, journal, shards);
        _streams = new StreamTable(hub, journal, shards.Length, _windows);
        Placer = new BeatPlacer(hub, journal, _windows);
    }

    public BeatPlacer Placer { get; }

    public IEnumerable<StreamDigest> Digests => _streams.All.Select(stream => stream.Live.Digest);

    /// <inheritdoc cref="StreamTable.Loaded"/>
    public int Loaded => _streams.Loaded;

    /// <inheritdoc cref="WindowFeeder.HasColdStreams"/>
    public bool HasColdStreams => _windows.HasColdStreams;

    public StreamDigest? Find(string stream) => _streams.Find(stream)?.Live.Digest;

    /// <exception cref="OperationCanceledException">The service stopped before the batch could be committed.</exception>
    public void Process(List<Submission> batch)
    {
        for (var done = 0; done < batch.Count; done += GroupSize)
        {
            AdmitGroup(CollectionsMarshal.AsSpan(batch).Slice(done, Math.Min(GroupSize, batch.Count - done)));
        }

        _windows.EndBatch();
        _journal.Commit();

        var lost = _journal.TakeLost();
        if (lost is not null)
        {
            _windows.Withdraw(lost);
            _streams.Evict(lost);
        }

        _windows.Deliver();
        foreach (var (receipt, token, stream, refusal) in _receipts)
        {
            var isLost = stream.Length > 0 && lost is not null && lost(stream);
            receipt.Settle(token, isLost ? Submission.NotOwned : refusal);
        }

        _receipts.Clear();
    }

    // The streams of a group wait for memory together, and not in turn.
    private void AdmitGroup(ReadOnlySpan<Submission> group)
    {
        foreach (ref readonly var submission in group)
        {
            _streams.Find(submission.Stream)?.Prefetch();
        }

        foreach (ref readonly var submission in group)
        {
            var refusal = Admit(submission);
            if (submission.Receipt is not null)
            {
                _receipts.Add((submission.Receipt, submission.Token, submission.Stream, refusal));
            }
        }
    }

    private StreamError? Admit(in Submission submission)
    {
        var admission = submission.Stream.Length == 0 ? Admission.Admitted : _journal.Admit(submission);
        if (admission == Admission.Repeated && submission.Receipt is IErasureReceipt erasure)
        {
            erasure.WasFound = true;
        }

        return admission switch
        {
            Admission.Admitted => Apply(submission),
            Admission.NotOwned => Submission.NotOwned,
            _ => null,
        };
    }

    private StreamError? Apply(in Submission submission)
    {
        var id = submission.Stream;
        try
        {
            switch (submission.Kind)
            {
                case SubmissionKind.Message when submission.Receipt is not AwaitedReceipt { IsWithdrawn: true }:
                    return LoadForMessage(id, submission.Arrival) is { } stream
                        ? Placer.Accept(stream, submission)
                        : _hub.Report(id, ErrorCodes.TooManyStreams, $"The limit of {_hub.MaxStreams} streams is reached (Streams:Max).");
                case SubmissionKind.Restore when _streams.Load(id) is { } restored:
                    _restored.Push(restored);
                    break;
                case SubmissionKind.Expire when _streams.Find(id)?.LastArrival > submission.Arrival:
                    break;
                case SubmissionKind.Delete or SubmissionKind.Expire:
                    ((IErasureReceipt)submission.Receipt!).WasFound = _streams.Delete(id);
                    break;
                case SubmissionKind.Tick:
                    Sweep(submission.Arrival);
                    break;
                case SubmissionKind.Stop:
                    _streams.Pick(submission.Streams!).ForEach(Placer.CloseEcg);
                    break;
            }

            return submission.Refusal;
        }
        catch (InvalidDataException error)
        {
            return _hub.Report(id, error, "The stream's part of the store is damaged. Restore a backup, or use another id.");
        }
    }

    // Streams that come back from the store only to be found idle must not take the room of one that is sending.
    private IntakeStream? LoadForMessage(string id, DateTimeOffset now)
    {
        var loaded = _streams.Load(id);
        while (loaded is null && _restored.TryPop(out var other))
        {
            if (other.Saved is not null && IsIdle(other, now))
            {
                Placer.Tick(other, now, isIdle: true);
                _windows.WarmUp(other);
                _streams.Unload(other);
                loaded = _streams.Load(id);
            }
        }

        return loaded;
    }

    private bool IsIdle(IntakeStream stream, DateTimeOffset now) => now - stream.LastMessage >= _hub.IdleAfter;

    private void Sweep(DateTimeOffset now)
    {
        foreach (var stream in _streams.All.Where(stream => stream.Saved is not null))
        {
            var isIdle = IsIdle(stream, now);
            Placer.Tick(stream, now, isIdle);
            _windows.Rebuild(stream);

            // A cold stream's results are due first.
            if (isIdle && stream.ColdFrom is null)
            {
                _streams.Unload(stream);
            }
        }

        if (!HasColdStreams)
        {
            _restored.Clear();
        }

        _streams.ForgetOldestIdle();
        _windows.AddForAll(new(ShardTask.Tick, Time: now));
    }
}
