using HrvStream.Mqtt.Wire;
using MQTTnet.Adapter;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace HrvStream.Mqtt.Embedded.Transport;

/// <summary>The packets to and from one client, within the limits of both sides, and the end of its connection. One loop reads; any thread may send or close.</summary>
internal sealed class ClientWire(ClientTransport transport, int largestIncomingBytes) : IDisposable
{
    private const int LargestConnectBytes = 16 * 1024;
    private const int ConnectPatienceMs = 10_000;
    private const int LargestWindow = 4096;

    // About 200 results: the outbox hands over thousands of streams' results in batches.
    private const int CongestedBytes = 384 * 1024;
    private const int UnreadBytes = 1024 * 1024;
    private static readonly TimeSpan FlushTime = TimeSpan.FromSeconds(1);

    private readonly PacketReader _reader = new(transport.Stream) { Limit = Math.Min(LargestConnectBytes, largestIncomingBytes) };
    private readonly PacketWriter _writer = new(transport.Stream);
    private readonly CancellationTokenSource _closed = new();
    private long _largestOutgoingBytes = long.MaxValue;
    private long _patienceMs;
    private long _deadlineMs = Environment.TickCount64 + ConnectPatienceMs;
    private volatile bool _wantsReasons;
    private volatile bool _isAccepted;
    private bool _isClosing;

    /// <summary>Unknown until a CONNECT has named one that we speak.</summary>
    public MqttProtocolVersion Version => _reader.Version;

    public bool IsVersion5 => Version == MqttProtocolVersion.V500;

    /// <summary>The bytes of the packet last read, whether or not they could be decoded.</summary>
    public ReceivedMqttPacket LastRead => _reader.Last;

    /// <summary>How many messages the client may have unacknowledged.</summary>
    public int Window { get; private set; }

    /// <summary>Whether messages must wait, because a CONNACK or SUBACK is to go before them. The broker's lock guards it.</summary>
    public bool IsPaused { get; set; } = true;

    /// <summary>Whether so much is unwritten that further messages should stay in the session's queue.</summary>
    public bool IsCongested => _writer.Backlog > CongestedBytes;

    /// <summary>Whether the client reads so little of our answers that we should stop reading its packets.</summary>
    public bool IsUnread => _writer.Backlog > UnreadBytes;

    public bool IsClosing => Volatile.Read(ref _isClosing);

    /// <summary>Cancelled once the connection is closed from our side.</summary>
    public CancellationToken Closed => _closed.Token;

    /// <summary>The next packet, or null if the client has hung up.</summary>
    /// <exception cref="OperationCanceledException">The connection is closed from our side.</exception>
    public ValueTask<MqttPacket?> ReadAsync()
    {
        if (transport.CanCancelReads)
        {
            return _reader.ReadAsync(Closed);
        }

        var reading = _reader.ReadAsync(CancellationToken.None).AsTask();
        return new(reading.WaitAsync(Closed));
    }

    /// <summary>Takes on the limits that the client asks for.</summary>
    public void Agree(MqttConnectPacket hello)
    {
        _reader.Limit = largestIncomingBytes;
        _largestOutgoingBytes = hello.MaximumPacketSize > 0 ? hello.MaximumPacketSize : long.MaxValue;
        _patienceMs = hello.KeepAlivePeriod * 1500L;
        _wantsReasons = hello.RequestProblemInformation;
        Window = hello.ReceiveMaximum is > 0 and < LargestWindow ? hello.ReceiveMaximum : LargestWindow;
    }

    /// <summary>Sends the CONNACK, and closes the connection if that is a refusal.</summary>
    public void Answer(MqttConnAckPacket answer)
    {
        // A client of a version that we do not speak can read at least MQTT 3's refusal.
        _writer.Version = Version == MqttProtocolVersion.Unknown ? MqttProtocolVersion.V311 : Version;
        _writer.Post(answer);
        _isAccepted = answer.ReasonCode == MqttConnectReasonCode.Success;
        if (!_isAccepted)
        {
            Close(MqttDisconnectReasonCode.UnspecifiedError);
        }
    }

    /// <summary>Sends a packet that must go whatever its size.</summary>
    public void Send(MqttPacket packet)
    {
        if (!IsClosing)
        {
            _writer.Post(packet);
        }
    }

    /// <summary>Sends a packet, unless it is over the client's Maximum Packet Size.</summary>
    public bool TrySend(MqttPacket packet) => _writer.TryPost(packet, _largestOutgoingBytes);

    /// <summary>Sends a packet with its reason in words if the client wants those and has room for them, and otherwise without.</summary>
    public void SendWithReason(Func<string?, MqttPacket> packetWith, string? reason)
    {
        var isSent = _wantsReasons && TrySend(packetWith(reason));
        if (!isSent)
        {
            _writer.Post(packetWith(null));
        }
    }

    public Task FlushAsync() => _writer.FlushAsync();

    /// <summary>Stops the keep-alive's clock: while we hold the client back, its silence is not its fault.</summary>
    public void StopClock() => Volatile.Write(ref _deadlineMs, long.MaxValue);

    public void RestartClock() => Volatile.Write(ref _deadlineMs, _patienceMs == 0 ? long.MaxValue : Environment.TickCount64 + _patienceMs);

    /// <summary>Closes the connection if the client has been silent for longer than its keep-alive allows.</summary>
    public void CheckAlive(long nowMs)
    {
        if (nowMs > Volatile.Read(ref _deadlineMs))
        {
            Close(MqttDisconnectReasonCode.KeepAliveTimeout);
        }
    }

    /// <summary>Tells an MQTT 5 client why, and then ends the loop that reads. It does not wait.</summary>
    public void Close(MqttDisconnectReasonCode code, string? reason = null)
    {
        var wasClosing = Interlocked.Exchange(ref _isClosing, true);
        if (wasClosing)
        {
            return;
        }

        if (_isAccepted && IsVersion5)
        {
            SendWithReason(words => new MqttDisconnectPacket { ReasonCode = code, ReasonString = words }, reason);
        }

        // Not on this thread, which may hold the broker's lock.
        _ = _closed.CancelAsync();
    }

    /// <summary>Waits a little for what is unwritten.</summary>
    public async Task FlushBrieflyAsync() => await FlushAsync().WaitAsync(FlushTime).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    /// <summary>After <see cref="Close"/>, lets the client read our last words.</summary>
    public async Task LingerAsync()
    {
        await FlushBrieflyAsync();
        await transport.HangUpAsync();
    }

    public void Dispose() => transport.Stream.Dispose();
}
