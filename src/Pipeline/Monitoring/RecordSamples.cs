using HrvStream.MfEngine;
using HrvStream.Preprocess;

namespace HrvStream.Pipeline;

/// <summary>
/// A record's 4 Hz samples. They would take three times the memory of its beats, so they are made again whenever they are needed.
/// As one signal, the record has its long gaps shortened by whole multiples of 2^scale samples. That changes no leader up to that
/// scale, and a year's gap costs no memory.
/// </summary>
internal sealed class RecordSamples
{
    // Logscale diagrams go on past the scales of the fit, so gaps keep their place on the grid up to at least this scale (an hour).
    private const int AlignedScale = 14;

    // Three days. A longer signal is analysed as it is made, and never held.
    private const int LongSignalSamples = 1 << 20;

    // More than any wavelet needs at the last scale. With fewer, only the analysis of an array can say what is lacking.
    private const int AmpleCubes = 64;

    // Far more than a bridge and the spline reach, so that a part's samples are those of the whole record.
    private const long MarginTicks = 3 * TimeSpan.TicksPerMinute;

    private readonly PackedBeats _beats;
    private readonly RecordSpan _range;
    private readonly int _alignedScale;

    /// <summary>Goes through the samples of a range once to measure them, and on the way gives them to <paramref name="onlooker"/>.</summary>
    public RecordSamples(PackedBeats beats, RecordSpan range, AnalysisOptions options, ISampleSink? onlooker = null)
    {
        _beats = beats;
        _range = range;
        _alignedScale = Math.Max(AlignedScale, options.Scales.Last);
        var whole = Shortened((_, _) => { }, onlooker);
        Options = options with { Bridges = whole.Bridges };
        Start = whole.Start;
        End = whole.End;
        SignalLength = whole.Length;
    }

    private delegate void RunReader(long firstIndex, ReadOnlySpan<double> samples);

    /// <summary>The options that <see cref="Signal"/> is analysed with, which say where its long bridges lie.</summary>
    public AnalysisOptions Options { get; }

    /// <summary>The grid index of the first sample.</summary>
    public long Start { get; }

    /// <summary>The grid index after the last sample.</summary>
    public long End { get; }

    public long SignalLength { get; }

    /// <summary>The signal from <see cref="Start"/> on, with NaN for the missing samples.</summary>
    public double[] Signal()
    {
        var signal = Missing(checked((int)SignalLength));
        Shortened((firstIndex, samples) => samples.CopyTo(signal.AsSpan((int)(firstIndex - Start))));
        return signal;
    }

    /// <summary>The samples of a window, with NaN for the missing ones.</summary>
    public double[] Window(long start, int length)
    {
        var signal = Missing(length);
        var sink = new Sink((firstIndex, samples) => samples.CopyTo(signal.AsSpan((int)(firstIndex - start))));
        Resample(new Clip(start, start + length, sink));
        return signal;
    }

    public Analysis Analyze()
    {
        if (SignalLength < LongSignalSamples || SignalLength >> Options.Scales.Last < AmpleCubes)
        {
            return Multifractal.Analyze(Signal(), Options, Start);
        }

        var analyzer = new SlidingAnalyzer(Options, [new SlidingWindow(checked((int)SignalLength), Options.Scales, Options.Blocks)]);
        Shortened(analyzer.Push);
        return analyzer.Analyze(window: 0, Start + SignalLength);
    }

    private void Resample(ISampleSink sink)
    {
        var resampler = new Resampler(new Clip(_range.FirstSample, _range.EndSample, sink));
        _beats.ForEach(new RecordSpan(_range.From - MarginTicks, _range.To + MarginTicks), resampler.Push);
        resampler.Flush();
    }

    private static double[] Missing(int length)
    {
        var signal = GC.AllocateUninitializedArray<double>(length);

        // Span.Fill would have to be compiled first, and then run unoptimised.
        for (var i = 0; i < signal.Length; i++)
        {
            signal[i] = double.NaN;
        }

        return signal;
    }

    private GapShortener Shortened(RunReader read, ISampleSink? onlooker = null)
    {
        var shortener = new GapShortener(_alignedScale, read, onlooker);
        Resample(shortener);
        return shortener;
    }

    private sealed class Sink(RunReader read) : ISampleSink
    {
        public void OnSamples(long firstIndex, ReadOnlySpan<double> samples) => read(firstIndex, samples);
    }

    /// <summary>Passes on what lies from one grid index up to another.</summary>
    private sealed class Clip(long start, long end, ISampleSink sink) : ISampleSink
    {
        public void OnBridge(long firstIndex, long endIndex)
        {
            if (firstIndex < end && endIndex > start)
            {
                sink.OnBridge(firstIndex, endIndex);
            }
        }

        public void OnSamples(long firstIndex, ReadOnlySpan<double> samples)
        {
            var from = Math.Max(firstIndex, start);
            var to = Math.Min(firstIndex + samples.Length, end);
            if (from < to)
            {
                sink.OnSamples(from, samples[(int)(from - firstIndex)..(int)(to - firstIndex)]);
            }
        }
    }

    private sealed class GapShortener(int scale, RunReader read, ISampleSink? onlooker) : ISampleSink
    {
        // A bridge is heard of before its samples, and perhaps before the gap ahead of its segment has been shortened.
        private readonly Queue<SampleRange> _unplacedBridges = new();

        public List<SampleRange> Bridges { get; } = [];

        public long Start { get; private set; }

        public long End { get; private set; }

        public long Length { get; private set; }

        public void OnBridge(long firstIndex, long endIndex) => _unplacedBridges.Enqueue(new(firstIndex, endIndex));

        public void OnSamples(long firstIndex, ReadOnlySpan<double> samples)
        {
            onlooker?.OnSamples(firstIndex, samples);
            if (Length == 0)
            {
                Start = firstIndex;
            }
            else if (firstIndex != End)
            {
                // At least one missing sample stays.
                Length += ((firstIndex - End - 1) & ((1L << scale) - 1)) + 1;
            }

            var shift = Start + Length - firstIndex;
            while (_unplacedBridges.TryPeek(out var bridge) && bridge.First < firstIndex + samples.Length)
            {
                Bridges.Add(new(bridge.First + shift, bridge.End + shift));
                _unplacedBridges.Dequeue();
            }

            read(Start + Length, samples);
            Length += samples.Length;
            End = firstIndex + samples.Length;
        }
    }
}
