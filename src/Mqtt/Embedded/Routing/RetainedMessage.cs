using System.Buffers;
using HrvStream.Service.Publishing;

namespace HrvStream.Mqtt.Embedded.Routing;

/// <summary>The last message of one topic. Each is copied over the one before, which spares the collector as <c>ResultSlot</c> does.</summary>
internal sealed class RetainedMessage(string topic)
{
    // Results differ by a few digits from one to the next.
    private const int SpareBytes = 48;

    private byte[] _payload = [];
    private int _length;
    private long _number;
    private bool _isMailed;
    private BrokerMessage? _shared;

    public string Topic => topic;

    /// <inheritdoc cref="BrokerMessage.ResultEnd"/>
    public long? ResultEnd { get; private set; }

    public void Set(BrokerMessage message)
    {
        var payload = message.Published.Payload;
        _length = (int)payload.Length;
        if (_length > _payload.Length)
        {
            _payload = new byte[_length + SpareBytes];
        }

        payload.CopyTo(_payload);
        _number = message.Number;
        _isMailed = message.IsMailed;
        _shared = null;
        ResultEnd = message.ResultEnd;
    }

    /// <summary>A copy that later messages leave alone. All who subscribe until then share it.</summary>
    public BrokerMessage Get() => _shared ??= new(_number, new Outgoing(topic, _payload[.._length], Retain: true)) { IsMailed = _isMailed };
}
