using System.Runtime.CompilerServices;

namespace HrvStream.Preprocess;

/// <summary>
/// The classic indices of one stream over sliding windows. Each beat and sample is summed once, into the cadence
/// step that holds it; a window adds up its steps afresh, so rounding error cannot build up.
/// </summary>
public sealed class SlidingIndices
{
    private readonly int _cadence;
    private readonly long _stepTicks;
    private readonly BeatBucket[] _buckets;
    private readonly SlidingSpectrum _fast;
    private readonly SlidingSpectrum _slow;
    private readonly NormalRun _run = new();

    // The step that beats are going into.
    private BeatSums _sums;
    private long _step;
    private double _entry;
    private long _reach;

    /// <summary>Creates the indices of one stream, with an adult's bands.</summary>
    /// <param name="cadence">Samples between two window ends. Window lengths and ends are multiples of it.</param>
    /// <param name="longestWindow">The length of the longest window, in samples.</param>
    public SlidingIndices(int cadence, int longestWindow)
        : this(cadence, longestWindow, FrequencyBands.For(CleaningProfile.Adult))
    {
    }

    /// <summary>Creates the indices of one stream.</summary>
    /// <param name="cadence">Samples between two window ends. Window lengths and ends are multiples of it.</param>
    /// <param name="longestWindow">The length of the longest window, in samples.</param>
    /// <param name="bands">The bands whose powers are measured.</param>
    public SlidingIndices(int cadence, int longestWindow, FrequencyBands bands)
    {
        ArgumentNullException.ThrowIfNull(bands);
        bands.Validate();
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(cadence);
        ArgumentOutOfRangeException.ThrowIfLessThan(longestWindow, cadence);
        _cadence = cadence;
        _stepTicks = cadence * BeatTime.TicksPerSample;

        // On the pinned heap, thousands of these lie side by side without holes, and are never copied.
        _buckets = GC.AllocateArray<BeatBucket>(longestWindow / cadence, pinned: true);

        // Both divide the 320 s by which beats can be moved without changing a result.
        _fast = new SlidingSpectrum(Periodogram.Fast, bands.Lf, bands.Hf, hopSeconds: 40, longestWindow);
        _slow = new SlidingSpectrum(Periodogram.Slow, bands.Vlf, high: default, hopSeconds: 20, longestWindow);
    }

    /// <summary>The indices of a whole record, with an adult's bands.</summary>
    /// <param name="beats">The record's beats, in order.</param>
    /// <param name="runs">The record's samples, as ascending runs of any length.</param>
    public static BeatSummary Summarize(ReadOnlySpan<LabelledBeat> beats, IEnumerable<(long FirstIndex, ReadOnlyMemory<double> Samples)> runs) =>
        Summarize(beats, runs, FrequencyBands.For(CleaningProfile.Adult));

    /// <summary>The indices of a whole record. Unlike those of a window, its band powers weigh its ends as much as its middle.</summary>
    /// <param name="beats">The record's beats, in order.</param>
    /// <param name="runs">The record's samples, as ascending runs of any length.</param>
    /// <param name="bands">The bands whose powers are measured.</param>
    public static BeatSummary Summarize(ReadOnlySpan<LabelledBeat> beats, IEnumerable<(long FirstIndex, ReadOnlyMemory<double> Samples)> runs, FrequencyBands bands)
    {
        ArgumentNullException.ThrowIfNull(runs);
        ArgumentNullException.ThrowIfNull(bands);
        bands.Validate();
        var indices = new RecordIndices(bands);
        foreach (ref readonly var beat in beats)
        {
            indices.Push(beat);
        }

        foreach (var (firstIndex, samples) in runs)
        {
            indices.OnSamples(firstIndex, samples.Span);
        }

        return indices.Summarize();
    }

    /// <summary>Takes the next beat.</summary>
    public void Push(in LabelledBeat beat)
    {
        _run.Push(beat);
        var run = _run.Intervals;
        var opens = _sums.Beats == 0 || beat.Time >= (_step + 1) * _stepTicks;
        if (opens)
        {
            Open(Continuity.FloorDivide(beat.Time, _stepTicks));
            _entry = run.Length > 1 ? run[0] - run[1] : double.NaN;
        }

        if (_sums.Boxes == 0 && run.Length == Fluctuations.LargestBox)
        {
            _reach = _step - Continuity.FloorDivide(_run.OldestTime, _stepTicks);
        }

        _sums.Add(beat.Label, run, withDifference: !opens);
    }

    /// <summary>Takes the next samples, in ms. A jump in the index, or NaN, marks missing ones.</summary>
    public void Push(long firstIndex, ReadOnlySpan<double> samples)
    {
        _fast.Push(firstIndex, samples);
        _slow.Push(firstIndex, samples);
    }

    /// <summary>The window of <paramref name="length"/> samples before <paramref name="end"/>. Call it before pushing anything later.</summary>
    public BeatSummary Summarize(int length, long end)
    {
        if (length <= 0 || length / _cadence > _buckets.Length || length % _cadence != 0 || end % _cadence != 0)
        {
            throw new ArgumentException($"A window's length and end must be multiples of {_cadence} samples, and its length at most {_buckets.Length * _cadence}.");
        }

        var window = default(BeatSums);
        if (_sums.Beats > 0)
        {
            if (_step >= end / _cadence)
            {
                throw new InvalidOperationException("A beat at or after the window's end has already been pushed.");
            }

            Store();
            AddSteps(ref window, first: (end - length) / _cadence);
        }

        return window.Summarize(_fast.Since(end - length), _slow.Since(end - length)?.Low);
    }

    // Optimised at once: a file's windows are all done before the runtime would get to it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddSteps(ref BeatSums window, long first)
    {
        var slot = Slot(first);
        for (var step = first; step <= _step; step++)
        {
            _buckets[slot].AddTo(ref window, step - first);
            slot = slot + 1 == _buckets.Length ? 0 : slot + 1;
        }
    }

    private void Open(long step)
    {
        if (_sums.Beats > 0)
        {
            Store();
            for (var skipped = Math.Max(_step + 1, step - _buckets.Length); skipped < step; skipped++)
            {
                _buckets[Slot(skipped)] = default;
            }
        }

        _step = step;
        _sums = default;
    }

    private void Store() => _buckets[Slot(_step)] = new BeatBucket(_sums, _entry, _reach);

    private int Slot(long step) => (int)(step - (Continuity.FloorDivide(step, _buckets.Length) * _buckets.Length));
}
