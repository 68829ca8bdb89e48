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

/// <summary>A result, by the end of its window in ticks, or an alert. One that is never recorded is published again after a restart.</summary>
internal readonly record struct Delivery(string Stream, long End, HrvAlert? Alert = null)
{
    public void Record(BeatStore store)
    {
        if (Alert is { } alert)
        {
            store.Post(database => database.SaveAlert(alert));
        }
        else
        {
            store.Published(Stream, End);
        }
    }
}
