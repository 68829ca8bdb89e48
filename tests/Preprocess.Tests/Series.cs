namespace HrvStream.Preprocess.Tests;

/// <summary>Puts intervals on a timeline and runs them through the stages.</summary>
internal static class Series
{
    public static Beat[] Beats(IEnumerable<double> intervals, long start = 0) =>
        [.. intervals.Select(rr => new Beat(start += BeatTime.FromMilliseconds(rr), rr))];

    public static LabelledBeat[] Normal(IEnumerable<double> intervals, long start = 0) =>
        [.. Beats(intervals, start).Select(beat => new LabelledBeat(beat.Time, beat.Rr, BeatLabel.Normal))];

    public static LabelledBeat[] Clean(ReadOnlySpan<Beat> beats, CleaningOptions options = null)
    {
        var cleaner = new BeatCleaner(options ?? new CleaningOptions());
        var output = new LabelledBeat[beats.Length + BeatCleaner.LookAhead + 1];
        var count = 0;
        foreach (var beat in beats)
        {
            count += cleaner.Push(beat, output.AsSpan(count, BeatCleaner.LookAhead + 1));
        }

        count += cleaner.Flush(output.AsSpan(count, BeatCleaner.LookAhead + 1));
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

    public static double Gaussian(this Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    public static double[] Noise(int seed, int count, double mean = 800, double spread = 40)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => mean + (spread * random.Gaussian()))];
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
