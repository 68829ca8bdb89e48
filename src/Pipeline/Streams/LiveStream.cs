using HrvStream.Preprocess;

namespace HrvStream.Pipeline;

/// <summary>One stream's monitor, state and alerts. Only its shard's thread calls it.</summary>
internal sealed class LiveStream
{
    private readonly HubContext _hub;
    private readonly AlertWatch[] _watches;
    private HrvMonitor? _monitor;
    private long _publishFrom;
    private long _received;

    public LiveStream(string id, HubContext hub)
    {
        (Id, _hub) = (id, hub);
        Digest = new StreamDigest(id, hub.Plan);
        _watches = [.. hub.Rules.Where(rule => rule.Streams.Matches(id)).Select(rule => new AlertWatch(id, rule, hub.Cadence))];
    }

    public string Id { get; }

    public StreamDigest Digest { get; }

    /// <summary>Rebuilds the windows from stored beats, and gives again the last delivered results and all after them.</summary>
    public void Restore(SavedStream saved)
    {
        var isNew = Digest.State is null;
        if (isNew)
        {
            foreach (var alert in saved.Alerts)
            {
                Array.ForEach(_watches, watch => watch.Resume(alert));
            }

            Note(null);
        }

        // A stream that only left memory has given all its results already.
        var from = isNew ? saved.Published : long.MaxValue;
        var trendFrom = isNew ? from - ((_hub.Plan.Longest - _hub.Plan.Windows[0].Length) * BeatTime.TicksPerSample) : from;
        _monitor = new HrvMonitor(Id, _hub.Plan, OnResult)
        {
            Filter = (window, end) => end >= from || (window == 0 && end >= trendFrom && end % StreamDigest.TrendStep == 0),
        };
        (_publishFrom, _received) = (from, 0);
        _monitor.Push(saved.Beats.Span);
        (_monitor.Filter, _publishFrom) = (null, 0);
        Digest.Note(saved.Beats.Span, saved.LastArrival);
        Tick(_hub.Clock.GetUtcNow());
    }

    public void Push(ReadOnlySpan<Beat> beats, DateTimeOffset arrival, long received)
    {
        _received = received;
        Digest.Note(beats, arrival);
        Tick(arrival);
        (_monitor ??= new HrvMonitor(Id, _hub.Plan, OnResult)).Push(beats);
    }

    public void Tick(DateTimeOffset now)
    {
        var lastArrival = Digest.LastArrival;
        ChangeState(now - lastArrival >= _hub.StaleAfter ? StreamState.Stale : StreamState.Live);
        foreach (var watch in _watches)
        {
            Publish(watch.OnClock(now, lastArrival));
        }
    }

    public void Unload() => _monitor = null;

    public void Remove() => ChangeState(StreamState.Removed);

    private void OnResult(HrvResult result)
    {
        Digest.Note(result);
        if (BeatTime.FromDate(result.End) < _publishFrom)
        {
            return;
        }

        result.Received = _received;
        _hub.Results.Publish(result);
        foreach (var watch in _watches)
        {
            Publish(watch.OnResult(result));
        }
    }

    private void ChangeState(StreamState state)
    {
        if (state != Digest.State)
        {
            Note(state);
            _hub.Statuses.Publish(new(Id, state, Digest.LastArrival));
        }
    }

    private void Publish(HrvAlert? alert)
    {
        if (alert is not null)
        {
            Note(Digest.State);
            _hub.Alerts.Publish(alert);
        }
    }

    private void Note(StreamState? state) => Digest.Note(state, [.. _watches.Select(watch => watch.Active).OfType<HrvAlert>()]);
}
