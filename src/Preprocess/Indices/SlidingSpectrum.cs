namespace HrvStream.Preprocess;

/// <summary>Welch's method on an absolute grid: each complete segment is measured once, and windows average those inside them.</summary>
internal sealed class SlidingSpectrum(int longestWindow)
{
    // At a third of a segment, the squared Hann windows add up to a constant: every sample weighs the same.
    private const int Hop = Periodogram.Length / 3;

    private readonly float[] _samples = new float[Periodogram.Length];
    private readonly Segment[] _segments = new Segment[Math.Max(1, longestWindow / Hop)];
    private long _measured;
    private long _start;
    private int _count;
    private BandPower _total;

    /// <summary>The mean over every segment so far, or null if there is none.</summary>
    public BandPower? Overall => _measured > 0 ? new BandPower(_total.Low / _measured, _total.High / _measured) : null;

    public void Push(long firstIndex, ReadOnlySpan<double> samples)
    {
        if (firstIndex != _start + _count)
        {
            (_start, _count) = (firstIndex, 0);
        }

        foreach (var sample in samples)
        {
            if (!double.IsFinite(sample) || (_count == 0 && _start % Hop != 0))
            {
                (_start, _count) = (_start + _count + 1, 0);
                continue;
            }

            _samples[_count++] = (float)sample;
            if (_count == Periodogram.Length)
            {
                Measure();
            }
        }
    }

    /// <summary>The mean over the segments that begin at or after a sample, or null if there is none.</summary>
    public BandPower? Since(long start)
    {
        double low = 0, high = 0;
        var count = 0;
        for (; count < Math.Min(_measured, _segments.Length); count++)
        {
            var segment = _segments[(_measured - 1 - count) % _segments.Length];
            if (segment.Start < start)
            {
                break;
            }

            low += segment.Low;
            high += segment.High;
        }

        return count > 0 ? new BandPower(low / count, high / count) : null;
    }

    private void Measure()
    {
        var power = Periodogram.Measure(_samples);
        _segments[_measured++ % _segments.Length] = new Segment(_start, (float)power.Low, (float)power.High);
        _total = new BandPower(_total.Low + power.Low, _total.High + power.High);
        Array.Copy(_samples, Hop, _samples, 0, Periodogram.Length - Hop);
        (_start, _count) = (_start + Hop, _count - Hop);
    }

    private readonly record struct Segment(long Start, float Low, float High);
}
