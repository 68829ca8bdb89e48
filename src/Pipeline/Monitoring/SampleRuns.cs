using HrvStream.Preprocess;

namespace HrvStream.Pipeline;

/// <summary>Collects a record's samples, as runs between its gaps.</summary>
internal sealed class SampleRuns(int capacity) : ISampleSink
{
    private readonly List<(long FirstIndex, int Offset)> _starts = [];
    private double[] _samples = new double[capacity];
    private int _count;

    /// <summary>The grid index of the first sample.</summary>
    public long Start => _starts.Count > 0 ? _starts[0].FirstIndex : 0;

    /// <summary>The grid index after the last sample.</summary>
    public long End { get; private set; }

    public void OnSamples(long firstIndex, ReadOnlySpan<double> samples)
    {
        if (_starts.Count == 0 || firstIndex != End)
        {
            _starts.Add((firstIndex, _count));
        }

        if (_count + samples.Length > _samples.Length)
        {
            Array.Resize(ref _samples, 2 * (_count + samples.Length));
        }

        samples.CopyTo(_samples.AsSpan(_count));
        _count += samples.Length;
        End = firstIndex + samples.Length;
    }

    public List<(long FirstIndex, ReadOnlyMemory<double> Samples)> Runs()
    {
        var runs = new List<(long, ReadOnlyMemory<double>)>(_starts.Count);
        for (var i = 0; i < _starts.Count; i++)
        {
            var (firstIndex, offset) = _starts[i];
            runs.Add((firstIndex, _samples.AsMemory(offset, (i + 1 < _starts.Count ? _starts[i + 1].Offset : _count) - offset)));
        }

        return runs;
    }

    /// <summary>The samples of a window, with NaN for the missing ones.</summary>
    public double[] Window(long start, int length)
    {
        var signal = Missing(length);
        foreach (var (firstIndex, samples) in Runs())
        {
            var (from, to) = (Math.Max(firstIndex, start), Math.Min(firstIndex + samples.Length, start + length));
            if (from < to)
            {
                samples.Span[(int)(from - firstIndex)..(int)(to - firstIndex)].CopyTo(signal.AsSpan((int)(from - start)));
            }
        }

        return signal;
    }

    /// <summary>
    /// The record from <see cref="Start"/> on, with NaN for the missing samples. Long gaps are shortened by whole
    /// multiples of 2^<paramref name="scale"/> samples, which changes no leader up to that scale, so that a year's gap costs no memory.
    /// </summary>
    public double[] Record(int scale)
    {
        var runs = Runs();
        var offsets = new int[runs.Count];
        long length = 0;
        var next = Start;
        for (var i = 0; i < runs.Count; i++)
        {
            var gap = runs[i].FirstIndex - next;
            length += gap == 0 ? 0 : ((gap - 1) & ((1L << scale) - 1)) + 1;
            offsets[i] = checked((int)length);
            length += runs[i].Samples.Length;
            next = runs[i].FirstIndex + runs[i].Samples.Length;
        }

        var signal = Missing(checked((int)length));
        for (var i = 0; i < runs.Count; i++)
        {
            runs[i].Samples.Span.CopyTo(signal.AsSpan(offsets[i]));
        }

        return signal;
    }

    private static double[] Missing(int length)
    {
        var signal = GC.AllocateUninitializedArray<double>(length);
        signal.AsSpan().Fill(double.NaN);
        return signal;
    }
}
