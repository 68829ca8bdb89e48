using System.Diagnostics;
using static System.FormattableString;

namespace HrvStream.Benchmarks;

/// <summary>Times the benchmarks in a few seconds, for the comparison in bench/peer. Each line has a name, then the median seconds a call.</summary>
internal static class QuickTiming
{
    private static readonly TimeSpan Phase = TimeSpan.FromSeconds(0.8);

    public static void Run(TextWriter output)
    {
        foreach (var (name, samples) in new[] { ("whole", 1 << 19), ("whole-x10", 10 << 19) })
        {
            var whole = new WholeSignal { Samples = samples };
            whole.Setup();
            Time(output, name, 1, () => whole.Analyze());
        }

        foreach (var (suffix, streams) in new[] { ("", 1), ("-cold", 10_000) })
        {
            var update = new WindowUpdate { Streams = streams };
            update.Setup();
            Time(output, "update-30m" + suffix, 64, () => update.ThirtyMinutes());
            Time(output, "update-5m" + suffix, 64, () => update.FiveMinutes());
            Time(output, "push" + suffix, 4 * Math.Max(256, streams), () => update.Push());
        }
    }

    private static void Time(TextWriter output, string name, int calls, Action work)
    {
        // The first phase lets the runtime finish optimising.
        Sample(calls, work);
        var seconds = Sample(calls, work);
        seconds.Sort();
        output.WriteLine(Invariant($"{name} {seconds[seconds.Count / 2]:E3}"));
    }

    private static List<double> Sample(int calls, Action work)
    {
        var seconds = new List<double>();
        for (var phase = Stopwatch.StartNew(); phase.Elapsed < Phase;)
        {
            var start = Stopwatch.GetTimestamp();
            for (var i = 0; i < calls; i++)
            {
                work();
            }

            seconds.Add(Stopwatch.GetElapsedTime(start).TotalSeconds / calls);
        }

        return seconds;
    }
}
