using HrvStream.Host.Mqtt;
using HrvStream.Host.Storage;
using HrvStream.Pipeline;

namespace HrvStream.Host.Publishing;

/// <summary>A message to publish at QoS 1.</summary>
/// <param name="Topic">Its topic.</param>
/// <param name="Payload">Its payload; empty clears a retained message.</param>
/// <param name="Retain">Whether the broker keeps it for later subscribers.</param>
/// <param name="Delivery">What to note in the store once it is delivered.</param>
internal readonly record struct Outgoing(string Topic, byte[] Payload, bool Retain = false, Delivery? Delivery = null)
{
    public static Outgoing ServiceStatus(Topics topics, bool online) => new(topics.Service, (online ? "online"u8 : "offline"u8).ToArray(), Retain: true);
}

/// <summary>Something whose delivery the store keeps track of. One that is never recorded is published again after a restart.</summary>
/// <param name="Stream">Its stream.</param>
/// <param name="End">For a result, the end of its window in ticks. Null for a notice.</param>
/// <param name="Alert">For a notice, the alert; or null if it says that the stream is gone.</param>
internal readonly record struct Delivery(string Stream, long? End = null, HrvAlert? Alert = null)
{
    public void Record(BeatStore store)
    {
        var (stream, end, alert) = this;
        if (end is null)
        {
            store.Post(database => database.DeleteNotice(stream, alert));
        }
        else
        {
            store.Published(stream, end.Value);
        }
    }
}
