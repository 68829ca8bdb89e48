using HrvStream.Pipeline;
using HrvStream.Service.Publishing;

namespace HrvStream.Mqtt.Embedded.Routing;

/// <summary>The last message of one topic. A result is kept as its numbers, in a third of the room of its text, and written again when someone subscribes.</summary>
internal sealed class RetainedMessage(string topic)
{
    private ResultSlot? _result;
    private long _number;
    private bool _isMailed;
    private BrokerMessage? _message;

    public string Topic => topic;

    /// <inheritdoc cref="BrokerMessage.ResultEnd"/>
    public long? ResultEnd { get; private set; }

    /// <summary>Takes a message, and the result that it tells of, if any.</summary>
    public void Set(BrokerMessage message, HrvResult? result)
    {
        _number = message.Number;
        _isMailed = message.IsMailed;
        _message = result is null ? message : null;
        ResultEnd = message.ResultEnd;
        if (result is not null)
        {
            _result ??= new ResultSlot();
            _result.Set(result);
        }
    }

    /// <summary>All who subscribe before the next message share this one.</summary>
    public BrokerMessage Get() => _message ??= new(_number, new Outgoing(topic, ResultPayload.Of(_result!.Get()), Retain: true)) { IsMailed = _isMailed };
}
