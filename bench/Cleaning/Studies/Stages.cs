using HrvStream.MfEngine;
using HrvStream.Preprocess;

namespace HrvStream.Bench.Cleaning;

/// <summary>Runs a whole series through one stage at a time.</summary>
internal static class Stages
{
    public static Beat[] Beats(IEnumerable<double> intervals, long start = 0) =>
        [.. intervals.Select(rr => new Beat(start += BeatTime.FromMilliseconds(rr), rr))];

    public static LabelledBeat[] Clean(ReadOnlySpan<Beat> beats, CleaningOptions? options = null)
    {
        const int Room = BeatCleaner.LookAhead + 1;
        var cleaner = new BeatCleaner(options ?? new CleaningOptions());
        var output = new LabelledBeat[beats.Length + Room];
        var count = 0;
        foreach (var beat in beats)
        {
            count += cleaner.Push(beat, output.AsSpan(count, Room));
        }

        count += cleaner.Flush(output.AsSpan(count, Room));
        return output[..count];
    }

    public static List<(long Index, double Value)> Resample(IEnumerable<LabelledBeat> beats)
    {
        var samples = new SampleList();
        var resampler = new Resampler(samples);
        foreach (var beat in beats)
        {
            resampler.Push(beat);
        }

        resampler.Flush();
        return samples;
    }

    public static Analysis Analyze(IEnumerable<LabelledBeat> beats, AnalysisOptions options)
    {
        var samples = Resample(beats);
        var signal = new double[samples[^1].Index - samples[0].Index + 1];
        Array.Fill(signal, double.NaN);
        samples.ForEach(sample => signal[sample.Index - samples[0].Index] = sample.Value);
        return Multifractal.Analyze(signal, options, samples[0].Index);
    }

    public sealed class SampleList : List<(long Index, double Value)>, ISampleSink
    {
        public void OnSamples(long firstIndex, ReadOnlySpan<double> samples)
        {
            foreach (var sample in samples)
            {
                Add((firstIndex++, sample));
            }
        }
    }
}
