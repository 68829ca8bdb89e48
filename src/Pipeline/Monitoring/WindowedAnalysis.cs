using HrvStream.MfEngine;
using HrvStream.Preprocess;

namespace HrvStream.Pipeline;

/// <summary>Says whether the result of a window (by its position in the plan) that ends at a time (in ticks) is wanted.</summary>
internal delegate bool ResultFilter(int window, long end);

/// <summary>Feeds samples and beats to the sliding windows in time order, and gives their results at each cadence mark.</summary>
internal sealed class WindowedAnalysis(string stream, MonitorPlan plan, bool hasBeats, Action<HrvResult> onResult) : ISampleSink
{
    private const long None = long.MinValue;

    private readonly SlidingAnalyzer _analyzer = new(plan.Engine, plan.Windows);
    private readonly FrequencyBands _bands = plan.BandsFor(stream);
    private readonly SlidingIndices? _indices = hasBeats ? new(plan.Cadence, plan.Longest, plan.BandsFor(stream)) : null;

    // Labelled beats run ahead of their samples, so they wait here for the mark before them to pass.
    private readonly Queue<LabelledBeat> _waiting = new();
    private long _nextMark = None;
    private long _lastSample;
    private long _lastDoubtedTime = None;
    private long _lastDoubtedUnit = None;

    /// <summary>Spares the work for results that a replay does not need. Null computes all.</summary>
    public ResultFilter? Filter { get; set; }

    /// <summary>Empty windows that give their results in the same way.</summary>
    public WindowedAnalysis Afresh() => new(stream, plan, hasBeats, onResult) { Filter = Filter };

    /// <inheritdoc cref="HrvMonitor.Prefetch"/>
    public void Prefetch() => Cache.PrefetchAround(_indices, bytesBefore: 1024, bytesAfter: 768);

    public void OnBeat(in LabelledBeat beat) => _waiting.Enqueue(beat);

    public void OnBridge(long firstIndex, long endIndex) => _analyzer.MarkBridge(new(firstIndex, endIndex));

    public void OnSamples(long firstIndex, ReadOnlySpan<double> samples)
    {
        Settle(firstIndex);
        while (!samples.IsEmpty)
        {
            if (_nextMark == None)
            {
                _nextMark = firstIndex - (((firstIndex % plan.Cadence) + plan.Cadence) % plan.Cadence) + plan.Cadence;
            }

            var run = samples[..(int)Math.Min(samples.Length, _nextMark - firstIndex)];
            _analyzer.Push(firstIndex, run);
            _indices?.Push(firstIndex, run);
            firstIndex += run.Length;
            samples = samples[run.Length..];
            _lastSample = firstIndex - 1;
            Settle(firstIndex);
        }
    }

    /// <summary>Closes every window that ends by <paramref name="index"/>, before which no more samples will come.</summary>
    public void Settle(long index)
    {
        while (_nextMark != None && _nextMark <= index)
        {
            ReleaseBeats(_nextMark);
            Emit(_nextMark);

            // Once the longest window has slid past the last sample there is nothing to give, however long the gap.
            _nextMark = _nextMark + plan.Cadence - plan.Longest > _lastSample ? None : _nextMark + plan.Cadence;
        }

        if (_nextMark == None && index != None)
        {
            ReleaseBeats(index);
        }
    }

    private void ReleaseBeats(long index)
    {
        while (_waiting.TryPeek(out var beat) && beat.Time < index * BeatTime.TicksPerSample)
        {
            _waiting.Dequeue();
            _indices?.Push(beat);
            _lastDoubtedTime = (beat.Marks & BeatMarks.DoubtedTime) != 0 ? beat.Time : _lastDoubtedTime;
            _lastDoubtedUnit = (beat.Marks & BeatMarks.DoubtedUnit) != 0 ? beat.Time : _lastDoubtedUnit;
        }
    }

    private void Emit(long end)
    {
        for (var i = 0; i < plan.Windows.Length; i++)
        {
            var length = plan.Windows[i].Length;
            if (_lastSample >= end - length && Filter?.Invoke(i, end * BeatTime.TicksPerSample) != false)
            {
                var analysis = _analyzer.Analyze(i, end);
                if (analysis.SampleCount > 0)
                {
                    var beats = _indices?.Summarize(length, end);
                    onResult(ResultFactory.Create(stream, plan.Names[i], end - length, end, plan.Engine.P[0], analysis, beats, _bands, DoubtsSince(end - length)));
                }
            }
        }
    }

    private BeatMarks DoubtsSince(long index)
    {
        var time = index * BeatTime.TicksPerSample;
        return (_lastDoubtedTime >= time ? BeatMarks.DoubtedTime : BeatMarks.None) | (_lastDoubtedUnit >= time ? BeatMarks.DoubtedUnit : BeatMarks.None);
    }
}
