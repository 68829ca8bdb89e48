using HrvStream.Host.Hearts;
using HrvStream.Host.Sending;
using HrvStream.Preprocess;
using HrvStream.Service.Publishing;

namespace HrvStream.Host.Load;

/// <summary>Sends a heart's intervals.</summary>
internal sealed class LoadStrap(string topic, SimulatedFeed heart) : ILoadSensor
{
    private long _sequence;

    public (Outgoing Message, Beat[] Beats) Read(long time)
    {
        var beats = heart.TakeUntil(time);
        var intervals = Array.ConvertAll(beats, beat => beat.Rr);
        return (new(topic, RrJson.Encode(new(intervals, heart.End, ++_sequence))), beats);
    }
}
