using HrvStream.Ingest;
using Microsoft.Extensions.Logging;

namespace HrvStream.Pipeline;

/// <summary>Runs many streams: one intake thread in front of a shard for each core, joined by bounded queues.</summary>
internal sealed class StreamHub : IHrvStreams, IAsyncDisposable, IDisposable
{
    // In the units of Submission.Weight: about two seconds of 10,000 streams.
    private const int Capacity = 100_000;

    // Reading this many streams' timelines delays a batch by about 10 ms.
    private const int RestoresPerBatch = 128;

    private readonly WorkQueue<Submission> _queue = new(Capacity);
    private readonly HubContext _context;
    private readonly IBeatJournal _journal;
    private readonly Shard[] _shards;
    private readonly Intake _intake;
    private readonly ITimer _timer;
    private int _tickQueued;

    public StreamHub(HubPlan plan, IBeatJournal journal, TimeProvider clock, ILogger<StreamHub> logger)
    {
        _context = new HubContext(plan, clock, logger);
        _journal = journal;
        _shards = [.. Enumerable.Range(0, Environment.ProcessorCount).Select(_ => new Shard(_context))];
        _intake = new Intake(_context, journal, _shards);
        Completion = Task.Factory.StartNew(Run, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        _timer = clock.CreateTimer(_ => QueueTick(), null, TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(1));
    }

    public IObservable<HrvResult> Results => _context.Results;

    public IObservable<HrvAlert> Alerts => _context.Alerts;

    public IObservable<StreamStatus> Statuses => _context.Statuses;

    public IObservable<HrvRevision> Revisions => _context.Revisions;

    public IObservable<StreamError> Errors => _context.Errors;

    /// <inheritdoc cref="HubContext.Departures"/>
    public IObservable<string> Departures => _context.Departures;

    public MonitorPlan Plan => _context.Plan;

    /// <summary>Ends when the hub has stopped, and fails if it broke down.</summary>
    public Task Completion { get; }

    /// <summary>Every stream that is live, stale or idle, in no order.</summary>
    public IEnumerable<StreamDigest> Streams => _intake.Digests;

    public int LoadedStreams => _intake.Loaded;

    public long BeatsTaken => _intake.Placer.BeatsTaken;

    public long Repeats => _intake.Placer.Repeats;

    public long Unplaced => _intake.Placer.Unplaced;

    public long PushBacks => _queue.Overfills;

    public int IntakeQueueLength => _queue.Count;

    public int AnalysisQueueLength => _shards.Sum(shard => shard.QueueLength);

    public StreamSummary? Find(string stream) => _intake.Find(stream)?.Summarize();

    public async Task<StreamError?> PushAsync(string stream, BeatMessage message, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(stream);
        var receipt = new AwaitedReceipt();
        _ = Submit(stream, message with { Rr = message.Rr.ToArray() }, receipt, 0);
        return await receipt.Task.WaitAsync(cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Queues a message, and returns what to wait for before the next: the hub's push-back.</summary>
    public Task Submit(string stream, in BeatMessage message, IReceipt? receipt, int token) =>
        Submit(new Submission(SubmissionKind.Message, stream, receipt, token) { Message = message });

    /// <inheritdoc cref="Submit(string, in BeatMessage, IReceipt?, int)"/>
    public Task Submit(string stream, EcgMessage message, IReceipt? receipt, int token) =>
        Submit(new Submission(SubmissionKind.Message, stream, receipt, token) { Ecg = message });

    /// <summary>Queues a message, deletion or expiry that another process took, with its arrival there. That process bounds how many it sends.</summary>
    public void SubmitForwarded(in Submission submission)
    {
        if (submission.Kind == SubmissionKind.Message && Check(submission) is { } refusal)
        {
            _ = Settle(submission.Receipt, submission.Token, refusal);
            return;
        }

        var clock = _context.Clock;
        var ageSeconds = Math.Clamp((clock.GetUtcNow() - submission.Arrival).TotalSeconds, 0, TimeSpan.SecondsPerHour);
        _ = _queue.Add(submission with { Received = clock.GetTimestamp() - (long)(ageSeconds * clock.TimestampFrequency) }, submission.Weight);
    }

    /// <summary>Queues a message once there is room, and waits until it is stored or refused. Cancelling withdraws it, if it is still queued.</summary>
    public Task<StreamError?> OfferAsync(string stream, BeatMessage message, CancellationToken cancellationToken) =>
        OfferAsync(new Submission(SubmissionKind.Message, stream) { Message = message }, cancellationToken);

    /// <inheritdoc cref="OfferAsync(string, BeatMessage, CancellationToken)"/>
    public Task<StreamError?> OfferAsync(string stream, EcgMessage message, CancellationToken cancellationToken) =>
        OfferAsync(new Submission(SubmissionKind.Message, stream) { Ecg = message }, cancellationToken);

    /// <summary>Reports a refusal, and settles its receipt after those of earlier messages.</summary>
    public Task Refuse(string stream, string code, string reason, IReceipt? receipt = null, int token = 0) =>
        Settle(receipt, token, _context.Report(stream, code, reason));

    /// <summary>Settles a receipt after those of earlier messages.</summary>
    public Task Settle(IReceipt? receipt, int token, StreamError? refusal = null) =>
        receipt is null ? Task.CompletedTask : _queue.Add(new(SubmissionKind.Receipt, "", receipt, token) { Refusal = refusal }, Submission.LeastWeight);

    /// <summary>Erases a stream, and says whether there was one.</summary>
    public Task<bool> DeleteAsync(string stream)
    {
        _journal.ExpectDelete(stream);
        return AskToErase(new(SubmissionKind.Delete, stream));
    }

    /// <summary>Erases a stream unless beats have arrived after <paramref name="cutoff"/>, and says whether it did.</summary>
    public Task<bool> ExpireAsync(string stream, DateTimeOffset cutoff) => AskToErase(new(SubmissionKind.Expire, stream) { Arrival = cutoff });

    /// <summary>Rebuilds stored streams, and returns when their results are out. Those that get beats meanwhile go first.</summary>
    public async Task RestoreAsync(IEnumerable<string> streams, CancellationToken cancellationToken)
    {
        foreach (var stream in streams)
        {
            await _queue.Add(new(SubmissionKind.Restore, stream), Capacity / RestoresPerBatch).WaitAsync(cancellationToken).ConfigureAwait(false);
        }

        await DrainAsync().WaitAsync(cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Returns after the journal's next commit.</summary>
    public Task CommitAsync() => Ask(new(SubmissionKind.Receipt));

    /// <summary>Commits the last beats of the ECG of some streams, which are about to be given up.</summary>
    public Task StopAsync(Predicate<string> streams) => Ask(new(SubmissionKind.Stop) { Streams = streams });

    /// <summary>Returns when everything submitted so far is analysed.</summary>
    public async Task DrainAsync()
    {
        do
        {
            await CommitAsync().ConfigureAwait(false);
        }
        while (_intake.HasColdStreams);

        // The batch that warmed the last of them up may still be on its way to the shards.
        await CommitAsync().ConfigureAwait(false);
        foreach (var shard in _shards)
        {
            var reached = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            _ = shard.Add(new ShardWork(ShardTask.Signal, Data: (Action)reached.SetResult));
            await reached.Task.ConfigureAwait(false);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _timer.DisposeAsync().ConfigureAwait(false);
        _queue.Close();
        await Completion.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public void Dispose() => DisposeAsync().AsTask().GetAwaiter().GetResult();

    private Task<StreamError?> Ask(Submission submission)
    {
        var receipt = new AwaitedReceipt();
        _ = _queue.Add(submission with { Receipt = receipt });
        return receipt.Task;
    }

    private async Task<bool> AskToErase(Submission submission)
    {
        var receipt = new AwaitedReceipt();
        _ = _queue.Add(submission with { Receipt = receipt });
        return await receipt.WaitForErasureAsync().ConfigureAwait(false);
    }

    private Task Submit(in Submission message) =>
        Check(message) is { } refusal ? Settle(message.Receipt, message.Token, refusal) : _queue.Add(AsArrived(message), message.Weight);

    private async Task<StreamError?> OfferAsync(Submission message, CancellationToken cancellationToken)
    {
        if (Check(message) is { } refusal)
        {
            return refusal;
        }

        var receipt = new AwaitedReceipt();
        await _queue.AddWhenRoomAsync(AsArrived(message) with { Receipt = receipt }, message.Weight, cancellationToken).ConfigureAwait(false);
        return await receipt.WaitOrWithdrawAsync(cancellationToken).ConfigureAwait(false);
    }

    private Submission AsArrived(in Submission message) => message with { Arrival = _context.Clock.GetUtcNow(), Received = _context.Clock.GetTimestamp() };

    private StreamError? Check(in Submission message)
    {
        if (!StreamId.IsValid(message.Stream))
        {
            return _context.Report(message.Stream, ErrorCodes.BadStream, MessageCheck.BadStream);
        }

        var fault = message.Ecg is { } ecg ? MessageCheck.FindFault(ecg) : MessageCheck.FindFault(message.Message);
        return fault is null ? null : _context.Report(message.Stream, ErrorCodes.BadPayload, fault);
    }

    private void QueueTick()
    {
        try
        {
            if (Interlocked.Exchange(ref _tickQueued, 1) == 0)
            {
                _ = _queue.Add(new(SubmissionKind.Tick) { Arrival = _context.Clock.GetUtcNow() });
            }
        }
        catch (ObjectDisposedException)
        {
            // The hub has stopped.
        }
    }

    private void Run()
    {
        try
        {
            List<Submission> batch = [];
            while (_queue.Take(ref batch))
            {
                Volatile.Write(ref _tickQueued, 0);
                _intake.Process(batch);
                if (_intake.HasColdStreams)
                {
                    _queue.Wake();
                }
                else if (_journal.PauseAfter(batch, _intake.Loaded) is { Ticks: > 0 } pause)
                {
                    Thread.Sleep(pause);
                }
            }

            _intake.Process([new(SubmissionKind.Stop) { Streams = _ => true }]);
        }
        catch (OperationCanceledException)
        {
            // The service stopped while the store was failing. Nothing of the last batch was acknowledged.
        }
        finally
        {
            _queue.Close();
            Array.ForEach(_shards, shard => shard.Close());
            Task.WaitAll(Array.ConvertAll(_shards, shard => shard.Completion));
            _context.Complete();
        }
    }
}
