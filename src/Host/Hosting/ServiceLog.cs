namespace HrvStream.Host.Hosting;

/// <summary>Everything that the service logs. No entry takes a secret, a payload or a beat.</summary>
internal static partial class ServiceLog
{
    [LoggerMessage(10, LogLevel.Information, "Ready: MQTT ({Mode}) on {Host}:{Port}, dashboard on {Url}, store in {Folder}")]
    public static partial void Ready(this ILogger logger, Settings.MqttMode mode, string host, int port, string url, string folder);

    [LoggerMessage(11, LogLevel.Information, "Restored {Streams} streams in {Seconds:0.0} s")]
    public static partial void Restored(this ILogger logger, int streams, double seconds);

    [LoggerMessage(12, LogLevel.Information, "Stopped")]
    public static partial void Stopped(this ILogger logger);

    [LoggerMessage(13, LogLevel.Critical, "The service has failed, and is stopping")]
    public static partial void Failed(this ILogger logger, Exception? error);

    [LoggerMessage(14, LogLevel.Warning, "{Setting} is reachable from other machines without TLS, so secrets and beats travel in the clear")]
    public static partial void Unencrypted(this ILogger logger, string setting);

    [LoggerMessage(20, LogLevel.Error, "{Problem}")]
    public static partial void StoreFailing(this ILogger logger, string problem);

    [LoggerMessage(21, LogLevel.Information, "The store can be written again")]
    public static partial void StoreRecovered(this ILogger logger);

    [LoggerMessage(30, LogLevel.Information, "Connected to the broker at {Broker}")]
    public static partial void BrokerConnected(this ILogger logger, object broker);

    [LoggerMessage(31, LogLevel.Warning, "Waiting for the broker at {Broker}: {Reason}")]
    public static partial void BrokerUnavailable(this ILogger logger, object broker, string reason);

    [LoggerMessage(32, LogLevel.Error, "The broker refused a message on {Topic}: {Reason}")]
    public static partial void BrokerRefusedMessage(this ILogger logger, string topic, string reason);

    [LoggerMessage(40, LogLevel.Warning, "Refused MQTT client {Client}: {Reason}")]
    public static partial void ClientRefused(this ILogger logger, object? client, string reason);

    [LoggerMessage(41, LogLevel.Warning, "Ended the session of subscriber {Client}, which fell {Backlog} messages behind")]
    public static partial void SubscriberDropped(this ILogger logger, string client, int backlog);
}
