namespace HrvStream.Mqtt.External;

/// <summary>What the client of an external broker logs. No entry takes a secret, a payload or a beat.</summary>
internal static partial class ExternalLog
{
    [LoggerMessage(30, LogLevel.Information, "Connected to the broker at {Broker} as {ClientId}, with MQTT {Version}")]
    public static partial void BrokerConnected(this ILogger logger, object broker, string clientId, string version);

    [LoggerMessage(31, LogLevel.Warning, "Waiting for the broker at {Broker}: {Reason}")]
    public static partial void BrokerUnavailable(this ILogger logger, object broker, string reason);

    [LoggerMessage(32, LogLevel.Error, "A message on {Topic} ({Bytes} bytes) was set aside. {Reason}")]
    public static partial void MessageSetAside(this ILogger logger, string topic, int bytes, string reason);

    [LoggerMessage(300, LogLevel.Warning, "The broker does not retain messages, so a new subscriber has to wait for the next result and status")]
    public static partial void NoRetain(this ILogger logger);

    [LoggerMessage(301, LogLevel.Warning, "The broker has no QoS 1, so results are published at QoS 0, and subscribers may miss some")]
    public static partial void NoQos1(this ILogger logger);

    [LoggerMessage(302, LogLevel.Warning, "The broker keeps our session for {Expiry} only. Beats are lost if the service is away for longer")]
    public static partial void SessionExpires(this ILogger logger, TimeSpan expiry);

    [LoggerMessage(303, LogLevel.Warning, "The broker granted {Filter} at QoS 0 only, so beats are lost whenever the service is away or behind")]
    public static partial void SubscribedAtQos0(this ILogger logger, string filter);

    [LoggerMessage(304, LogLevel.Error, "The broker refused the subscription to {Filter}: {Reason}")]
    public static partial void SubscriptionRefused(this ILogger logger, string filter, string reason);

    [LoggerMessage(305, LogLevel.Warning, "The broker has lost the session {ClientId}, and with it any beats that were sent while the service was away. Turn on its persistence")]
    public static partial void SessionLost(this ILogger logger, string clientId);

    [LoggerMessage(306, LogLevel.Warning, "The session {ClientId} also holds beats under {Prefix}, which are left for their own service. Each service needs its own Mqtt:ClientId, or none")]
    public static partial void SessionShared(this ILogger logger, string clientId, string prefix);

    [LoggerMessage(307, LogLevel.Warning, "No service took the beats under {Prefixes} from the session {ClientId}. They are discarded, as they may be holding ours up")]
    public static partial void ForeignBeatsDiscarded(this ILogger logger, string prefixes, string clientId);

    [LoggerMessage(308, LogLevel.Information, "Took {Messages} messages over from the session {OldClientId}, which no longer collects beats for this prefix")]
    public static partial void SessionHandedOver(this ILogger logger, long messages, string oldClientId);

    [LoggerMessage(309, LogLevel.Warning, "Could not look for beats in the session {OldClientId}. If this service used to have it, set Mqtt:ClientId to that. {Reason}")]
    public static partial void OldSessionRefused(this ILogger logger, string oldClientId, string reason);

    [LoggerMessage(310, LogLevel.Warning, "Could not note the broker's session with the store: {Reason}")]
    public static partial void SessionNoteNotWritten(this ILogger logger, string reason);
}
