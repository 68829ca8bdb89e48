using HrvStream.Host.Sending;
using HrvStream.Preprocess;
using HrvStream.Service.Publishing;

namespace HrvStream.Host.Load;

/// <summary>Sends intervals, from its own place in a loop that many share.</summary>
/// <param name="topic">Where it sends them.</param>
/// <param name="loop">The intervals, in ms.</param>
/// <param name="place">That of its first interval.</param>
/// <param name="start">When that begins, in ticks.</param>
internal sealed class LoadStrap(string topic, float[] loop, int place, long start) : ILoadSensor
{
    private long _end = start - (start % TimeSpan.TicksPerMillisecond);
    private long _sequence;

    public (Outgoing Message, Beat[] Beats) Read(long time)
    {
        var beats = new Beat[CountUntil(time)];
        var intervals = new double[beats.Length];
        for (var i = 0; i < beats.Length; i++)
        {
            intervals[i] = loop[place];
            place = (place + 1) % loop.Length;
            _end += BeatTime.FromMilliseconds(intervals[i]);
            beats[i] = new Beat(_end, intervals[i]);
        }

        return (new(topic, RrJson.Encode(new(intervals, _end, ++_sequence))), beats);
    }

    private int CountUntil(long time)
    {
        var count = 0;
        var next = _end + BeatTime.FromMilliseconds(loop[place]);
        while (next <= time)
        {
            count++;
            next += BeatTime.FromMilliseconds(loop[(place + count) % loop.Length]);
        }

        return count;
    }
}
