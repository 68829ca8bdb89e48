using HrvStream.Preprocess;

namespace HrvStream.Host.Hearts;

/// <summary>A simulated heart on a timeline, in whole milliseconds as a device would report it.</summary>
internal sealed class SimulatedFeed
{
    private readonly Func<double> _nextInterval;
    private double _next;

    public SimulatedFeed(int seed, RrSimulatorOptions options, long start)
        : this(new RrSimulator(seed, options).Next, start)
    {
    }

    /// <param name="nextInterval">Gives the intervals in turn, in ms.</param>
    /// <param name="start">When the first begins, in ticks.</param>
    public SimulatedFeed(Func<double> nextInterval, long start)
    {
        _nextInterval = nextInterval;
        _next = Math.Round(nextInterval());
        End = start - (start % TimeSpan.TicksPerMillisecond);
    }

    /// <summary>The time of the last beat taken, in ticks.</summary>
    public long End { get; private set; }

    /// <summary>The beats that happen from the last one taken up to a time.</summary>
    public Beat[] TakeUntil(long time)
    {
        var beats = new List<Beat>(2);
        while (End + BeatTime.FromMilliseconds(_next) <= time)
        {
            End += BeatTime.FromMilliseconds(_next);
            beats.Add(new Beat(End, _next));
            _next = Math.Round(_nextInterval());
        }

        return [.. beats];
    }
}
