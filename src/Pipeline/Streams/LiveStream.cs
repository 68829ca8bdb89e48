using HrvStream.MfEngine;
using HrvStream.Preprocess;

namespace HrvStream.Pipeline;

/// <summary>One stream's monitor, state and alerts. Only its shard's thread calls it.</summary>
internal sealed class LiveStream
{
    // The status is published again when the clock's offset has moved by this much, but not for each message of a backlog.
    private static readonly TimeSpan OffsetStep = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan OffsetInterval = TimeSpan.FromSeconds(10);

    private readonly HubContext _hub;
    private readonly AlertWatch[] _watches;
    private HrvMonitor? _monitor;
    private long _publishFrom;
    private long _mark;
    private long _quietUntil;
    private long _lastEnd;
    private long _received;
    private SenderCondition _condition;
    private SenderCondition _announced;
    private DateTimeOffset _announcedAt;

    public LiveStream(string id, HubContext hub)
    {
        Id = id;
        _hub = hub;
        Digest = new StreamDigest(id, hub.Plan);
        _watches = [.. hub.Rules.Where(rule => rule.Streams.Matches(id)).Select(rule => new AlertWatch(id, rule, hub.Cadence))];
    }

    public string Id { get; }

    public StreamDigest Digest { get; }

    /// <summary>Builds the windows again from stored beats, and gives the results that are new or have changed.</summary>
    public void Rebuild(Replay replay, DateTimeOffset lastArrival, SenderCondition condition)
    {
        var isNew = Digest.State is null;
        if (isNew)
        {
            ResumeAlerts(replay.Alerts ?? []);
        }

        _publishFrom = isNew ? replay.From : FirstUnpublished(replay);
        _mark = isNew && replay.Revision is null ? replay.From : 0;
        _quietUntil = replay.QuietUntil;
        _received = 0;

        // The digest wants the latest results and the trend again, whether or not they are published.
        var shownFrom = Math.Min(_publishFrom, Math.Max(_lastEnd, replay.From));
        var trendFrom = shownFrom - ((_hub.Plan.Longest - _hub.Plan.Windows[0].Length) * BeatTime.TicksPerSample);
        Digest.ClearTrend();
        _monitor = NewMonitor();
        _monitor.Filter = (window, end) => end >= shownFrom || (window == 0 && end >= trendFrom && end % StreamDigest.TrendStep == 0);
        _monitor.Push(replay.Beats);
        _monitor.Filter = null;
        _publishFrom = 0;
        _mark = 0;

        Note(replay.Beats, lastArrival, condition);
        if (replay.AwaitsRestart)
        {
            Digest.Restart();
        }

        Tick(_hub.Clock.GetUtcNow());
        if (replay.Revision is not null)
        {
            _hub.Revisions.Publish(replay.Revision);
        }
    }

    public void Push(ReadOnlySpan<Beat> beats, DateTimeOffset lastArrival, SenderCondition condition, long received)
    {
        _received = received;
        Note(beats, lastArrival, condition);
        Tick(beats.IsEmpty ? _hub.Clock.GetUtcNow() : lastArrival);
        if (!beats.IsEmpty)
        {
            _monitor ??= NewMonitor();
            _monitor.Push(beats);
        }
    }

    /// <summary>Shows nothing more of the last person. The windows start afresh at the next beat, which is marked for it.</summary>
    public void Restart()
    {
        Digest.Restart();
        foreach (var watch in _watches)
        {
            Publish(watch.Restart());
        }
    }

    public void Tick(DateTimeOffset now)
    {
        var lastArrival = Digest.LastArrival;
        var state = !Digest.HasBeats || now - lastArrival >= _hub.StaleAfter ? StreamState.Stale : StreamState.Live;
        var hasOffsetMoved = (_condition.ClockOffset - _announced.ClockOffset)?.Duration() >= OffsetStep && now - _announcedAt >= OffsetInterval;
        if (state != Digest.State || _condition.Faults != _announced.Faults || _condition.FirstBeat != _announced.FirstBeat || hasOffsetMoved)
        {
            _announcedAt = now;
            Announce(state);
        }

        foreach (var watch in _watches)
        {
            Publish(watch.OnClock(now, lastArrival));
        }
    }

    /// <inheritdoc cref="HrvMonitor.Prefetch"/>
    public void Prefetch()
    {
        Cache.PrefetchAround(Digest, bytesBefore: 0, bytesAfter: 384);
        _monitor?.Prefetch();
    }

    public void Unload() => _monitor = null;

    public void Remove() => Announce(StreamState.Removed);

    private HrvMonitor NewMonitor() => new(Id, _hub.Plan, OnResult) { OnRestart = Digest.ClearResults };

    private void ResumeAlerts(IReadOnlyList<HrvAlert> alerts)
    {
        foreach (var alert in alerts)
        {
            Array.ForEach(_watches, watch => watch.Resume(alert));
        }

        NoteState(null);
    }

    private long FirstUnpublished(Replay replay)
    {
        // A stream that only left memory has given all its results already.
        if (replay.Alerts is not null || replay.Revision is null)
        {
            return long.MaxValue;
        }

        var lastBeat = replay.Beats.Length > 0 ? replay.Beats[^1].Time : 0;
        if (lastBeat < _lastEnd)
        {
            // The beats were moved back, from under windows that had closed.
            _lastEnd = BeatTime.FromDate(replay.Revision.From);
            Array.ForEach(_watches, watch => watch.Rewind(replay.Revision.From));
        }

        // The latest result is retained, so it is given again if it has changed. No older one may take its place.
        var isLatestChanged = BeatTime.FromDate(replay.Revision.To) >= _lastEnd;
        return Math.Max(replay.From, isLatestChanged ? _lastEnd : _lastEnd + 1);
    }

    private void OnResult(HrvResult result)
    {
        Digest.Note(result);
        var end = BeatTime.FromDate(result.End);
        if (end < _publishFrom)
        {
            return;
        }

        _lastEnd = end;
        result.Received = _received;
        result.IsAtMark = end == _mark;
        _hub.Results.Publish(result);
        foreach (var watch in end > _quietUntil ? _watches : [])
        {
            Publish(watch.OnResult(result));
        }
    }

    private void Note(ReadOnlySpan<Beat> beats, DateTimeOffset lastArrival, SenderCondition condition)
    {
        _condition = condition;
        Digest.Note(beats, lastArrival, condition);
    }

    private void Announce(StreamState state)
    {
        _announced = _condition;
        NoteState(state);
        _hub.Statuses.Publish(_condition.ToStatus(Id, state, Digest.LastArrival));
    }

    private void Publish(HrvAlert? alert)
    {
        if (alert is not null)
        {
            NoteState(Digest.State);
            _hub.Alerts.Publish(alert);
        }
    }

    private void NoteState(StreamState? state) => Digest.Note(state, [.. _watches.Select(watch => watch.Active).OfType<HrvAlert>()]);
}
