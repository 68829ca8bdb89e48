using MQTTnet.Formatter;

namespace HrvStream.Mqtt.External;

/// <summary>Logs what the connections of an <see cref="ExternalLink"/> find. They all find the same, and one line is enough. Any thread may call it.</summary>
internal sealed class LinkReporter(BrokerAddress broker, string clientId, ILogger logger)
{
    private readonly Lock _gate = new();
    private Features _lacks;
    private TimeSpan? _expiry;
    private string? _fault;
    private bool _wasConnected;

    public void Fault(string fault)
    {
        lock (_gate)
        {
            if (fault != _fault)
            {
                _fault = fault;
                logger.BrokerUnavailable(broker, fault);
            }
        }
    }

    /// <summary>Call it when all the connections stand.</summary>
    public void Connected()
    {
        lock (_gate)
        {
            if (_fault is not null || !_wasConnected)
            {
                var version = broker.Version == MqttProtocolVersion.V500 ? "5" : "3.1.1";
                logger.BrokerConnected(broker, clientId, version);
            }

            _fault = null;
            _wasConnected = true;
        }
    }

    /// <summary>Warns of what the broker has told or shown a new connection.</summary>
    public void Terms(BrokerConnection connection)
    {
        Lacks(connection.Lacks);
        lock (_gate)
        {
            if (connection.Limits.SessionExpiry is { } expiry && expiry != _expiry)
            {
                _expiry = expiry;
                logger.SessionExpires(expiry);
            }
        }
    }

    public void Lacks(Features lacks)
    {
        lock (_gate)
        {
            var news = lacks & ~_lacks;
            _lacks |= lacks;
            if (news.HasFlag(Features.Retain))
            {
                logger.NoRetain();
            }

            if (news.HasFlag(Features.Qos1))
            {
                logger.NoQos1();
            }
        }
    }
}
