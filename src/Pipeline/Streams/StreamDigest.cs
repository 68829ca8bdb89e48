using HrvStream.Preprocess;

namespace HrvStream.Pipeline;

/// <summary>The little that is kept of a stream for display. Its shard writes it, and any thread reads it.</summary>
internal sealed class StreamDigest(string id, MonitorPlan plan)
{
    public const long TrendStep = TimeSpan.TicksPerMinute;
    private const int TrendLength = 30;

    private readonly Lock _gate = new();
    private readonly ResultSlot?[] _latest = new ResultSlot?[plan.Names.Length];
    private readonly float[] _intervals = new float[7];
    private readonly Queue<TrendPoint> _trend = new();
    private HrvAlert[] _alerts = [];
    private long _beats;
    private long _lastBeat;
    private long _runStart;
    private long _version;
    private long _lastTrendEnd;
    private SenderCondition _condition;

    public string Id => id;

    public StreamState? State { get; private set; }

    public DateTimeOffset LastArrival { get; private set; }

    /// <summary>Set by the intake, while the stream is fed with ECG.</summary>
    public EcgTrace? Ecg { get; set; }

    public bool HasBeats => _beats > 0;

    public void Note(ReadOnlySpan<Beat> beats, DateTimeOffset arrival, SenderCondition condition)
    {
        lock (_gate)
        {
            foreach (ref readonly var beat in beats)
            {
                if (_beats == 0 || beat.Time - _lastBeat > TimeSpan.TicksPerMinute || beat.Time < _lastBeat || beat.Marks.HasFlag(BeatMarks.Restart))
                {
                    _runStart = beat.Time;
                }

                _intervals[_beats++ % _intervals.Length] = (float)beat.Rr;
                _lastBeat = beat.Time;
            }

            LastArrival = arrival;
            _version += condition.Revisions != _condition.Revisions ? 1 : 0;
            _condition = condition;
        }
    }

    public void ClearTrend()
    {
        lock (_gate)
        {
            _trend.Clear();
            _lastTrendEnd = 0;
        }
    }

    public void ClearResults()
    {
        lock (_gate)
        {
            ClearTrend();
            Array.Clear(_latest);
            _version++;
        }
    }

    /// <summary>Shows the windows as empty, and warming up from the next beat.</summary>
    public void Restart()
    {
        lock (_gate)
        {
            ClearResults();
            _runStart = _lastBeat;
        }
    }

    public void Note(HrvResult result)
    {
        lock (_gate)
        {
            var window = Array.IndexOf(plan.Names, result.Window);
            var isNew = result.End.UtcTicks > _lastTrendEnd;
            if (isNew && window == 0 && result.End.UtcTicks % TrendStep == 0 && result is { C1: { } c1, C2: { } c2 })
            {
                _lastTrendEnd = result.End.UtcTicks;
                while (_trend.TryPeek(out var oldest) && (result.End.UtcDateTime - oldest.End).Ticks >= TrendLength * TrendStep)
                {
                    _trend.Dequeue();
                }

                _trend.Enqueue(new(result.End.UtcDateTime, (float)c1, (float)c2, (float)(result.C1Adjusted ?? double.NaN), (float)(result.C2Adjusted ?? double.NaN)));
            }

            var slot = _latest[window] ??= new ResultSlot();
            slot.Set(result);
            _version++;
        }
    }

    public void Note(StreamState? state, HrvAlert[] alerts)
    {
        lock (_gate)
        {
            (State, _alerts) = (state, alerts);
            _version++;
        }
    }

    /// <summary>Null until the stream's first beats are through.</summary>
    public StreamSummary? Summarize(bool withTrend = true)
    {
        lock (_gate)
        {
            if (State is not { } state || state == StreamState.Removed)
            {
                return null;
            }

            var recent = _intervals[..(int)Math.Min(_beats, _intervals.Length)];
            Array.Sort(recent);
            var latest = Array.ConvertAll(_latest, slot => slot?.Get());
            return new StreamSummary(
                id,
                state,
                LastArrival,
                BeatTime.ToDate(_lastBeat),
                recent.Length > 0 ? 60_000 / recent[recent.Length / 2] : null,
                latest,
                [.. plan.Windows.Select((window, i) => WarmUp(window.Length, latest[i]))],
                withTrend ? [.. _trend] : [],
                _alerts,
                _version)
            {
                Condition = _condition,
                Ecg = Ecg,
            };
        }
    }

    private TimeSpan WarmUp(int length, HrvResult? latest)
    {
        var needed = (long)(ResultFactory.MinimumCoverage * length * BeatTime.TicksPerSample);
        var end = latest is null ? 0 : BeatTime.FromDate(latest.End);
        if (end > _runStart && latest!.Quality.Coverage >= ResultFactory.MinimumCoverage)
        {
            return TimeSpan.Zero;
        }

        // The first full result comes at the next mark, and the look-ahead holds it back about twice as long again.
        var delay = 3 * plan.Cadence * BeatTime.TicksPerSample;
        return TimeSpan.FromTicks(Math.Max(0, _runStart + needed + delay - _lastBeat));
    }
}
