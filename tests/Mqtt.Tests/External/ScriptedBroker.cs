using System.Buffers;
using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;
using HrvStream.Mqtt.External;
using HrvStream.Mqtt.Wire;
using HrvStream.Service.Settings;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace HrvStream.Mqtt.Tests.External;

/// <summary>A PUBLISH as it was on the wire.</summary>
internal sealed record Sent(string Topic, string Text, ushort Id, bool Dup, bool Retain);

/// <summary>A broker for the answers that no real one can be made to give on demand. It passes nothing on.</summary>
internal sealed class ScriptedBroker : IDisposable
{
    /// <summary>Answers to a publish, besides the reason codes.</summary>
    public const int HangUp = -1, Silence = -2;

    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _over = new();

    public ScriptedBroker()
    {
        _listener.Start();
        _ = Task.Run(AcceptAsync);
    }

    public Func<Sent, int> Answer { get; init; } = _ => 0;

    /// <summary>Null to hang up.</summary>
    public Func<MqttProtocolVersion, MqttConnAckPacket> Greet { get; init; } = _ => Welcome();

    public ConcurrentQueue<Sent> Seen { get; } = new();

    public ConcurrentQueue<Sent> Taken { get; } = new();

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    public BrokerAddress Address() => new(new MqttSettings { Port = Port });

    public static MqttConnAckPacket Welcome() => new() { RetainAvailable = true, MaximumQoS = MqttQualityOfServiceLevel.ExactlyOnce };

    /// <summary>Keeps a window connected until all its messages are settled.</summary>
    public async Task TakeAllAsync(PublishWindow window, CancellationToken cancellationToken)
    {
        var lane = new PublishLane(new Handshake(Address(), PublishLane.PacketLimitBytes, "lane"), window);
        using var over = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        var running = Reconnection.RunAsync(() => lane.RunAsync(_ => { }, over.Token), _ => { }, over.Token);
        await window.DrainAsync(cancellationToken).WaitAsync(2 * Eventually.Patience, cancellationToken);
        await over.CancelAsync();
        await running;
    }

    public void Dispose()
    {
        _over.Cancel();
        _listener.Dispose();
        _over.Dispose();
    }

    private async Task AcceptAsync()
    {
        var token = _over.Token;
        while (true)
        {
            _ = ServeAsync(await _listener.AcceptSocketAsync(token), token);
        }
    }

    private async Task ServeAsync(Socket socket, CancellationToken cancellationToken)
    {
        socket.NoDelay = true;
        await using var stream = new NetworkStream(socket, ownsSocket: true);
        var reader = new PacketReader(stream) { Limit = 1 << 20 };
        var writer = new PacketWriter(stream);
        while (await reader.ReadAsync(cancellationToken) is { } packet)
        {
            writer.Version = reader.Version;
            var staysConnected = Reply(packet, writer);
            await writer.FlushAsync();
            if (!staysConnected)
            {
                return;
            }
        }
    }

    private bool Reply(MqttPacket packet, PacketWriter writer)
    {
        switch (packet)
        {
            case MqttConnectPacket when Greet(writer.Version) is { } greeting:
                writer.Post(greeting);
                return true;
            case MqttPingReqPacket:
                writer.Post(MqttPingRespPacket.Instance);
                return true;
            case MqttSubscribePacket request:
                writer.Post(new MqttSubAckPacket { PacketIdentifier = request.PacketIdentifier, ReasonCodes = [.. request.TopicFilters.Select(_ => MqttSubscribeReasonCode.GrantedQoS1)] });
                return true;
            case MqttPublishPacket message:
                return Reply(new Sent(message.Topic, Encoding.UTF8.GetString(message.Payload.ToArray()), message.PacketIdentifier, message.Dup, message.Retain), writer);
            default:
                return false;
        }
    }

    private bool Reply(Sent message, PacketWriter writer)
    {
        Seen.Enqueue(message);
        var code = Answer(message);
        if (code == 0)
        {
            Taken.Enqueue(message);
        }

        if (code >= 0)
        {
            writer.Post(new MqttPubAckPacket { PacketIdentifier = message.Id, ReasonCode = (MqttPubAckReasonCode)code });
        }

        return code != HangUp;
    }
}
