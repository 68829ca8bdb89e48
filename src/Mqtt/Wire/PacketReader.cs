using System.Runtime.CompilerServices;
using MQTTnet.Adapter;
using MQTTnet.Exceptions;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace HrvStream.Mqtt.Wire;

/// <summary>
/// Cuts a stream into packets for MQTTnet's decoder. MQTTnet's own reader allocates whatever length a header
/// claims and makes three reads a packet; this one has a limit, and takes many packets from one read.
/// </summary>
internal sealed class PacketReader(Stream stream)
{
    // Ten thousand quiet devices each keep one of these.
    private const int SmallBufferBytes = 256;
    private const int BusyBufferBytes = 64 * 1024;

    private byte[] _buffer = new byte[SmallBufferBytes];
    private int _start;
    private int _end;
    private int _discard;

    /// <summary>The protocol. If it is not set, the first packet must be a CONNECT, which says.</summary>
    public MqttProtocolVersion Version { get; set; }

    /// <summary>The largest packet that is read whole, in bytes.</summary>
    public required int Limit { get; set; }

    /// <summary>Whether a publish over the limit is cut short and given, so that it can be acknowledged, and not an error.</summary>
    public bool Truncates { get; init; }

    /// <summary>Whether the last packet was cut short.</summary>
    public bool WasTruncated { get; private set; }

    /// <summary>The bytes of the last packet, even if they could not be decoded. They are valid until the next read.</summary>
    public ReceivedMqttPacket Last { get; private set; }

    /// <summary>The next packet, or null at the end of the stream.</summary>
    /// <exception cref="PacketTooLargeException">Its header claims more than the limit.</exception>
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public async ValueTask<MqttPacket?> ReadAsync(CancellationToken cancellationToken)
    {
        var packet = TryTake();
        while (packet is null)
        {
            MakeRoom();
            var read = await stream.ReadAsync(_buffer.AsMemory(_end), cancellationToken);
            if (read == 0)
            {
                return null;
            }

            _end += read;
            packet = TryTake();
        }

        return packet;
    }

    private MqttPacket? TryTake()
    {
        var skipped = Math.Min(_discard, _end - _start);
        _start += skipped;
        _discard -= skipped;
        if (!TryReadHeader(out var headerLength, out var bodyLength))
        {
            return null;
        }

        var kept = Math.Min(bodyLength, Limit - headerLength);
        var isPublish = _buffer[_start] >> 4 == (int)MqttControlPacketType.Publish;
        if (kept < bodyLength && !(Truncates && isPublish))
        {
            throw new PacketTooLargeException();
        }

        if (_end - _start < headerLength + kept)
        {
            return null;
        }

        Last = new ReceivedMqttPacket(_buffer[_start], new ArraySegment<byte>(_buffer, _start + headerLength, kept), headerLength + kept);
        WasTruncated = kept < bodyLength;
        _start += headerLength + kept;
        _discard = bodyLength - kept;
        if (Version == MqttProtocolVersion.Unknown)
        {
            Version = PacketCodec.VersionOf(Last);
        }

        return PacketCodec.For(Version).Decode(Last) ?? throw new MqttProtocolViolationException("A packet is malformed.");
    }

    // A header is one byte of type and flags, and the body's length in up to four bytes of seven bits, lowest first.
    private bool TryReadHeader(out int headerLength, out int bodyLength)
    {
        headerLength = 1;
        bodyLength = 0;
        while (_start + headerLength < _end)
        {
            if (headerLength > 4)
            {
                throw new MqttProtocolViolationException("A packet's length is malformed.");
            }

            var digit = _buffer[_start + headerLength];
            bodyLength |= (digit & 127) << (7 * (headerLength - 1));
            headerLength++;
            if (digit <= 127)
            {
                return true;
            }
        }

        return false;
    }

    // The buffer grows only as bytes really arrive, and shrinks again when the sender calms down.
    private void MakeRoom()
    {
        var old = _buffer;
        var held = _end - _start;
        if (held == old.Length || (_end == old.Length && old.Length < BusyBufferBytes))
        {
            _buffer = new byte[2 * old.Length];
        }
        else if (held == 0 && _end < SmallBufferBytes && old.Length > SmallBufferBytes)
        {
            _buffer = new byte[old.Length / 2];
        }

        Array.Copy(old, _start, _buffer, 0, held);
        _start = 0;
        _end = held;
    }
}

internal sealed class PacketTooLargeException() : IOException("A packet is over the size limit.");
