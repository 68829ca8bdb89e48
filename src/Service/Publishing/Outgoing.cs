using HrvStream.Service.Messaging;

namespace HrvStream.Service.Publishing;

/// <summary>A message to publish at QoS 1.</summary>
/// <param name="Topic">Its topic.</param>
/// <param name="Payload">Its payload; empty clears a retained message.</param>
/// <param name="Retain">Whether the broker keeps it for later subscribers.</param>
/// <param name="Delivery">What to note in the store once it is delivered.</param>
internal readonly record struct Outgoing(string Topic, byte[] Payload, bool Retain = false, Delivery? Delivery = null)
{
    public static Outgoing ServiceStatus(Topics topics, bool online) => new(topics.Service, (online ? "online"u8 : "offline"u8).ToArray(), Retain: true);
}
