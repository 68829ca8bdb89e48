using HrvStream.Preprocess;

namespace HrvStream.Pipeline.Tests;

/// <summary>These weigh the whole heap, so nothing may run beside them.</summary>
[CollectionDefinition(DisableParallelization = true)]
[Collection(typeof(MemoryTests))]
public class MemoryTests
{
    [Fact]
    public void A_monitor_with_full_windows_takes_under_65_kB()
    {
        var beats = Feeds.Beats(SyntheticBeats.Intervals(3000));
        Feeds.Monitor(beats);
        var plan = new MonitorPlan(new());

        // The median, since buffer pools that earlier tests filled may be trimmed during any one weighing.
        Assert.InRange(Enumerable.Range(0, 5).Select(_ => Weigh()).Order().ElementAt(2), 10_000, 65_000);

        long Weigh()
        {
            var before = GC.GetTotalMemory(forceFullCollection: true);
            var monitors = Enumerable.Range(0, 100).Select(_ => new HrvMonitor("s", plan, _ => { })).ToList();
            monitors.ForEach(monitor => monitor.Push(beats));
            return (GC.GetTotalMemory(forceFullCollection: true) - before) / monitors.Count;
        }
    }

    [Fact]
    public void Weeks_of_beats_with_gaps_and_artefacts_leave_memory_flat()
    {
        var day = SyntheticBeats.Intervals(108_000);
        day[50_000] = 3_000_000;
        day.AsSpan(70_000, 2000).Fill(90);
        var monitor = new HrvMonitor("s", new HrvOptions(), _ => { });
        var start = SyntheticBeats.Origin;
        var dailyBytes = new List<long>();
        for (var i = 0; i < Effort.Choose(quick: 7, thorough: 28); i++)
        {
            start = Push(monitor, day, start);
            dailyBytes.Add(GC.GetTotalMemory(forceFullCollection: true));
        }

        // One byte kept for each beat would add over 100 kB a day.
        Assert.InRange(dailyBytes[^1] - dailyBytes[1], long.MinValue, 200_000);
        GC.KeepAlive(monitor);
    }

    private static long Push(HrvMonitor monitor, double[] intervals, long start)
    {
        Beat[] beats = Feeds.Beats(intervals, start);
        monitor.Push(beats);
        return beats[^1].Time / TimeSpan.TicksPerMillisecond;
    }
}
