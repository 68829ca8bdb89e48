using System.Net;
using System.Security.Cryptography.X509Certificates;
using MQTTnet.Adapter;
using MQTTnet.Formatter;
using MQTTnet.Packets;

namespace HrvStream.Host.Mqtt.Embedded;

/// <summary>The parts of MQTTnet's channel interface that the broker has no use for.</summary>
internal abstract class ChannelBase(MqttPacketFormatterAdapter formatter) : IMqttChannelAdapter
{
    public long BytesReceived => 0;

    public long BytesSent => 0;

    public X509Certificate2? ClientCertificate { get; protected init; }

    public EndPoint? RemoteEndPoint { get; protected init; }

    public EndPoint? LocalEndPoint => null;

    public bool IsSecureConnection => false;

    public MqttPacketFormatterAdapter PacketFormatterAdapter => formatter;

    public abstract Task<MqttPacket?> ReceivePacketAsync(CancellationToken cancellationToken);

    public virtual Task SendPacketAsync(MqttPacket packet, CancellationToken cancellationToken) => Task.CompletedTask;

    public Task ConnectAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public virtual Task DisconnectAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public void ResetStatistics()
    {
    }

    public virtual void Dispose()
    {
    }
}

/// <summary>A client that sends some packets and leaves: the only way to put a stored session back into MQTTnet's server.</summary>
internal sealed class ScriptedChannel(params MqttPacket[] script) : ChannelBase(new(MqttProtocolVersion.V311, new MqttBufferWriter(64, 64)))
{
    private int _next;

    public override Task<MqttPacket?> ReceivePacketAsync(CancellationToken cancellationToken) => Task.FromResult(script.ElementAtOrDefault(_next++));
}
