using System.Diagnostics;
using HrvStream.Preprocess;

namespace HrvStream.Bench.Cleaning;

/// <summary>What each stage costs on one record: the best of many passes, since other work only ever adds time.</summary>
internal static class StageCosts
{
    private const int Cadence = 40, Window = 7200, Passes = 40;

    public static void Print(Beat[] beats)
    {
        var labelled = Stages.Clean(beats);
        var samples = Stages.Resample(labelled).Select(sample => sample.Value).ToArray();
        var indices = Index(labelled, samples);
        var end = ((labelled[^1].Time / BeatTime.TicksPerSample / Cadence) + 1) * Cadence;

        Console.WriteLine("| work | ns |\n| --- | --- |");
        Time("cleaning a beat", beats.Length, () => Stages.Clean(beats));
        Time("resampling a beat", beats.Length, () => Resample(labelled));
        Time("adding a beat and its samples to the indices", beats.Length, () => Index(labelled, samples));
        Time("the indices of a 30-minute window", 1000, () => Enumerable.Range(0, 1000).Sum(_ => indices.Summarize(Window, end).Beats));
    }

    private static long Resample(LabelledBeat[] beats)
    {
        var resampler = new Resampler(new Discard());
        foreach (var beat in beats)
        {
            resampler.Push(beat);
        }

        return resampler.SettledIndex;
    }

    private static SlidingIndices Index(LabelledBeat[] beats, double[] samples)
    {
        var indices = new SlidingIndices(Cadence, Window);
        foreach (var beat in beats)
        {
            indices.Push(beat);
        }

        indices.Push(0, samples);
        return indices;
    }

    private static void Time(string work, int count, Func<object> pass)
    {
        var best = TimeSpan.MaxValue;
        for (var i = 0; i < Passes; i++)
        {
            var start = Stopwatch.GetTimestamp();
            pass();
            best = TimeSpan.FromTicks(Math.Min(best.Ticks, Stopwatch.GetElapsedTime(start).Ticks));
        }

        Console.WriteLine($"| {work} | {best.TotalNanoseconds / count:F0} |");
    }

    private sealed class Discard : ISampleSink
    {
        public void OnSamples(long firstIndex, ReadOnlySpan<double> samples)
        {
        }
    }
}
