using HrvStream.Preprocess;

namespace HrvStream.Pipeline.Tests;

/// <summary>These weigh the whole heap, so nothing may run beside them.</summary>
[CollectionDefinition(DisableParallelization = true)]
[Collection(typeof(MemoryTests))]
public class MemoryTests
{
    [Fact]
    public void A_monitor_with_full_windows_takes_under_75_kB()
    {
        var beats = Feeds.Beats(SyntheticBeats.Intervals(3000));
        Feeds.Monitor(beats);
        var (plan, before) = (new MonitorPlan(new()), GC.GetTotalMemory(forceFullCollection: true));
        var monitors = Enumerable.Range(0, 100).Select(_ => new HrvMonitor("s", plan, _ => { })).ToList();
        monitors.ForEach(monitor => monitor.Push(beats));
        Assert.InRange((GC.GetTotalMemory(forceFullCollection: true) - before) / monitors.Count, 10_000, 75_000);
        GC.KeepAlive(monitors);
    }

    [Fact]
    public void Four_weeks_of_beats_with_gaps_and_artefacts_leave_memory_flat()
    {
        var day = SyntheticBeats.Intervals(108_000);
        day[50_000] = 3_000_000;
        day.AsSpan(70_000, 2000).Fill(90);
        var (monitor, start, weekly) = (new HrvMonitor("s", new HrvOptions(), _ => { }), SyntheticBeats.Origin, new List<long>());
        for (var i = 1; i <= 28; i++)
        {
            start = Push(monitor, day, start);
            if (i % 7 == 0)
            {
                weekly.Add(GC.GetTotalMemory(forceFullCollection: true));
            }
        }

        // One byte kept for each beat would add over two megabytes.
        Assert.InRange(weekly[^1] - weekly[0], long.MinValue, 200_000);
        GC.KeepAlive(monitor);
    }

    private static long Push(HrvMonitor monitor, double[] intervals, long start)
    {
        Beat[] beats = Feeds.Beats(intervals, start);
        monitor.Push(beats);
        return beats[^1].Time / TimeSpan.TicksPerMillisecond;
    }
}
